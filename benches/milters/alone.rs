//! nosolicit under loads that have no counterpart in other milters.

use std::time::Duration;

use harness::{
    daemon::{Daemon, Site},
    dns::{MockDns, Mood},
    milter::Milter,
};

use crate::{NOSOLICIT, daemon, deliver, distinct, in_parallel, median, mib, newsletter, seconds};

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
