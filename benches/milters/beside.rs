//! nosolicit beside other milters, which take turns so that all meet the same machine.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use harness::{
    daemon::Daemon,
    mail::{Client, Mail},
    mta::Mta,
    peers::{Peer, Usage},
    postfix::Postfix,
    process::{Process, free_address, scratch, scratch_in, wait_until},
};

use crate::{
    CLIENTS, DNS, NOSOLICIT, bare, deliver, idle, in_parallel, median, mib, newsletter, personal,
    ratio_by_rounds, seconds,
};

/// Rounds are many and short, so that two milters' turns in one round meet the same noise.
const CPU_ROUNDS: usize = 31;
const POSTFIX_ROUNDS: usize = 41;

struct Contender<'a> {
    name: &'a str,
    socket: &'a str,
    process: &'a Process,
    /// Messages in a round of the CPU test. The peers get fewer, as they take far longer.
    load: usize,
}

/// Starts the milters and checks that each does its work. `measure` gets nosolicit first, then
/// any baseline, and then the peers.
fn with_contenders(measure: impl FnOnce(&[Contender<'_>])) {
    // A file that the linker has just written is mapped in larger pieces than an installed one.
    let folder = scratch_in(env!("CARGO_TARGET_TMPDIR").as_ref());
    let start_copy = |program: &str, name: &str| {
        let copy = folder.path().join(name);
        fs::copy(program, &copy).unwrap();
        Daemon::start(copy.to_str().unwrap(), &crate::site(""))
    };
    let ours = start_copy(NOSOLICIT, "ours");
    let header = deliver(&ours.socket, &newsletter());
    assert_eq!(header.matches("result=found").count(), 4, "{header}");
    assert!(header.contains("alt.nosolicit.newsletter"), "{header}");
    assert_eq!(deliver(&ours.socket, &personal()).as_bytes(), personal().header);

    let baseline = env::var("NOSOLICIT_BASELINE").map(|program| start_copy(&program, "baseline"));

    let address = free_address();
    let mut command = Command::new(env::current_exe().unwrap());
    let idle =
        Process::serving(address, &scratch(), command.args([idle::MODE, &address.to_string()]));
    let idle_socket = format!("inet:{address}");

    let (dmarc, dkim) = (Peer::dmarc(), Peer::dkim_verifier(DNS.parse().unwrap()));
    assert!(deliver(&dmarc.socket, &newsletter()).contains("dmarc=fail (p=none"));

    let rspamd = Peer::rspamd();
    deliver(&rspamd.socket, &newsletter());
    wait_until("rspamd to log a rule that matched", || {
        rspamd.rspamd_log().contains("HAS_LIST_UNSUB")
    });

    let contender = |name, socket, process, load| Contender { name, socket, process, load };
    let mut contenders = vec![
        contender("nosolicit, classes on", &ours.socket, &ours.process, 2000),
        contender("Do-nothing indymilter", &idle_socket, &idle, 500),
        contender("OpenDMARC", &dmarc.socket, &dmarc.process, 128),
        contender("OpenDKIM", &dkim.socket, &dkim.process, 128),
        contender("rspamd", &rspamd.socket, &rspamd.process, 64),
    ];
    if let Ok(other) = &baseline {
        contenders.insert(1, contender("The baseline", &other.socket, &other.process, 2000));
    }
    measure(&contenders);
}

/// The numbers below `count`, in an order that is reversed every other round.
fn turns(round: usize, count: usize) -> Vec<usize> {
    if round.is_multiple_of(2) { (0..count).collect() } else { (0..count).rev().collect() }
}

pub fn cpu() {
    with_contenders(|contenders| {
        for (title, mail) in [("a newsletter", newsletter()), ("personal mail", personal())] {
            let costs = costs(contenders, &mail);
            println!("| Milter | CPU for {title} | nosolicit against that (95% range) |");
            println!("|---|--:|--:|");
            for (row, contender) in contenders.iter().enumerate() {
                let ratio =
                    if row == 0 { "1".to_owned() } else { ratio_by_rounds(&costs[0], &costs[row]) };
                println!("| {} | {:.0} µs | {ratio} |", contender.name, median(costs[row].clone()));
            }
            println!();
        }
        println!("| Milter | Peak memory | With shared pages divided |\n|---|--:|--:|");
        for contender in contenders {
            let usage = Usage::of(contender.process);
            let (peak, divided) = (mib(usage.peak_memory), mib(usage.proportional_memory));
            println!("| {} | {peak} | {divided} |", contender.name);
        }
    });
}

/// For each contender, the µs of CPU for a message in each round.
fn costs(contenders: &[Contender<'_>], mail: &Mail) -> Vec<Vec<f64>> {
    let mut costs = vec![Vec::new(); contenders.len()];
    for round in 0..CPU_ROUNDS {
        for row in turns(round, contenders.len()) {
            let Contender { socket, process, load, .. } = contenders[row];
            let before = Usage::of(process).cpu;
            in_parallel(CLIENTS, load, |_| _ = deliver(socket, mail));
            costs[row].push((Usage::of(process).cpu - before).as_secs_f64() * 1e6 / load as f64);
        }
    }
    costs
}

/// A Postfix of its own sends mail through each of these.
struct Route<'a> {
    name: &'a str,
    socket: &'a str,
    /// Messages in a round. The peers get one, as each of theirs waits 40 ms or more for TCP.
    load: usize,
}

pub fn through_postfix() {
    const BARE: usize = 1;
    with_contenders(|contenders| {
        let (ours, peers) = (&contenders[0], contenders[contenders.len() - 4..].iter());
        let bare = bare::start();
        let mut routes = vec![
            Route { name: "None", socket: "", load: 50 },
            Route { name: "Bare milter", socket: &bare, load: 50 },
            Route { name: ours.name, socket: ours.socket, load: 50 },
        ];
        routes.extend(peers.map(|peer| Route { name: peer.name, socket: peer.socket, load: 1 }));
        // The sandbox's own temporary folder is a tmpfs.
        let [on_disk, in_memory] =
            [PathBuf::from("/var/tmp"), env::temp_dir()].map(|queue| times(&routes, &queue));
        let against = "Against the bare milter (95% range)";
        println!("| Milter | Queue on disk | {against} | Queue in memory | {against} |");
        println!("|---|--:|--:|--:|--:|");
        for (row, route) in routes.iter().enumerate() {
            let cells = |times: &[Vec<f64>]| {
                let ratio = if row == BARE {
                    "1".to_owned()
                } else {
                    ratio_by_rounds(&times[row], &times[BARE])
                };
                format!("{:.2} ms | {ratio}", median(times[row].clone()))
            };
            println!("| {} | {} | {} |", route.name, cells(&on_disk), cells(&in_memory));
        }
    });
}

/// For each route, the median ms of an SMTP session in each round.
fn times(routes: &[Route<'_>], queue: &Path) -> Vec<Vec<f64>> {
    let mail = newsletter();
    let start = |route: &Route<'_>| {
        let settings = format!("default_transport = discard\nsmtpd_milters = {}\n", route.socket);
        Postfix::start_in(scratch_in(queue), &settings)
    };
    let servers: Vec<Postfix> = routes.iter().map(start).collect();
    let mut times = vec![Vec::new(); routes.len()];
    for round in 0..POSTFIX_ROUNDS {
        for row in turns(round, routes.len()) {
            let send = || {
                let mut smtp = servers[row].connect(&Client::default());
                assert!(smtp.send(&mail).unwrap().reply.starts_with("250"));
                smtp.command("QUIT").unwrap();
            };
            times[row].push(median((0..routes[row].load).map(|_| seconds(send) * 1e3).collect()));
        }
    }
    times
}
