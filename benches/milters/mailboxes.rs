//! `nosolicit sort` and `nosolicit upkeep`, beside what `doveadm` alone needs.

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use harness::process::{Process, run};

use crate::{
    mailbox::{Mailbox, command, dovecot_with, ran},
    median, mib, newsletter, personal, ratio_by_rounds, seconds,
};

const MESSAGES: usize = 100_000;
const MAILBOXES: usize = 1000;

/// Makes a Maildir whose inbox has this many messages.
pub fn fill(home: &Path, count: usize, message: impl Fn(usize) -> String) {
    let maildir = home.join("Maildir");
    ["cur", "new", "tmp"].iter().for_each(|it| fs::create_dir_all(maildir.join(it)).unwrap());
    for n in 0..count {
        let text = message(n);
        fs::write(
            maildir.join(format!("cur/{}.M1.x,S={}:2,", 1_700_000_000 + n, text.len())),
            text,
        )
        .unwrap();
    }
    run(Command::new("chown").args(["-R", "nobody:nogroup"]).arg(home));
}

pub fn sort() {
    let dovecot = dovecot_with(&[], "");
    let headers = [newsletter(), personal()].map(|mail| String::from_utf8(mail.header).unwrap());
    let newsletters = MESSAGES * 57 / 100;
    let fresh = |name: &str| {
        fill(&dovecot.home(name), MESSAGES, |n| {
            let header = headers[usize::from(n % 100 >= 57)].trim_end();
            format!("From: news@shop{}.example\r\n{header}\r\n\r\nText.\r\n", n % 2000)
        });
        let mailbox =
            Mailbox { dovecot: &dovecot, user: if name == "ann" { "ann@x" } else { "bob@x" } };
        mailbox.doveadm("mailbox create", &["Newsletters"]);
        assert_eq!(mailbox.count("INBOX"), MESSAGES);
        mailbox
    };
    let finish = |name: &str, mailbox: Mailbox<'_>| {
        assert_eq!(mailbox.count("Newsletters"), newsletters);
        fs::remove_dir_all(dovecot.home(name)).unwrap();
    };

    let ranges: Vec<String> =
        (0..MESSAGES).step_by(100).map(|n| format!("{}:{}", n + 1, n + 57)).collect();
    let ann = fresh("ann");
    let alone = seconds(|| {
        let mut fetch = Command::new("doveadm");
        fetch.arg("-c").arg(dovecot.file("dovecot.conf")).stdout(Stdio::null());
        fetch.args([
            "-f",
            "json",
            "fetch",
            "-u",
            ann.user,
            "uid flags date.received hdr",
            "mailbox",
            "INBOX",
        ]);
        assert!(fetch.status().unwrap().success());
        ann.doveadm("move", &["Newsletters", "mailbox", "INBOX", "uid", &ranges.join(",")]);
    });
    finish("ann", ann);

    let (bob, mut peak) = (fresh("bob"), 0);
    let ours = seconds(|| {
        let mut sort = Process(bob.command("sort --apply").stdout(Stdio::null()).spawn().unwrap());
        while sort.is_running() {
            let status =
                fs::read_to_string(format!("/proc/{}/status", sort.id())).unwrap_or_default();
            let kib = status
                .lines()
                .find_map(|it| it.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
            peak = peak.max(kib.unwrap_or_default());
            thread::sleep(Duration::from_millis(50));
        }
    });
    finish("bob", bob);
    println!(
        "`sort --apply` of 100,000 messages takes {ours:.1} s and {}. `doveadm` alone takes {alone:.1} s \
         to fetch their headers and move them. The ratio is {:.2}.",
        mib(peak),
        ours / alone
    );
}

pub fn upkeep() {
    let users: Vec<String> = (0..MAILBOXES).map(|n| format!("u{n}@example.org")).collect();
    let dovecot = dovecot_with(&users.iter().map(String::as_str).collect::<Vec<_>>(), "");
    dovecot.set_up(&["--unsubscribe"]);
    for n in 0..MAILBOXES {
        fs::write(
            dovecot.home(&format!("u{n}")).join("nosolicit-choices.txt"),
            "unwanted a@x mailings\n",
        )
        .unwrap();
    }
    let upkeep = || ran(&mut command(&dovecot, "upkeep")).ok();
    let first = seconds(|| assert_eq!(upkeep().lines().count(), MAILBOXES));
    // The second run sees that the first has changed each mailbox.
    upkeep();
    let (mut ours, mut alone) = (Vec::new(), Vec::new());
    for _ in 0..9 {
        ours.push(seconds(|| assert_eq!(upkeep(), "")));
        alone.push(seconds(|| {
            _ = dovecot.tool("doveadm", &["mailbox", "status", "-A", "messages", "Choices"])
        }));
    }
    println!(
        "`upkeep` over 1,000 unchanged mailboxes takes {:.2} s, and one `doveadm mailbox status -A` \
         {:.2} s. The ratio is {}. Giving each its first note takes {first:.0} s.",
        median(ours.clone()),
        median(alone.clone()),
        ratio_by_rounds(&ours, &alone)
    );
}
