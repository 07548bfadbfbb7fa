//! How nosolicit's cost grows with a message and with a policy.

use harness::{
    daemon::{Daemon, Site},
    mail::Mail,
    milter::Milter,
    process,
};
use nix::{
    sched::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity},
    unistd::Pid,
};

use crate::{NOSOLICIT, distinct, median, newsletter, repeated, seconds, site};

const TENFOLD: [usize; 2] = [100, 1000];

/// Makes a configuration with this many of something.
type Policy = fn(usize) -> Site;

/// No message matches these policies, so every rule and every exception is tried.
const POLICIES: [(&str, [usize; 2], Policy); 5] = [
    ("100 and 1,000 rules", TENFOLD, |count| site(&repeated(count, rule))),
    ("1,000 and 10,000 rules", [1000, 10_000], |count| site(&repeated(count, rule))),
    ("100 and 1,000 exceptions", TENFOLD, with_exceptions),
    ("100 and 1,000 included files", TENFOLD, with_included_files),
    ("a list of 10 and of 100,000 addresses", [10, 100_000], with_list),
];

fn rule(n: usize) -> String {
    format!("[[rule]]\nkeywords = ['a:k{n}', '*.g{n}']\n")
}

fn with_exceptions(count: usize) -> Site {
    let exception = |n: usize| match n % 2 {
        0 => format!("[[rule.unless]]\nfrom = '@shop{n}.example'\n"),
        _ => format!("[[rule.unless]]\nheaders.List-Id = 'list{n}[.]example'\n"),
    };
    site(&format!("[[rule]]\nkeywords = '*:ADV'\n{}", repeated(count, exception)))
}

/// Each file has one rule.
fn with_included_files(count: usize) -> Site {
    let site = site("include = 'conf.d/*.toml'");
    for n in 0..count {
        site.write(&format!("conf.d/{n:04}.toml"), rule(n));
    }
    site
}

fn with_list(addresses: usize) -> Site {
    let site = site("rule = { recipients = 'file:list.txt' }");
    site.write("list.txt", repeated(addresses, |n| format!("user{n}@example.org\n")));
    site
}

/// Measures on one core. A daemon's CPU time depends on whether it shares its client's core, so
/// leaving that to chance would distort the ratios.
pub fn run() {
    let this_thread = Pid::from_raw(0);
    let all_cores = sched_getaffinity(this_thread).unwrap();
    let mut one_core = CpuSet::new();
    one_core.set(sched_getcpu().unwrap()).unwrap();
    sched_setaffinity(this_thread, &one_core).unwrap();
    print_tables();
    sched_setaffinity(this_thread, &all_cores).unwrap();
}

fn print_tables() {
    println!("| CPU for a message with | Few | Many | Ratio |\n|---|--:|--:|--:|");
    message_row("100 and 1,000 header fields", TENFOLD, |count| {
        let fields = repeated(count, |n| match n % 2 {
            0 => format!("Received: by relay{n}.example.com (Postfix)\n"),
            _ => format!("X-Trace-{n}: {n}\n"),
        });
        (site(""), Mail::new(fields))
    });
    message_row("100 and 1,000 keywords", TENFOLD, |count| (site(""), distinct(0, count)));
    message_row("100 and 1,000 recipients", TENFOLD, |count| {
        let to = (0..count).map(|n| format!("user{n}@example.org")).collect();
        (with_list(10), Mail { to, ..newsletter() })
    });
    message_row("a body of 20 KB and of 10 MB", [20_000, 10_000_000], |len| {
        (site(""), Mail { body: vec![b'x'; len], ..newsletter() })
    });
    for (what, sizes, policy) in POLICIES {
        message_row(what, sizes, |count| (policy(count), newsletter()));
    }

    println!("\n| Time for `check` with | Few | Many | Ratio |\n|---|--:|--:|--:|");
    for (what, sizes, policy) in POLICIES {
        let [few, many] = sizes.map(|count| check_time(&policy(count)));
        println!("| {what} | {few:.0} ms | {many:.0} ms | {:.1} |", many / few);
    }
}

/// Prints the CPU for a message on an open connection. The two sizes take turns.
fn message_row(what: &str, sizes: [usize; 2], case: impl Fn(usize) -> (Site, Mail)) {
    const MESSAGES: usize = 100;
    let mut sides = sizes.map(case).map(|(site, mail)| {
        let daemon = Daemon::start(NOSOLICIT, &site);
        let mut milter = Milter::connect(&daemon.socket);
        milter.deliver(&mail);
        (milter, daemon, mail, Vec::<f64>::new())
    });
    for _ in 0..15 {
        for (milter, daemon, mail, costs) in &mut sides {
            let before = daemon.process.cpu_time();
            (0..MESSAGES).for_each(|_| _ = milter.deliver(mail));
            costs.push((daemon.process.cpu_time() - before).as_secs_f64() * 1e6 / MESSAGES as f64);
        }
    }
    let [few, many] = sides.map(|(.., costs)| median(costs));
    println!("| {what} | {few:.0} µs | {many:.0} µs | {:.1} |", many / few);
}

/// The ms that `check` takes to load a configuration and look for mistakes in it.
fn check_time(site: &Site) -> f64 {
    let check = || _ = process::run(site.command(NOSOLICIT).arg("check"));
    median((0..5).map(|_| seconds(check) * 1e3).collect())
}
