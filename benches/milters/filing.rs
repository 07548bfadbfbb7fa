//! A delivery and a move through a real Dovecot, beside a program that only reads its input.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpStream,
    os::unix::fs::symlink,
    process::Command,
};

use harness::process::{run, scratch_in};

use crate::{
    NOSOLICIT, daemon, deliver, dovecot::Dovecot, imap::Imap, mailboxes::fill, median, newsletter,
    ratio_by_rounds, seconds,
};

const READER: &str = "int read(int, void *, unsigned long);\n\
                      int main(void) { char b[65536]; while (read(0, b, sizeof b) > 0); }";
const DELIVERY_ROUNDS: usize = 31;
const DELIVERIES: usize = 40;
const MOVE_ROUNDS: usize = 9;
const MOVED: usize = 1000;
const SENDERS: usize = 50;

/// Prints a row. `measure` gets a user who is new to Dovecot, and gives the seconds that it took.
fn compare(dovecot: &Dovecot, name: &str, rounds: usize, measure: impl Fn(&str) -> f64) {
    let (link, reader) = (dovecot.file("sieve-execute/nosolicit-choices"), dovecot.file("reader"));
    let mut times = [Vec::new(), Vec::new()];
    for round in 0..rounds {
        for turn in if round.is_multiple_of(2) { [0, 1] } else { [1, 0] } {
            fs::remove_file(&link).unwrap();
            symlink([NOSOLICIT.as_ref(), reader.as_path()][turn], &link).unwrap();
            times[turn].push(measure(&format!("u{rounds}-{round}-{turn}")));
        }
    }
    let [ours, theirs] = times.each_ref().map(|times| median(times.clone()) * 1000.0);
    println!(
        "| {name} | {ours:.1} ms | {theirs:.1} ms | {} |",
        ratio_by_rounds(&times[0], &times[1])
    );
}

fn deliver_many(dovecot: &Dovecot, user: &str, message: &str) -> f64 {
    let mut lmtp = BufReader::new(TcpStream::connect(dovecot.lmtp).unwrap());
    let mut say = |text: &str| {
        lmtp.get_mut().write_all(text.as_bytes()).unwrap();
        let last = (&mut lmtp).lines().map(Result::unwrap).find(|line| line.as_bytes()[3] == b' ');
        assert!(last.as_ref().is_some_and(|line| line.starts_with(['2', '3'])), "{last:?}");
    };
    say("");
    say("LHLO mx\r\n");
    let mut one = || {
        for command in
            ["MAIL FROM:<news@example.com>", &format!("RCPT TO:<{user}@example.org>"), "DATA"]
        {
            say(&format!("{command}\r\n"));
        }
        say(&format!("{message}.\r\n"));
    };
    // The first makes the mailbox.
    one();
    seconds(|| (0..DELIVERIES).for_each(|_| one())) / DELIVERIES as f64
}

fn start(settings: &str) -> Dovecot {
    let dovecot = Dovecot::start(settings);
    dovecot.set_up(&[]);
    fs::write(dovecot.file("reader.c"), READER).unwrap();
    run(Command::new("cc").arg("-o").arg(dovecot.file("reader")).arg(dovecot.file("reader.c")));
    dovecot
}

pub fn run_all() {
    // The target folder is on a disk, which the sandbox's own are not.
    let disk = scratch_in(env!("CARGO_TARGET_TMPDIR").as_ref());
    run(Command::new("chown").arg("nobody").arg(disk.path()));
    let location = format!("mail_location = maildir:{}/%n", disk.path().display());
    let (on_disk, dovecot) = (start(&format!("{location}\nmail_fsync = optimized\n")), start(""));
    let whole = String::from_utf8(newsletter().bytes()).unwrap().replace('\r', "");
    let (_, body) = whole.split_once("\n\n").unwrap();
    let header = deliver(&daemon("").socket, &newsletter()).replace('\r', "");
    let message =
        format!("{}\n\n{}\n", header.trim_end(), body.replace("\n.", "\n..")).replace('\n', "\r\n");

    println!(
        "| Through Dovecot | With nosolicit | With a program that only reads | Ratio (95% range) |"
    );
    println!("|---|--:|--:|--:|");
    for (dovecot, name) in [(&on_disk, "A delivery to disk"), (&dovecot, "A delivery to memory")] {
        compare(dovecot, name, DELIVERY_ROUNDS, |user| {
            let choices =
                crate::repeated(SENDERS, |n| format!("unwanted news@shop{n}.example mailings\n"));
            fs::write(dovecot.home(user).join("nosolicit-choices.txt"), choices).unwrap();
            deliver_many(dovecot, user, &message)
        });
    }
    compare(
        &dovecot,
        "One move of 1,000 messages from 50 senders, in memory",
        MOVE_ROUNDS,
        |user| {
            fill(&dovecot.home(user), MOVED, |n| {
                format!("From: news@shop{}.example\r\n{message}", n % SENDERS)
            });
            let mut imap = Imap::log_in(&dovecot, &format!("{user}@example.org"));
            imap.command("SELECT INBOX");
            let time = seconds(|| _ = imap.command("MOVE 1:* Unwanted"));
            fs::remove_dir_all(dovecot.home(user).join("Maildir/.Unwanted/cur")).unwrap();
            time
        },
    );
    let changes = dovecot.log().matches("nosolicit: choice made").count();
    assert_eq!(changes, MOVE_ROUNDS * SENDERS);
}
