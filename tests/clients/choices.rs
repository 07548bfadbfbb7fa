//! The whole way of a choice: Postfix, the milter, and a Dovecot that `setup` has set up.

use std::{
    fs,
    os::unix::fs::{MetadataExt, PermissionsExt},
    process::Command,
    thread,
};

use harness::{mail::Mail, process::run};

use crate::{
    NOSOLICIT,
    dovecot::by_version,
    imap::Imap,
    sieve::{LIST, NEWSLETTER},
    site::{MailSite, READER},
};

const SHOP: &str = "Shop <hello@shop.example>";

pub fn site_with_choices(settings: &str) -> (MailSite, Imap) {
    let site = MailSite::start("", settings);
    site.dovecot.follow_doctor();
    let imap = Imap::log_in(&site.dovecot, READER);
    (site, imap)
}

/// The reader's choices, as her postmaster sees them, without the dates.
pub fn listed(site: &MailSite) -> Vec<String> {
    let file = site.dovecot.home("ann").join("nosolicit-choices.txt");
    let text = run(Command::new(NOSOLICIT).args(["choices", "list", "--file"]).arg(file));
    let is_date = |word: &&str| word.len() == 10 && word.starts_with("20");
    let words = |line: &str| {
        line.split_whitespace().filter(|it| !is_date(it)).collect::<Vec<_>>().join(" ")
    };
    text.lines().map(words).collect()
}

