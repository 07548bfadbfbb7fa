//! `nosolicit sort` and `nosolicit why`, on a real Dovecot.

use std::{
    fs,
    os::unix::fs::{PermissionsExt, symlink},
    process::{Command, Stdio},
};

use harness::process::{Process, run, wait_until};
use serde_json::json;

use crate::{
    NOSOLICIT,
    dovecot::{Dovecot, by_version},
    imap::Imap,
    mailbox::{Mailbox, assert_has, command, dovecot_with, ran, with_doveadm},
    sieve::{LIST, NEWSLETTER},
    site::READER,
};

fn mail(from: &str, subject: &str, fields: &str) -> String {
    format!(
        "From: {from}\nSubject: {subject}\nMessage-ID: <{}@x>\n{fields}\nText.\n",
        subject.replace(' ', ".")
    )
}

fn offer(subject: &str) -> String {
    mail("hello@shop.example", subject, NEWSLETTER)
}

/// Puts this many offers straight into the Maildir, which is much quicker than `doveadm save`.
fn fill(dovecot: &Dovecot, count: usize) {
    let maildir = dovecot.home("ann").join("Maildir");
    ["cur", "new", "tmp"].iter().for_each(|it| fs::create_dir_all(maildir.join(it)).unwrap());
    for n in 0..count {
        fs::write(maildir.join(format!("cur/{n}.M1.x:2,")), offer(&format!("offer {n}"))).unwrap();
    }
    run(Command::new("chown").args(["-R", "nobody:nogroup"]).arg(maildir));
}

