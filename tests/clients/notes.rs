//! The folder Choices and `nosolicit upkeep`, on a real Dovecot.

use std::{fs, process::Command, thread};

use harness::{mail::Mail, manual, process::run};

use crate::{
    choices::{listed, site_with_choices},
    dovecot::{Dovecot, by_version},
    imap::Imap,
    mailbox::{Mailbox, assert_has, command, dovecot_with, ran, with_doveadm},
    sieve::NEWSLETTER,
    site::READER,
};

const MAILINGS: &str = "Choices: Mailings from hello@shop.example go to Unwanted \\Seen";
const PERSON: &str = "Choices: All mail from bea@firm.example goes to Unwanted";

fn notes(mailbox: Mailbox<'_>) -> Vec<String> {
    mailbox.content().into_iter().filter(|line| line.starts_with("Choices")).collect()
}

fn write_choices(dovecot: &Dovecot, name: &str, text: &str) {
    let file = dovecot.home(name).join("nosolicit-choices.txt");
    fs::write(&file, text).unwrap();
    run(Command::new("chown").arg("nobody:nogroup").arg(file));
}

#[test]
#[ignore = "needs real servers"]
fn choices_have_notes_that_take_them_back() {
    let (site, mut imap) = site_with_choices("");
    let ann = Mailbox { dovecot: &site.dovecot, user: READER };
    assert_eq!(ann.run("upkeep").ok(), "");
    site.place_of("hello@shop.example", "offer", NEWSLETTER);
    site.place_of("bea@firm.example", "letter", "User-Agent: Mutt\n");
    imap.relocate("offer", "Newsletters", "Unwanted");
    imap.relocate("letter", "INBOX", "Unwanted");
    assert_eq!(ann.run("upkeep --dry-run").ok(), "ann@example.org: would add 2 notes\n");
    assert_eq!(ann.run("upkeep").ok(), "ann@example.org: added 2 notes\n");
    assert_eq!(
        (ann.run("upkeep").ok(), notes(ann)),
        (String::new(), vec![PERSON.into(), MAILINGS.into()])
    );
    assert_has(&imap.command("LSUB \"\" *"), "Choices");
    assert_has(&ann.texts("Choices"), "still reach your inbox");

    // Tidying changes nothing, and the notes come back as read.
    imap.command("CREATE Trash");
    imap.relocate("All mail", "Choices", "Trash");
    imap.relocate("Mailings", "Choices", "Unwanted");
    ann.run("upkeep").ok();
    let both_read = [format!("{PERSON} \\Seen"), MAILINGS.into()];
    assert_eq!((listed(&site).len(), notes(ann)), (2, both_read.to_vec()));
    imap.command("RENAME Choices Mine");
    ann.run("upkeep").ok();
    assert_eq!((notes(ann), ann.count("Mine")), (both_read.to_vec(), 2));

    fs::remove_file(site.dovecot.home("ann").join("nosolicit-ledger.json")).unwrap();
    assert_eq!((ann.run("upkeep").ok(), notes(ann)), (String::new(), both_read.to_vec()));

    imap.relocate("All mail", "Choices", "INBOX");
    assert_eq!(listed(&site), ["unwanted hello@shop.example mailings"]);
    assert_eq!(ann.run("upkeep").ok(), "ann@example.org: removed 1 note\n");
    assert_eq!((ann.count("INBOX"), notes(ann)), (0, vec![MAILINGS.into()]));

    ann.run("choices set hello@shop.example inbox --stream mailings").ok();
    assert_eq!(notes(ann), ["Choices: Mailings from hello@shop.example go to the inbox \\Seen"]);
    // The note on the earlier choice no longer speaks for this one.
    ann.run("upkeep").ok();
    imap.relocate("Mailings", "Mine", "INBOX");
    assert_eq!(ann.run("upkeep").ok(), "ann@example.org: removed 1 note\n");
    assert_eq!(listed(&site), ["inbox hello@shop.example mailings"]);
    site.dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn choices_are_not_touched_by_mail_that_looks_like_a_note() {
    let (site, mut imap) = site_with_choices("");
    let ann = Mailbox { dovecot: &site.dovecot, user: READER };
    ann.run("choices set hello@shop.example unwanted --stream mailings").ok();
    let note = ann.texts("Choices").replacen("text:\n", "", 1);
    // A sender who has got hold of a real note sends it back, and a user imports a changed one.
    site.deliver(&Mail::new(note.clone()));
    imap.relocate("Mailings", "INBOX", "Choices");
    ann.save("Choices", &note.replace("Subject: Mailings", "Subject: Imported"));
    ann.save("Choices", "From: bea@firm.example\nSubject: Mine\n\nText.\n");
    assert_eq!((ann.run("upkeep").ok(), ann.count("Choices")), (String::new(), 4));
    imap.command("SELECT Choices");
    imap.command("MOVE 2:4 INBOX");
    assert_eq!((ann.run("upkeep").ok(), ann.count("INBOX")), (String::new(), 3));
    assert_eq!(listed(&site), ["unwanted hello@shop.example mailings"]);
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_upkeep_serves_every_mailbox_whatever_one_of_them_does() {
    let users = ["ann@example.org", "bob@example.org", "cy@example.org", "di@example.org"];
    let dovecot = dovecot_with(&users, "");
    assert_has(&ran(&mut command(&dovecot, "upkeep")).err, "run nosolicit setup");
    dovecot.set_up(&["--language", "de"]);
    let [ann, _, cy, _] = users.map(|user| Mailbox { dovecot: &dovecot, user });
    write_choices(&dovecot, "ann", "version 1\nnewsletters josé@shop.example\n");
    run(Command::new("mkfifo")
        .args(["-m", "666"])
        .arg(dovecot.home("bob").join("nosolicit-choices.txt")));
    write_choices(&dovecot, "cy", &(0..103).map(|n| format!("inbox {n}@x\n")).collect::<String>());

    let runs = thread::scope(|scope| {
        [0; 2]
            .map(|_| scope.spawn(|| ran(&mut command(&dovecot, "upkeep"))))
            .map(|it| it.join().unwrap())
    });
    assert_has(
        &runs.each_ref().map(|run| run.out.clone()).concat(),
        "cy@example.org: added 100 notes, left 3",
    );
    assert!(
        runs.iter().any(|run| run.status == 71 && run.err.contains("bob@example.org: cannot read"))
    );
    assert_eq!(
        notes(ann),
        ["Choices: Die meisten E-Mails von josé@shop.example landen in Newsletters"]
    );

    // A run that was killed can leave a note that the next one did not see yet.
    ann.doveadm("copy", &["Choices", "mailbox", "Choices"]);
    fs::write(dovecot.file("some"), "\u{feff}# Ours\r\n ann@example.org \r\n\r\ncy@example.org")
        .unwrap();
    let some = || {
        ran(&mut command(
            &dovecot,
            &format!("upkeep --users-from {}", dovecot.file("some").display()),
        ))
        .ok()
    };
    assert_has(&some(), "ann@example.org: removed 1 note");
    assert_eq!((some(), ann.count("Choices"), cy.count("Choices")), (String::new(), 1, 103));
    assert!(!dovecot.doctor().contains("warning upkeep"));

    // An idle run lists the users, their homes and their folders, and opens no mailbox by itself.
    fs::remove_file(dovecot.home("bob").join("nosolicit-choices.txt")).unwrap();
    let count = "echo >>\"$2.calls\"";
    assert_eq!(ran(&mut with_doveadm(&dovecot, command(&dovecot, "upkeep"), count)).ok(), "");
    assert_eq!(fs::read_to_string(dovecot.file("dovecot.conf.calls")).unwrap(), "\n\n\n");

    fs::remove_file(dovecot.home("cy").join("nosolicit-choices.txt")).unwrap();
    assert_eq!(some(), "cy@example.org: removed 103 notes\n");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_choices_are_carried_to_another_server_as_the_manual_says() {
    let (old, new) = (Dovecot::start(""), Dovecot::start(""));
    let [at_old, at_new] = [&old, &new].map(|dovecot| {
        dovecot.set_up(&[]);
        Mailbox { dovecot, user: READER }
    });
    at_old.run("choices set hello@shop.example unwanted --stream mailings").ok();
    run(Command::new("cp").arg("-a").arg(old.home("ann").join("Maildir")).arg(new.home("ann")));
    let commands = manual::block("docs/choices.md", "as_owner");
    for (dovecot, other) in [(&old, "on the new one"), (&new, "on the old server")] {
        let own =
            commands.lines().filter(|line| !line.contains(other)).collect::<Vec<_>>().join("\n");
        let doveadm = format!(
            "doveadm() {{ command doveadm -c {} \"$@\"; }}",
            dovecot.file("dovecot.conf").display()
        );
        run(Command::new("sh")
            .args(["-ec", &format!("{doveadm}\n{own}")])
            .current_dir(old.file("")));
    }
    assert_eq!(at_new.run("choices list").ok(), at_old.run("choices list").ok());
    assert_eq!((at_new.run("upkeep").ok(), notes(at_new)), (String::new(), vec![MAILINGS.into()]));
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_empties_unwanted_with_the_manuals_lines() {
    let lines = manual::block("docs/choices.md", "autoexpunge").replace("90d", "1s");
    let dovecot = Dovecot::start(&format!("namespace inbox {{\ninbox = yes\n}}\n{lines}"));
    dovecot.set_up(&[]);
    let ann = Mailbox { dovecot: &dovecot, user: READER };
    ["INBOX", "Unwanted"].iter().for_each(|folder| ann.save(folder, "Subject: old\n\nText.\n"));
    crate::eventually("what is left", vec!["INBOX: old".to_owned()], || {
        Imap::log_in(&dovecot, READER).command("LOGOUT");
        ann.content()
    });
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_upkeep_loses_no_choice_to_a_full_quota() {
    let dovecot = Dovecot::start(by_version(
        "mail_plugins = quota\nplugin {\nquota = count:User\nquota_vsizes = yes\nquota_rule = *:messages=2\n}\n",
        "mail_plugins {\nquota = yes\n}\nquota user {\nmessage_count = 2\n}\n",
    ));
    dovecot.set_up(&[]);
    let ann = Mailbox { dovecot: &dovecot, user: READER };
    ann.save("INBOX", "Subject: old\n\nText.\n");
    write_choices(&dovecot, "ann", "inbox a@x\ninbox b@x\n");
    let full = ann.run("upkeep");
    assert_eq!((full.status, full.out.as_str()), (71, "ann@example.org: added 1 note\n"));
    assert_has(&full.err, "Quota exceeded");
    ann.doveadm("expunge", &["mailbox", "INBOX", "all"]);
    ann.run("upkeep").ok();
    let expected =
        ["a@x", "b@x"].map(|it| format!("Choices: All mail from {it} goes to the inbox \\Seen"));
    assert_eq!(notes(ann), expected);
}
