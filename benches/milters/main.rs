//! The benchmark that benches/run starts. It prints Markdown.

mod alone;
mod bare;
mod beside;
mod choices;
mod filing;
mod growth;
mod idle;
mod mailboxes;
mod scaling;
mod stored;

// The tests' Dovecot, of which the benchmark needs a part.
#[allow(dead_code)]
#[path = "../../tests/clients/dovecot.rs"]
mod dovecot;
#[allow(dead_code)]
#[path = "../../tests/clients/imap.rs"]
mod imap;
#[allow(dead_code)]
#[path = "../../tests/clients/mailbox.rs"]
mod mailbox;

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    thread,
    time::Instant,
};

use harness::{
    daemon::{Daemon, Site},
    mail::Mail,
    milter::Milter,
    nameservers::NameServer,
    zone,
};

const NOSOLICIT: &str = env!("CARGO_BIN_EXE_nosolicit");
/// Where the sandbox's resolv.conf points, so that the peers ask it too.
const DNS: &str = "127.0.0.1:53";
const CLIENTS: usize = 32;
const PARTS: [(&str, fn()); 12] = [
    ("cpu", beside::cpu),
    ("postfix", beside::through_postfix),
    ("lookups", alone::lookups),
    ("memory", alone::memory),
    ("scaling", scaling::run),
    ("growth", growth::run),
    ("scan", stored::maildir),
    ("compressed", stored::compressed),
    ("choices", choices::run_all),
    ("dovecot", filing::run_all),
    ("sort", mailboxes::sort),
    ("upkeep", mailboxes::upkeep),
];

fn main() {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    if let [mode, address] = &args[..]
        && mode == idle::MODE
    {
        return idle::serve(address);
    }
    let zone = zone::text() + "_dmarc.example.com. TXT \"v=DMARC1; p=none\"\n";
    let _nsd = NameServer::nsd_at(DNS.parse().unwrap(), &[(".", &zone)]);
    for (_, measure) in
        PARTS.iter().filter(|(name, _)| args.is_empty() || args.iter().any(|arg| arg == name))
    {
        measure();
        println!();
    }
}

/// With the built-in classes on.
fn site(config: &str) -> Site {
    Site::new(&format!("classify.enabled = true\n{config}"), DNS.parse().unwrap())
}

fn daemon(config: &str) -> Daemon {
    Daemon::start(NOSOLICIT, &site(config))
}

/// It has three keywords, and the signs of a newsletter.
fn newsletter() -> Mail {
    Mail::new(harness::read("tests/data/newsletter.eml"))
}

/// It has no keyword and gets no class.
fn personal() -> Mail {
    Mail {
        from: "ann@example.com".to_owned(),
        ..Mail::new(harness::read("tests/data/personal.eml"))
    }
}

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

/// A message with `count` keywords that no message of another number has.
fn distinct(message: usize, count: usize) -> Mail {
    Mail::labelled(&repeated(count, |n| format!("org.example:many:m{message}k{n} ")))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median of the rounds' ratios, and the range that holds the true median with 95% confidence.
/// The range assumes nothing about the noise: each round falls on either side as a coin does.
fn ratio_by_rounds(ours: &[f64], theirs: &[f64]) -> String {
    let mut ratios: Vec<f64> =
        ours.iter().zip(theirs).map(|(ours, theirs)| ours / theirs).collect();
    ratios.sort_by(f64::total_cmp);
    let count = ratios.len();
    let outside = ((count as f64 - 1.96 * (count as f64).sqrt()) / 2.0) as usize;
    let (low, high) = (ratios[outside.saturating_sub(1)], ratios[count - outside.max(1)]);
    format!("{:.2} ({low:.2} to {high:.2})", ratios[count / 2])
}

fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

fn mib(kib: u64) -> String {
    format!("{:.1} MiB", kib as f64 / 1024.0)
}

/// Does `count` jobs on `clients` threads.
fn in_parallel(clients: usize, count: usize, job: impl Fn(usize) + Sync) {
    let next = AtomicUsize::new(0);
    let work = || {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|n| *n < count)
            .for_each(&job)
    };
    thread::scope(|scope| (0..clients).for_each(|_| _ = scope.spawn(work)));
}

/// On a connection of its own. Gives the delivered header.
fn deliver(socket: &str, mail: &Mail) -> String {
    let mut milter = Milter::connect(socket);
    let header = milter.deliver(mail);
    milter.quit().unwrap();
    header
}