/// A command whose `doveadm` runs these lines of shell before each move.
fn with_moves_that(mailbox: Mailbox<'_>, script: &str, args: &str) -> Command {
    with_doveadm(
        mailbox.dovecot,
        mailbox.command(args),
        &format!("if [ \"$3\" = move ]; then\n{script}\nfi"),
    )
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_sort_shows_then_files_then_undoes() {
    let dovecot =
        Dovecot::start(by_version("mail_location = mdbox:~/mdbox\n", "mail_driver = mdbox\n"));
    let ann = Mailbox { dovecot: &dovecot, user: READER };
    let forged = "Solicitation-Results: mx; class=\"alt.nosolicit.newsletter\" source=label \n";
    for text in [
        offer("read"),
        offer("unread"),
        offer("flagged"),
        offer("kept"),
        mail(READER, "own", NEWSLETTER),
        mail("bob@example.com", "post", LIST),
        mail("bea@firm.example", "forged", forged),
        mail("ads@cold.example", "advert", NEWSLETTER),
        mail("ads@cold.example", "letter", "User-Agent: Mutt\n"),
        mail("\"\x1b[2J\"@club.example", "labelled", ""),
    ] {
        ann.save("INBOX", &text);
    }
    for (flag, subject) in
        [("\\Seen", "<read@"), ("\\Flagged", "<flagged@"), ("nosolicit-chosen", "<kept@")]
    {
        ann.doveadm("flags add", &[flag, "header", "Message-ID", subject]);
    }
    ann.run("choices set @cold.example unwanted --all").ok();
    let label = "[[label]]\nkeyword = 'alt.nosolicit:newsletter'\nfrom = '@club.example'\n";
    fs::write(dovecot.file("nosolicit.toml"), label).unwrap();
    let sort = |flags: &str| {
        ann.run(&format!("sort -c {}{flags}", dovecot.file("nosolicit.toml").display()))
    };
    let dates = || {
        let table = ann.doveadm("-f tab fetch", &["hdr.subject date.received", "all"]);
        table.lines().map(str::to_owned).collect::<std::collections::BTreeSet<_>>()
    };
    let (before, dates_before) = (ann.content(), dates());

    let preview = sort("").ok();
    for part in [
        "10 messages in the inbox",
        "3   30%  would go to Newsletters",
        "own Sieve rules",
        "%1b[2j@club",
    ] {
        assert_has(&preview, part);
    }
    let [plan] = &sort(" --json").json()[..] else { panic!() };
    assert_eq!(plan["kept"], json!({"handled": 1, "own": 1, "filed": 1, "needed": 1}));
    let top = &plan["senders"][0];
    assert_eq!(
        (&top["sender"], &top["messages"], &top["unread"]),
        (&json!("hello@shop.example"), &json!(4), &json!(3))
    );
    assert_has(&sort(" --apply --before 2001-01-01").ok(), "moved nothing");
    assert_eq!(ann.content(), before);

    assert_has(&sort(" --apply --sender list:talk.example.com").ok(), "moved 1 message to Lists.");
    assert_has(&sort(" --apply").ok(), "moved 3 messages to Newsletters, 1 message to Unwanted.");
    let filed: Vec<String> =
        ann.content().into_iter().filter(|it| !it.starts_with("INBOX")).collect();
    let expected = [
        "Lists: post nosolicit-list nosolicit-sorted-lists",
        "Newsletters: labelled nosolicit-newsletter nosolicit-sorted-newsletters",
        "Newsletters: read \\Seen nosolicit-newsletter nosolicit-sorted-newsletters",
        "Newsletters: unread nosolicit-newsletter nosolicit-sorted-newsletters",
        "Unwanted: advert nosolicit-chosen nosolicit-newsletter nosolicit-sorted-unwanted",
    ];
    assert_eq!((filed, dates()), (expected.map(String::from).into(), dates_before));
    assert_has(&ann.doveadm("mailbox list -s", &[]), "Newsletters");
    assert_has(&sort(" --undo").ok(), "brought back 3 messages from Newsletters");
    assert_eq!(ann.content(), before);
    assert_eq!(ann.run("choices list").ok().lines().count(), 1);
    dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_sort_undoes_nothing_that_the_user_or_delivery_did() {
    let dovecot = Dovecot::start("");
    dovecot.set_up(&[]);
    let ann = Mailbox { dovecot: &dovecot, user: READER };
    ["stays", "wanders", "returns"].iter().for_each(|subject| ann.save("INBOX", &offer(subject)));
    ann.run("sort --apply").ok();
    ann.save("Newsletters", &offer("delivered"));
    let mut imap = Imap::log_in(&dovecot, READER);
    imap.command("CREATE Archive");
    imap.relocate("wanders", "Newsletters", "Archive");
    imap.relocate("wanders", "Archive", "Newsletters");
    ann.doveadm("move", &["INBOX", "mailbox", "Newsletters", "subject", "returns"]);
    assert_has(&ann.run("sort --apply").ok(), "moved nothing");
    ann.run("sort --undo").ok();
    let expected = [
        "INBOX: returns nosolicit-newsletter nosolicit-sorted-newsletters",
        "INBOX: stays",
        "Newsletters: delivered",
        "Newsletters: wanders nosolicit-newsletter",
    ];
    assert_eq!(ann.content(), expected);

    ann.run("choices off").ok();
    assert_has(&ann.run("sort --apply").ok(), "filing is off");
    assert_eq!(ann.content(), expected);
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_sort_finishes_its_batch_at_ctrl_c_and_its_work_after_a_kill() {
    let dovecot = Dovecot::start("");
    let ann = Mailbox { dovecot: &dovecot, user: READER };
    fill(&dovecot, 1200);
    let counts = || [ann.count("INBOX"), ann.count("Newsletters")];
    let stopped = ran(&mut with_moves_that(ann, "kill -INT $PPID; sleep 0.2", "sort --apply"));
    assert_eq!((stopped.status, counts()), (75, [700, 500]));
    assert_has(&stopped.out, "moved 500 messages");
    assert_eq!(ann.content().iter().filter(|line| line.contains("nosolicit")).count(), 500);

    // A move that is killed has copied its messages, and not yet removed them.
    let half_a_move = "$REAL \"$1\" \"$2\" copy \"${@:4}\"; kill -KILL $PPID; exit 1";
    assert_eq!(
        (ran(&mut with_moves_that(ann, half_a_move, "sort --apply")).status, counts()),
        (-1, [700, 1000])
    );
    let next = ann.run("sort --apply");
    assert_has(&next.err, "Up to 500 messages may be both in the inbox and in Newsletters");
    assert_eq!((next.status, counts()), (0, [0, 1700]));
    assert_has(&ann.run("sort --apply").ok(), "moved nothing");

    let killed = "$REAL \"$@\"; kill -KILL $PPID; exit";
    ran(&mut with_moves_that(ann, killed, "sort --undo"));
    assert_has(&ann.run("sort --undo").err, "an earlier run did not finish");
    assert_eq!(counts(), [1700, 0]);
    assert!(ann.content().iter().all(|line| !line.contains("nosolicit")));

    let mut first = Process(
        with_moves_that(ann, "touch \"$2.moving\"; sleep 1", "sort --apply")
            .stdout(Stdio::null())
            .spawn()
            .unwrap(),
    );
    wait_until("the first run to move", || dovecot.file("dovecot.conf.moving").exists());
    assert_has(&ann.run("sort --apply").err, "another sort is at work");
    assert!(first.0.wait().unwrap().success());
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_sort_goes_on_when_the_user_removes_mail_meanwhile() {
    let dovecot = Dovecot::start("");
    let ann = Mailbox { dovecot: &dovecot, user: READER };
    fill(&dovecot, 1200);
    assert_eq!(ann.count("INBOX"), 1200);
    // The first fetch waits at a full pipe while two messages go, one of them the last.
    let script = "if [ \"$5\" = fetch ] && mkdir \"$2.once\" 2>/dev/null; then set -o pipefail\n\
                  $REAL \"$@\" | { head -c 1; $REAL -c \"$2\" expunge -u \"$7\" mailbox INBOX uid 1000,1200; cat; }\n\
                  exit; fi";
    assert_has(
        &ran(&mut with_doveadm(&dovecot, ann.command("sort --apply"), script)).ok(),
        "moved 1198 messages",
    );
    assert_eq!([ann.count("INBOX"), ann.count("Newsletters")], [0, 1198]);
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_sort_reads_headers_of_any_size_and_form() {
    let dovecot = Dovecot::start("");
    let ann = Mailbox { dovecot: &dovecot, user: READER };
    let next_message =
        "X-A: b\x0c\nmailbox: INBOX\nuid: 5\nflags: \ndate.received.unixtime: 1\nhdr:\n";
    for text in [
        format!("From: hello@shop.example\nSubject: no body\n{NEWSLETTER}"),
        "From: bea@firm.example\nSubject: no line end".to_owned(),
        mail("sam@cold.example", "poses as the next", &format!("{next_message}{NEWSLETTER}")),
        offer("crlf").replace('\n', "\r\n"),
        mail("bea@firm.example", "letter", ""),
    ] {
        ann.save("INBOX", &text);
    }
    for n in 1..=12 {
        ann.save(
            "INBOX",
            &format!("X-Big: {}\n{}", "é\"\x01y".repeat(n * 401), offer(&format!("big {n}"))),
        );
    }
    assert_eq!(ann.run("sort --json").json()[0]["messages"], 17);
    assert_has(&ann.run("sort --apply").ok(), "moved 14 messages");
    let left = ["INBOX: letter", "INBOX: no line end", "INBOX: poses as the next"];
    assert_eq!(ann.content()[..3], left);
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_sort_loses_nothing_on_a_full_disk() {
    let dovecot =
        Dovecot::start(by_version("mail_location = mbox:~/mail\n", "mail_driver = mbox\n"));
    let (ann, home) = (Mailbox { dovecot: &dovecot, user: READER }, dovecot.home("ann"));
    let mount = |options: &str| {
        run(Command::new("mount").args(["-t", "tmpfs", "-o", options, "tmpfs"]).arg(&home))
    };
    mount("size=1500k,uid=65534");
    (0..5).for_each(|n| {
        ann.save("INBOX", &(offer(&format!("offer {n}")) + &"text\n".repeat(40_000)))
    });
    let full = ann.run("sort --apply");
    let left = ann.count("INBOX");
    mount("remount,size=8m");
    let next = ann.run("sort --apply");
    let content = ann.content();
    run(Command::new("umount").arg(&home));
    assert_eq!((full.status, left > 0, next.status), (71, true, 0), "{}{}", full.err, next.err);
    assert_has(&next.err, "an earlier run did not finish");
    assert!(
        (0..5).all(|n| content.iter().any(|it| it.starts_with(&format!("Newsletters: offer {n}"))))
    );
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_commands_gain_nothing_from_a_home_and_go_on_with_the_next() {
    let users = ["ann@example.org", "bob@example.org", "cy@example.org"];
    let dovecot = dovecot_with(&users, "");
    let [ann, bob, cy] = users.map(|user| Mailbox { dovecot: &dovecot, user });
    [ann, bob, cy].iter().for_each(|mailbox| mailbox.save("INBOX", &offer("one")));
    let secret = dovecot.file("secret");
    fs::write(&secret, "inbox secret@x\n").unwrap();
    fs::set_permissions(&secret, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&secret, dovecot.home("ann").join("nosolicit-choices.txt")).unwrap();
    run(Command::new("mkfifo")
        .args(["-m", "666"])
        .arg(dovecot.home("bob").join("nosolicit-choices.txt")));

    let all = ran(&mut command(&dovecot, "sort --all-users --apply"));
    assert_eq!(
        (all.status, all.err.lines().count(), cy.count("Newsletters")),
        (71, 2, 1),
        "{}",
        all.err
    );
    assert_has(&all.err, "it is not a file");
    assert_has(&ann.run("choices list").err, "Permission denied");
    assert_eq!(ann.run("choices set a@x inbox").status, 74);
    assert_eq!(fs::read_to_string(&secret).unwrap(), "inbox secret@x\n");

    let pattern = ran(&mut command(&dovecot, "sort --user * --apply"));
    assert_eq!(pattern.status, 67);
    assert_has(&pattern.err, "Dovecot knows no such user");
    let mut unprivileged = Command::new("setpriv");
    unprivileged
        .args(["--reuid=1", "--regid=1", "--clear-groups", NOSOLICIT])
        .args(cy.command("sort").get_args());
    assert_has(&ran(&mut unprivileged).err, "run this as root");
    assert_has(
        &ran(&mut command(&Dovecot::start(""), "sort --all-users")).err,
        "run this with --user",
    );
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_why_explains_a_message_and_its_command_works() {
    let dovecot = Dovecot::start("");
    let ann = Mailbox { dovecot: &dovecot, user: READER };
    ann.doveadm("mailbox create", &["Unwanted", "Archive"]);
    ann.save("Unwanted", &offer("one"));
    ann.save("Archive", &offer("Your receipt \x1b[2J").replace("X-Campaign", "X-Other"));
    ann.save("INBOX", &mail("xhello@shop.example", "none", ""));
    ann.run("choices set hello@shop.example unwanted --stream mailings").ok();

    let text = ann.run("why <one@x>").ok();
    for part in [
        "Folder    Unwanted\nClass     newsletter, because of List-Unsubscribe",
        "Sender    hello@shop.example\nStream    mailings\n",
        "Choice    mailings from hello@shop.example to Unwanted, since 20",
        "Goes to   Unwanted, by this choice\nTo change nosolicit choices",
    ] {
        assert_has(&text, part);
    }
    let text = ann.run("why --from Hello@shop.example").ok();
    assert_eq!(
        (text.matches("Subject").count(), text.matches("It is not where").count()),
        (2, 1),
        "{text}"
    );
    assert_has(&text, "Your receipt \\u{1b}[2J");

    for place in ["newsletters", "inbox"] {
        let command = ann.run("why one@x --json").json()[0]["command"].as_str().unwrap().to_owned();
        run(Command::new("sh").args(["-c", &command.replacen("nosolicit", NOSOLICIT, 1)]));
        assert_eq!(ann.run("why one@x --json").json()[0]["place"], place);
    }
    assert_eq!(ann.run("why ne@x").status, 1);
}
