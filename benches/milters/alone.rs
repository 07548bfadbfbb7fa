//! nosolicit under loads that have no counterpart in other milters.

use std::{fs, io::Read, process::Stdio, time::Duration};

use harness::{
    daemon::{Daemon, Site},
    dns::{MockDns, Mood},
    mail::Mail,
    milter::Milter,
    process::{Process, run},
};

use crate::{NOSOLICIT, daemon, deliver, in_parallel, median, mib, newsletter, seconds, site};

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn distinct(message: usize, count: usize) -> Mail {
    Mail::labelled(&repeated(count, |n| format!("org.example:many:m{message}k{n} ")))
}

pub fn lookups() {
    let dns = MockDns::in_mood(Mood::Slow(Duration::from_millis(200)));
    let daemon = Daemon::start(NOSOLICIT, &Site::new("", dns.address));
    let [one, twenty] = [1, 20].map(|count| {
        let send = |n: usize| {
            assert_eq!(
                deliver(&daemon.socket, &distinct(count * 100 + n, count))
                    .matches("=found")
                    .count(),
                count
            )
        };
        median((0..9).map(|n| seconds(|| send(n)) * 1e3).collect())
    });
    println!("| Uncached keywords, DNS delayed by 200 ms | Time | Against one |\n|---|--:|--:|");
    println!("| 1 | {one:.0} ms | 1.00 |\n| 20 | {twenty:.0} ms | {:.2} |", twenty / one);
}

pub fn memory() {
    let (daemon, mail) = (daemon(""), newsletter());
    let row = |load: &str| println!("| {load} | {} |", mib(daemon.process.memory("VmHWM")));
    println!("| Load | Peak memory |\n|---|--:|");
    let hold_open = |_| {
        let mut milter = Milter::connect(&daemon.socket);
        milter.deliver(&mail);
        milter.begin(&mail).unwrap();
        milter
    };
    let _open: Vec<Milter> = (0..2000).map(hold_open).collect();
    row("2,000 open connections, each within a message");
    let messages = 250_000 / 25;
    for quarter in 0..4 {
        in_parallel(4, messages, |n| {
            _ = deliver(&daemon.socket, &distinct(quarter * messages + n, 25))
        });
        row(["and 250,000 distinct keywords", "and 500,000", "and 750,000", "and 1,000,000"]
            [quarter]);
    }
    assert!(daemon.metric(r#"lookups_total{kind="keyword",result="found"}"#) >= 1_000_000);
}

/// CPU for a message on an open connection, in µs.
fn cost(site: &Site, mail: &Mail) -> f64 {
    let daemon = Daemon::start(NOSOLICIT, site);
    let mut milter = Milter::connect(&daemon.socket);
    milter.deliver(mail);
    let round = |_| {
        let before = daemon.process.cpu_time();
        (0..100).for_each(|_| _ = milter.deliver(mail));
        (daemon.process.cpu_time() - before).as_secs_f64() * 1e4
    };
    median((0..15).map(round).collect())
}

fn with_list(addresses: usize) -> Site {
    let site = site("rule = { recipients = 'file:list.txt' }");
    site.write("list.txt", repeated(addresses, |n| format!("user{n}@example.org\n")));
    site
}

pub fn scaling() {
    println!("| CPU for a message with | Few | Many | Ratio |\n|---|--:|--:|--:|");
    let row = |what: &str, sizes: [usize; 2], case: &dyn Fn(usize) -> (Site, Mail)| {
        let [few, many] = sizes.map(case).map(|(site, mail)| cost(&site, &mail));
        println!("| {what} | {few:.0} µs | {many:.0} µs | {:.1} |", many / few);
    };
    row("100 and 1,000 header fields", [100, 1000], &|count| {
        (
            site(""),
            Mail::new(repeated(count, |n| {
                format!("Received: by relay{n}.example.com (Postfix)\n")
            })),
        )
    });
    row("100 and 1,000 keywords", [100, 1000], &|count| (site(""), distinct(0, count)));
    row("100 and 1,000 rules", [100, 1000], &|count| {
        (
            site(&repeated(count, |n| format!("[[rule]]\nkeywords = ['a:k{n}', '*.g{n}']\n"))),
            newsletter(),
        )
    });
    row("100 and 1,000 recipients", [100, 1000], &|count| {
        (
            with_list(10),
            Mail {
                to: (0..count).map(|n| format!("user{n}@example.org")).collect(),
                ..newsletter()
            },
        )
    });
    row("a list of 10 and of 100,000 addresses", [10, 100_000], &|count| {
        (with_list(count), newsletter())
    });
    row("a body of 20 KB and of 10 MB", [20_000, 10_000_000], &|len| {
        (site(""), Mail { body: vec![b'x'; len], ..newsletter() })
    });

    let long = with_list(100_000);
    let load =
        median((0..5).map(|_| seconds(|| _ = run(long.command(NOSOLICIT).arg("check")))).collect());
    println!("\n`check` loads a list of 100,000 addresses in {:.0} ms.", load * 1e3);
}

pub fn scan() {
    let (site, message) = (site(""), newsletter().bytes());
    let folder = site.folder.path().join("Maildir/cur");
    fs::create_dir_all(&folder).unwrap();
    println!("| `scan` over a Maildir of | Messages a second | Peak memory |\n|---|--:|--:|");
    for (name, numbers) in [("25,000", 0..25_000), ("50,000", 25_000..50_000)] {
        let count = numbers.end;
        numbers.for_each(|n| {
            fs::write(folder.join(format!("1797843600.M{n}P1.mx:2,S")), &message).unwrap()
        });
        let mut peak = 0;
        let scan = |_| {
            seconds(|| {
                let mut scan = Process::start(
                    site.command(NOSOLICIT).args(["scan", "Maildir"]).stdout(Stdio::piped()),
                );
                let mut out = scan.0.stdout.take().unwrap();
                // It cannot end before its output is read, so its memory is read shortly before.
                let skipped =
                    std::io::copy(&mut out.by_ref().take(count * 700), &mut std::io::sink())
                        .unwrap();
                peak = scan.memory("VmHWM");
                assert!(
                    skipped == count * 700
                        && std::io::copy(&mut out, &mut std::io::sink()).unwrap() > 0
                );
                assert!(scan.0.wait().unwrap().success());
            })
        };
        let time = median((0..5).map(scan).collect());
        println!("| {name} | {:.0} | {} |", count as f64 / time, mib(peak));
    }
}