#[test]
#[ignore = "needs real servers"]
fn choices_follow_the_latest_move() {
    let (site, mut imap) = site_with_choices("");
    let folders = imap.command("LSUB \"\" *");
    assert!(
        ["Newsletters", "Lists", "Unwanted"].iter().all(|it| folders.contains(it)),
        "{folders}"
    );

    assert_eq!(site.place_of(SHOP, "one", NEWSLETTER), "Newsletters nosolicit-newsletter");
    imap.relocate("one", "Newsletters", "inbox");
    assert_eq!(
        site.place_of(SHOP, "two", NEWSLETTER),
        "INBOX nosolicit-newsletter nosolicit-chosen"
    );
    imap.relocate("two", "INBOX", "Unwanted");
    let unwanted = "Unwanted \\Seen nosolicit-newsletter nosolicit-chosen";
    assert_eq!(site.place_of(SHOP, "three", NEWSLETTER), unwanted);
    assert_eq!(site.place_of(SHOP, "Reset your password", NEWSLETTER), "INBOX nosolicit-automated");
    assert_eq!(site.place_of(SHOP, "spam", "X-Spam-Flag: YES\n"), "INBOX");
    assert_eq!(site.place_of(SHOP, "marked", &format!("{NEWSLETTER}X-Spam: Yes\n")), unwanted);
    assert_eq!(site.places()["two"], "Unwanted nosolicit-newsletter nosolicit-moved-unwanted");

    // A campaign with a receipt's words is a mailing. It stays unread.
    let receipt = site.place_of(SHOP, "Your receipt", NEWSLETTER);
    assert!(receipt.starts_with("Unwanted nosolicit-") && receipt.contains("chosen"), "{receipt}");

    assert_eq!(site.place_of("cold@sales.example", "four", ""), "INBOX");
    imap.relocate("four", "INBOX", "Newsletters");
    assert_eq!(site.place_of("cold@sales.example", "five", ""), "Newsletters nosolicit-chosen");

    assert_eq!(site.place_of("bob@example.com", "six", LIST), "Lists nosolicit-list");
    imap.relocate("six", "Lists", "INBOX");
    assert!(site.place_of("carol@example.com", "seven", LIST).starts_with("INBOX nosolicit-"));
    assert_eq!(site.place_of("bob@example.com", "eight", ""), "INBOX");

    let own_rules =
        "require \"fileinto\"; if header :is \"Subject\" \"nine\" { fileinto \"Lists\"; }";
    fs::write(site.dovecot.home("ann").join(".dovecot.sieve"), own_rules).unwrap();
    assert_eq!(site.place_of(SHOP, "nine", NEWSLETTER), "Lists");

    let chosen = [
        "unwanted hello@shop.example mailings",
        "newsletters cold@sales.example letters",
        "inbox list:talk.example.com posts",
    ];
    assert_eq!(listed(&site), chosen);
    let log = site.dovecot.log();
    let changes: Vec<_> =
        log.lines().filter_map(|it| Some(it.split_once("nosolicit: choice ")?.1)).collect();
    assert_eq!(changes.len(), 4, "{log}");
    assert!(changes[1].starts_with("made: unwanted hello@shop.example mailings"), "{log}");
    let home = site.dovecot.home("ann");
    let file = home.join("nosolicit-choices.txt").metadata().unwrap();
    assert_eq!((file.uid(), file.mode() & 0o777), (home.metadata().unwrap().uid(), 0o600));
    site.dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn choices_come_from_no_other_move() {
    let public = by_version(
        "namespace inbox {\ninbox = yes\nseparator = /\n}\nnamespace team {\ntype = public\n\
         separator = /\nprefix = Team.A/\nlocation = maildir:DIR/home/team\n}\n",
        "namespace inbox {\nseparator = /\n}\nnamespace team {\ntype = public\n\
         separator = /\nprefix = Team.A/\nmail_path = DIR/home/team\n}\n",
    );
    let (site, mut imap) = site_with_choices(public);
    site.place_of(SHOP, "offer", NEWSLETTER);
    for folder in ["Trash", "Junk", "Newsletters/Old", "Team.A/Unwanted", "TeamXA/Own"] {
        imap.command(&format!("CREATE {folder}"));
    }
    let way = ["Newsletters", "Trash", "INBOX", "Junk", "Newsletters", "Newsletters/Old", "INBOX"];
    for step in way.windows(2).chain(["INBOX", "Team.A/Unwanted", "Unwanted"].windows(2)) {
        imap.relocate("offer", step[0], step[1]);
    }
    site.place_of("spammer@shop.example", "junk", NEWSLETTER);
    imap.relocate("junk", "Newsletters", "Junk");
    imap.relocate("junk", "Junk", "Unwanted");
    let import = "From: old@shop.example\r\nSubject: import\r\n\r\n";
    imap.command(&format!("APPEND Unwanted {{{}+}}\r\n{import}", import.len()));
    site.place_of(READER, "note", "");
    imap.relocate("note", "INBOX", "Unwanted");
    site.place_of("bob@example.com", "letter", "");
    imap.relocate("letter", "INBOX", "Lists");
    assert_eq!(listed(&site), [""; 0]);

    imap.relocate("offer", "Unwanted", "TeamXA/Own");
    imap.relocate("offer", "TeamXA/Own", "Unwanted");
    assert_eq!(listed(&site), ["unwanted hello@shop.example mailings"]);
    site.dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn choices_hide_only_what_the_recipient_meant() {
    let (site, mut imap) = site_with_choices("");
    let cases = harness::read("tests/data/moves/expected.tsv");
    for case in cases.lines().filter(|line| !line.starts_with('#')) {
        let [name, place, expected] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let deliver = |step: &str| {
            site.deliver(&Mail::new(harness::read(&format!("tests/data/moves/{name}.{step}.eml"))));
            site.places().into_values().next().unwrap()
        };
        let empty =
            || site.dovecot.tool("doveadm", &["expunge", "-u", READER, "mailbox", "*", "all"]);
        let arrived = deliver("moved");
        let target = if place == "unwanted" { "Unwanted" } else { "Newsletters" };
        imap.relocate("", arrived.split(' ').next().unwrap(), target);
        empty();
        let later = deliver("later");
        let is_chosen = later.contains("nosolicit-chosen");
        assert_eq!(
            (later.starts_with(target), is_chosen),
            (expected != "-", expected != "-"),
            "{name}: {later}"
        );
        empty();
        let _ = fs::remove_file(site.dovecot.home("ann").join("nosolicit-choices.txt"));
    }
    site.dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn choices_are_undone_by_moving_back_even_through_trash() {
    let (site, mut imap) = site_with_choices(
        "namespace inbox {\ninbox = yes\nmailbox Bin {\nspecial_use = \\Junk\nauto = create\n}\n}\n",
    );
    imap.command("CREATE Trash");
    imap.command("CREATE Work");
    site.place_of("bea@firm.example", "letter", "User-Agent: Mutt\n");
    for (way, expected) in [
        (&["INBOX", "Unwanted"][..], &["unwanted bea@firm.example all person"][..]),
        (&["Unwanted", "Trash", "INBOX"], &[]),
        (&["INBOX", "Work", "Unwanted", "Trash"], &["unwanted bea@firm.example all person"]),
        (&["Trash", "Work"], &[]),
        (&["Work", "Unwanted", "Work"], &[]),
        (&["Work", "Bin", "Unwanted"], &[]),
    ] {
        way.windows(2).for_each(|step| imap.relocate("letter", step[0], step[1]));
        assert_eq!(listed(&site), expected, "{way:?}");
    }

    site.place_of(SHOP, "one", NEWSLETTER);
    site.place_of(SHOP, "two", NEWSLETTER);
    imap.relocate("two", "Newsletters", "INBOX");
    imap.relocate("one", "Newsletters", "Unwanted");
    imap.relocate("two", "INBOX", "Newsletters");
    assert_eq!(listed(&site), ["unwanted hello@shop.example mailings"]);
    imap.relocate("one", "Unwanted", "Newsletters");
    assert_eq!(listed(&site), ["newsletters hello@shop.example mailings"]);
    site.dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn choices_that_hang_double_no_mail() {
    let (site, _) = site_with_choices("");
    // The second recipient's program gets an input that never ends, and so waits as for a disk.
    let program = site.dovecot.file("sieve-execute/nosolicit-choices");
    let real = site.dovecot.file("nosolicit-choices");
    fs::rename(&program, &real).unwrap();
    let pipe = site.dovecot.home("bob").join("pipe");
    run(Command::new("mkfifo").args(["-m", "666"]).arg(&pipe));
    let script = format!(
        "#!/bin/sh\ncase $USER in bob*) /bin/cat >/dev/null; exec <>{};; esac\nexec {} \"$@\"\n",
        pipe.display(),
        real.display()
    );
    fs::write(&program, script).unwrap();
    fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();

    let to = ["ann", "bob", "carol"].map(|name| format!("{name}@example.org"));
    let fields =
        format!("From: {}<hello@shop.example>\nSubject: one\n{NEWSLETTER}", "=?=?=?".repeat(150));
    site.deliver(&Mail { to: to.to_vec(), ..Mail::new(fields) });
    for user in &to {
        let folders = || site.dovecot.tool("doveadm", &["fetch", "-u", user, "mailbox", "all"]);
        crate::eventually(user, "mailbox: Newsletters".to_owned(), || folders().trim().to_owned());
    }
    crate::eventually("the reason", true, || site.dovecot.log().contains("gave up after 3 s"));
    assert!(!site.dovecot.log().contains("Panic"));
}

#[test]
#[ignore = "needs real servers"]
fn choices_from_several_clients_at_once_all_count() {
    let (site, _) = site_with_choices("");
    for number in 0..24 {
        let fields =
            format!("From: s{number}@shop.example\nSubject: client{}-{number}\n", number % 4);
        site.deliver(&Mail::new(fields));
    }
    thread::scope(|scope| {
        for client in 0..4 {
            let mut imap = Imap::log_in(&site.dovecot, READER);
            scope.spawn(move || imap.relocate(&format!("client{client}"), "INBOX", "Unwanted"));
        }
    });
    assert_eq!(listed(&site).len(), 24);
}

#[test]
#[ignore = "needs real servers"]
fn choices_work_for_a_message_of_50_mb_and_for_dovecot_lda() {
    let (site, mut imap) = site_with_choices("");
    let body = format!("{}\n", "x".repeat(999)).repeat(50_000);
    let large = |subject| Mail::new(format!("From: {SHOP}\nSubject: {subject}\n\n{body}"));
    site.deliver_unfiltered(&large("first"));
    imap.relocate("first", "INBOX", "Newsletters");
    site.deliver_unfiltered(&large("second"));
    assert_eq!(site.places()["second"], "Newsletters nosolicit-chosen");
    site.dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn choices_that_fail_change_no_move_and_no_delivery() {
    let (site, mut imap) = site_with_choices("");
    let file = site.dovecot.home("ann").join("nosolicit-choices.txt");
    let assert_logs = |subject: &str, reason: &str, imap: &mut Imap| {
        assert_eq!(site.place_of(SHOP, subject, NEWSLETTER), "Newsletters nosolicit-newsletter");
        imap.relocate(subject, "Newsletters", "INBOX");
        for service in [" lmtp", " imap"] {
            crate::eventually(&format!("{service} to log {reason}"), true, || {
                site.dovecot.log().lines().any(|it| it.contains(service) && it.contains(reason))
            });
        }
    };
    fs::create_dir(&file).unwrap();
    assert_logs("one", "nosolicit-choices.txt: ", &mut imap);
    fs::remove_file(site.dovecot.file("sieve-execute/nosolicit-choices")).unwrap();
    assert_logs("two", "not found", &mut imap);

    assert!(site.dovecot.doctor().contains("fault choices The program "));
    site.dovecot.follow_doctor();
}
