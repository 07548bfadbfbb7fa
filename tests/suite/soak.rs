//! Mail through Postfix while everything goes wrong, with every message accounted for.
//! `NOSOLICIT_SOAK` sets the least number of messages.

use std::{
    collections::HashMap,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    thread,
    time::Duration,
};

use harness::{
    daemon::{Daemon, Site},
    dns::{MockDns, Mood},
    mail::{Client, Mail},
    mta::Mta,
    postfix::Postfix,
    process::{Signal, free_address, wait_for, wait_until},
};

use crate::NOSOLICIT;

const CLIENTS: usize = 8;
const MESSAGES_PER_FAULT: usize = 100;

/// Each version marks mail in two ways, which must agree.
fn config(version: &str) -> String {
    format!(
        "dns.timeout = '100ms'\n[[rule]]\nkeywords = '*.adlt'\naction = 'reject'\n\
         [[rule]]\nname = '{version}'\nadd_headers.X-Version = '{version}'"
    )
}

fn mail(n: usize) -> Mail {
    let fields = match n % 5 {
        0 => String::new(),
        1 => format!("Solicitation: org.example:many:k{n}:adlt\n"),
        2 => format!("Solicitation: org.example:many:k{n}\nSolicitation-Results: forged\n"),
        3 => format!("Received: by x (SOLICIT=org.example:many:k{n})\n"),
        _ => format!("No-Solicit: org.example:many:k{n}, com.example:ADV\n"),
    };
    Mail::new(format!("{fields}Subject: {n}\n\n{n}\n"))
}

fn check_header(n: usize, header: &str) {
    let classes: Vec<&str> =
        header.split("class=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    let own = format!("org.example.many.k{n}");
    let expected = &[&own[..], "com.example.adv"][..[0, 1, 1, 1, 2][n % 5]];
    assert_eq!(classes, expected, "{header}");
    let results = ["result=found dnssec=no\n\turi=<https://example.", "result=temperror"]
        .map(|r| header.matches(r).count());
    assert_eq!(results[0] + results[1], classes.len(), "{header}");
    assert_eq!(header.matches("Solicitation-Results").count(), classes.len().min(1), "{header}");
    let is_of = |version: &&str| {
        header.contains(&format!("rule=\"{version}\""))
            && header.contains(&format!("X-Version: {version}"))
    };
    assert!(classes.is_empty() || ["a", "b"].iter().any(is_of), "{header}");
}

/// Sends as an MTA would, again after each 4xx. Gives the number of those.
fn send_until_done(postfix: &Postfix, next: &AtomicUsize, is_done: &AtomicBool) -> usize {
    let (mut connection, mut deferrals) = (None, 0);
    while !is_done.load(Relaxed) {
        let n = next.fetch_add(1, Relaxed);
        let reply = wait_for("a final reply", || {
            let smtp = connection.get_or_insert_with(|| postfix.connect(&Client::default()));
            let reply = smtp.send(&mail(n)).unwrap().reply;
            let is_deferred = reply.starts_with('4');
            deferrals += usize::from(is_deferred);
            if is_deferred || n.is_multiple_of(7) {
                connection = None;
            }
            (!is_deferred).then_some(reply)
        });
        let expected = if n % 5 == 1 {
            &format!("550 5.7.1 SOLICIT=org.example:many:k{n}:adlt ")
        } else {
            "250 "
        };
        assert!(reply.starts_with(expected), "{n}: {reply}");
    }
    deferrals
}

struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

#[test]
#[ignore = "needs real servers"]
fn no_message_is_lost_or_mixed_up_whatever_fails() {
    let wanted = std::env::var("NOSOLICIT_SOAK").map_or(0, |count| count.parse().unwrap());
    let (dns, socket) = (MockDns::start(), format!("inet:{}", free_address()));
    let site = Site::on(&socket, &config("a"), dns.address);
    let mut daemon = Daemon::start(NOSOLICIT, &site);
    let postfix = Postfix::with_milter(&socket);
    let (next, is_done) = (AtomicUsize::new(0), AtomicBool::new(false));

    let mut rounds = 0;
    let deferrals: usize = thread::scope(|scope| {
        let clients: Vec<_> = (0..CLIENTS)
            .map(|_| scope.spawn(|| send_until_done(&postfix, &next, &is_done)))
            .collect();
        let finish = SetOnDrop(&is_done);
        let let_mail_flow = || {
            let goal = next.load(Relaxed) + MESSAGES_PER_FAULT;
            wait_until("mail to flow", || next.load(Relaxed) >= goal);
        };
        // The clients are already sending, so the count alone could be met before any fault.
        while rounds == 0 || next.load(Relaxed) < wanted {
            rounds += 1;
            for mood in
                [Mood::Silent, Mood::Slow(Duration::from_millis(60)), Mood::ServFail, Mood::Normal]
            {
                dns.set_mood(mood);
                let_mail_flow();
            }
            for version in ["b", "not \"valid\"", "a"] {
                site.configure(&config(version));
                assert_eq!(daemon.reload(), version.len() == 1);
                let_mail_flow();
            }
            for signal in [Signal::SIGTERM, Signal::SIGKILL] {
                daemon.process.signal(signal);
                assert_eq!(daemon.process.wait().success(), signal == Signal::SIGTERM);
                assert!(
                    !daemon.log().contains("unfinished")
                        && !daemon.log().contains("message deferred")
                );
                daemon = Daemon::start(NOSOLICIT, &site);
                let_mail_flow();
            }
        }
        drop(finish);
        clients.into_iter().map(|client| client.join().unwrap()).sum()
    });

    let sent = next.into_inner();
    let accepted = (0..sent).filter(|n| n % 5 != 1).count();
    let mut delivered: HashMap<usize, String> = HashMap::new();
    wait_until("the queue to drain", || {
        let is_empty = postfix.is_queue_empty();
        for delivery in postfix.sink().take_all() {
            let n = str::from_utf8(&delivery.body).unwrap().trim().parse().unwrap();
            assert!(n % 5 != 1, "{n} was refused and delivered");
            assert_eq!(
                delivered.insert(n, String::from_utf8(delivery.header).unwrap()),
                None,
                "{n} came twice"
            );
        }
        is_empty && delivered.len() == accepted
    });
    delivered.iter().for_each(|(n, header)| check_header(*n, header));
    let with = |result: &str| delivered.values().filter(|header| header.contains(result)).count();
    assert!(with("=found") > 0 && with("=temperror") > 0 && deferrals > 0);
    println!(
        "{sent} messages in {rounds} rounds of faults: {accepted} delivered once ({} with temperror), {} refused by rule, {deferrals} retries after 4xx",
        with("=temperror"),
        sent - accepted,
    );
}
