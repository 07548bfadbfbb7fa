//! nosolicit beside other milters, which take turns so that all meet the same machine.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

use harness::{
    mail::Client,
    mta::Mta,
    peers::Peer,
    postfix::Postfix,
    process::{Process, free_address, scratch, scratch_in},
};

use crate::{
    CLIENTS, DNS, bare, daemon, deliver, idle, in_parallel, median, mib, newsletter, seconds,
};

struct Contender<'a> {
    name: &'a str,
    socket: &'a str,
    process: &'a Process,
    /// Messages in a round. The peers get fewer, as they take far longer.
    load: usize,
}

fn with_contenders(measure: impl FnOnce(&[Contender<'_>])) {
    let (ours, address) = (daemon(""), free_address());
    let mut command = Command::new(std::env::current_exe().unwrap());
    let idle =
        Process::serving(address, &scratch(), command.args([idle::MODE, &address.to_string()]));
    let (dmarc, dkim) = (Peer::dmarc(), Peer::dkim_verifier(DNS.parse().unwrap()));
    assert_eq!(deliver(&ours.socket, &newsletter()).matches("result=found").count(), 3);
    assert!(deliver(&dmarc.socket, &newsletter()).contains("dmarc=fail (p=none"));
    measure(&[
        Contender { name: "nosolicit", socket: &ours.socket, process: &ours.process, load: 20_000 },
        Contender {
            name: "Do-nothing indymilter",
            socket: &format!("inet:{address}"),
            process: &idle,
            load: 20_000,
        },
        Contender { name: "OpenDMARC", socket: &dmarc.socket, process: &dmarc.process, load: 1500 },
        Contender { name: "OpenDKIM", socket: &dkim.socket, process: &dkim.process, load: 1500 },
    ]);
}

pub fn cpu() {
    with_contenders(|contenders| {
        let mail = newsletter();
        let mut samples = vec![Vec::new(); contenders.len()];
        for _ in 0..5 {
            for (contender, samples) in contenders.iter().zip(&mut samples) {
                let before = contender.process.cpu_time();
                in_parallel(CLIENTS, contender.load, |_| _ = deliver(contender.socket, &mail));
                samples.push(
                    (contender.process.cpu_time() - before).as_secs_f64() * 1e6
                        / contender.load as f64,
                );
            }
        }
        let costs: Vec<f64> = samples.into_iter().map(median).collect();
        println!(
            "| Milter | CPU for a message | nosolicit's share of that | Peak memory |\n|---|--:|--:|--:|"
        );
        for (Contender { name, process, .. }, cost) in contenders.iter().zip(&costs) {
            println!(
                "| {name} | {cost:.0} µs | {:.2} | {} |",
                costs[0] / cost,
                mib(process.memory("VmHWM"))
            );
        }
    });
}

pub fn through_postfix() {
    with_contenders(|contenders| {
        let bare = bare::start();
        let mut milters = vec![("None", "", 100), ("Bare milter", &bare, 100)];
        milters.extend(contenders.iter().enumerate().map(|(index, contender)| {
            (contender.name, contender.socket, if index == 0 { 100 } else { 2 })
        }));
        // The sandbox's own temporary folder is a tmpfs.
        let [on_disk, in_memory] =
            [PathBuf::from("/var/tmp"), std::env::temp_dir()].map(|queue| times(&milters, &queue));
        println!("| Milter | Queue on disk | Against none | Queue in memory | Against none |");
        println!("|---|--:|--:|--:|--:|");
        for (row, (name, ..)) in milters.iter().enumerate() {
            let cells =
                |times: &[f64]| format!("{:.2} ms | {:.2}", times[row], times[row] / times[0]);
            println!("| {name} | {} | {} |", cells(&on_disk), cells(&in_memory));
        }
    });
}

/// For each name, socket and number of messages in a round: the ms that an SMTP session takes.
fn times(milters: &[(&str, &str, usize)], queue: &Path) -> Vec<f64> {
    let mail = newsletter();
    let start = |&(_, socket, load): &(&str, &str, usize)| {
        let settings = format!("default_transport = discard\nsmtpd_milters = {socket}\n");
        (Postfix::start_in(scratch_in(queue), &settings), load, Vec::new())
    };
    let mut rows: Vec<_> = milters.iter().map(start).collect();
    for _ in 0..30 {
        for (postfix, load, samples) in &mut rows {
            let send = || {
                let mut smtp = postfix.connect(&Client::default());
                assert!(smtp.send(&mail).unwrap().reply.starts_with("250"));
                smtp.command("QUIT").unwrap();
            };
            samples.extend((0..*load).map(|_| seconds(send) * 1e3));
        }
    }
    rows.into_iter().map(|(_, _, samples)| median(samples)).collect()
}
