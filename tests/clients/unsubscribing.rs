//! The whole way of a request to unsubscribe: signed mail through Postfix and Dovecot, a move,
//! `upkeep`, and the sender's web server.

use std::{fs, os::unix::fs::PermissionsExt};

use harness::{
    mail::Mail,
    unsubscribing::{Answer, Mailer, mailing},
};
use serde_json::Value;

use crate::{
    choices::listed,
    imap::Imap,
    mailbox::{Mailbox, Ran, assert_has},
    site::{MailSite, READER},
};

struct Scene {
    site: MailSite,
    imap: Imap,
    mailer: Mailer,
}

impl Scene {
    fn start() -> Self {
        let site = MailSite::start("", "");
        site.dovecot.set_up(&["--unsubscribe"]);
        let mut imap = Imap::log_in(&site.dovecot, READER);
        imap.command("CREATE Junk");
        Self { site, imap, mailer: Mailer::start() }
    }

    fn ann(&self) -> Mailbox<'_> {
        Mailbox { dovecot: &self.site.dovecot, user: READER }
    }

    /// Delivers a signed mailing, and moves it through these folders.
    fn receive(&mut self, name: &str, subject: &str, way: &[&str]) {
        let text =
            self.mailer.mailing(&format!("{name}@shop.example"), subject, &format!("/u/{name}"));
        self.site.deliver(&Mail::new(text));
        way.windows(2).for_each(|step| self.imap.relocate(subject, step[0], step[1]));
    }

    #[track_caller]
    fn upkeep(&self, wait: &str, flags: &str) -> String {
        self.try_upkeep(wait, flags).ok()
    }

    fn try_upkeep(&self, wait: &str, flags: &str) -> Ran {
        let file = self.site.dovecot.file("nosolicit.toml");
        fs::write(&file, format!("{}wait = '{wait}'\n", self.mailer.config())).unwrap();
        self.ann().run(&format!("upkeep -c {}{flags}", file.display()))
    }

    /// The folder and the flags of the message whose subject begins so.
    fn place_of(&self, subject: &str) -> String {
        let content = self.ann().content();
        content.into_iter().find(|line| line.contains(&format!(": {subject}"))).unwrap()
    }

    /// Makes each time in the ledger's requests earlier.
    fn let_pass(&self, seconds: u64) {
        let file = self.site.dovecot.home("ann").join("nosolicit-ledger.json");
        let mut ledger: Value = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
        for request in ledger["requests"].as_object_mut().unwrap().values_mut() {
            for key in ["moved", "first_failure", "last_failure"] {
                request[key] = request[key].as_u64().unwrap().saturating_sub(seconds).into();
            }
        }
        fs::write(file, ledger.to_string()).unwrap();
    }
}

const WAY: [&str; 2] = ["Newsletters", "Unsubscribe"];

#[test]
#[ignore = "needs real servers"]
fn dovecot_asks_each_sender_once_after_the_wait() {
    let mut scene = Scene::start();
    scene.receive("news", "one", &[]);
    scene.receive("news", "two", &WAY);
    scene.imap.relocate("one", "Newsletters", "Unsubscribe");
    scene.receive("slip", "three", &["Newsletters", "Unsubscribe", "Newsletters"]);
    let chosen = ["unwanted news@shop.example mailings", "newsletters slip@shop.example mailings"];
    assert_eq!(listed(&scene.site), chosen);
    assert_eq!(scene.upkeep("10m", ""), "ann@example.org: added 2 notes\n");

    scene.let_pass(600);
    assert_has(&scene.upkeep("10m", " --dry-run"), "would try to ask 1 sender to stop");
    assert_eq!(scene.mailer.web.connections(), 0);
    let log = scene.upkeep("10m", "");
    assert!(log.contains("to stop, moved 2 messages to Unwanted") && !log.contains("/u/"), "{log}");
    assert!(
        ["one", "two"]
            .iter()
            .all(|it| scene.place_of(it).starts_with(&format!("Unwanted: {it} $unsubscribed")))
    );
    assert_has(&scene.place_of("Mailings from news"), "\\Seen");
    let notes = scene.ann().texts("Choices");
    assert!(
        notes.contains("We cannot tell whether they will") && !notes.contains("/u/"),
        "{notes}"
    );

    scene.receive("news", "four", &["Unwanted", "Unsubscribe"]);
    scene.upkeep("0s", "");
    assert!(scene.place_of("four").starts_with("Unwanted"));
    assert_eq!(
        (scene.upkeep("0s", ""), scene.mailer.web.paths()),
        (String::new(), vec!["/u/news".into()])
    );
    scene.site.dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_asks_only_on_the_users_own_move_of_genuine_mail() {
    let mut scene = Scene::start();
    scene.receive("hidden", "one", &["Newsletters", "Unwanted"]);
    scene.receive("junk", "two", &["Newsletters", "Junk", "Unsubscribe"]);
    // Consent ends with the move out, even if the message then comes back by other means.
    scene.receive("cancelled", "three", &["Newsletters", "Unsubscribe", "Junk"]);
    scene.ann().doveadm("move", &["Unsubscribe", "mailbox", "Junk", "all"]);
    let import =
        scene.mailer.mailing("import@shop.example", "four", "/u/import").replace('\n', "\r\n");
    scene.imap.command(&format!(
        "APPEND Unsubscribe (nosolicit-moved-unwanted) {{{}+}}\r\n{import}",
        import.len()
    ));
    scene.site.deliver(&Mail::new(mailing(
        "unsigned@shop.example",
        "five",
        &scene.mailer.web.link("/u/by-hand"),
    )));
    scene.imap.relocate("five", "Newsletters", "Unsubscribe");

    scene.upkeep("0s", "");
    assert_eq!(
        scene.place_of("We could not"),
        "Choices: We could not ask junk@shop.example to stop"
    );
    scene.imap.relocate("two", "Unwanted", "Unsubscribe");
    scene.upkeep("0s", "");
    assert_eq!(scene.mailer.web.connections(), 0);
    for (subject, folder) in [
        ("two", "Unwanted"),
        ("three", "Unsubscribe"),
        ("four", "Unsubscribe"),
        ("five", "Unwanted"),
    ] {
        let place = scene.place_of(subject);
        assert!(place.starts_with(folder) && !place.contains("$unsubscribed"), "{place}");
    }
    for subject in [
        "Mailings from unsigned@shop.example go to Unwanted",
        "Mailings from junk@shop.example go to Unwanted",
    ] {
        assert_eq!(scene.place_of(subject), format!("Choices: {subject}"));
    }
    let notes = scene.ann().texts("Choices");
    assert!(notes.contains("/u/by-hand\n") && !notes.contains("/u/junk"), "{notes}");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_asks_no_sender_twice_if_the_home_cannot_be_written() {
    let mut scene = Scene::start();
    scene.mailer.web.set_answer(Answer::Status(405));
    scene.receive("news", "one", &WAY);
    let ledger = scene.site.dovecot.home("ann").join("nosolicit-ledger.json");
    fs::set_permissions(&ledger, fs::Permissions::from_mode(0o400)).unwrap();
    for _ in 0..2 {
        assert_has(&scene.try_upkeep("0s", "").err, "Permission denied");
    }
    fs::set_permissions(&ledger, fs::Permissions::from_mode(0o600)).unwrap();
    scene.upkeep("0s", "");
    assert_has(&scene.ann().texts("Choices"), "refused our request");
    assert_eq!((scene.mailer.web.paths().len(), scene.ann().count("Unwanted")), (1, 1));
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_tries_again_for_a_day_and_keeps_the_days_limit() {
    let mut scene = Scene::start();
    scene.mailer.web.set_answer(Answer::Status(503));
    scene.receive("down", "one", &WAY);
    assert_has(&scene.upkeep("0s", ""), "will try");
    assert_eq!(scene.upkeep("0s", ""), "");
    scene.let_pass(300);
    assert_has(&scene.upkeep("0s", ""), "will try");
    scene.let_pass(24 * 3600);
    assert_has(&scene.upkeep("0s", ""), "could not ask");
    assert_has(&scene.ann().texts("Choices"), "We tried for a day");
    assert_eq!((scene.mailer.web.paths().len(), scene.ann().count("Unsubscribe")), (3, 0));

    // Root's own count of the day's requests is raised to one below the limit.
    let folder = fs::read_dir(scene.site.dovecot.file("state/nosolicit"))
        .unwrap()
        .map(|it| it.unwrap().path());
    let file = folder.into_iter().find(|it| it.extension().unwrap() == "json").unwrap();
    let mut memory: Value = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
    memory["requests"] = vec![memory["requests"][2].clone(); 99].into();
    fs::write(file, memory.to_string()).unwrap();
    scene.mailer.web.set_answer(Answer::Status(302));
    scene.receive("a", "two", &WAY);
    scene.receive("b", "three", &WAY);
    scene.upkeep("0s", "");
    assert_eq!((scene.upkeep("0s", ""), scene.mailer.web.paths().len()), (String::new(), 4));
    assert_has(&scene.place_of("two"), "$unsubscribed");
    assert!(scene.place_of("three").starts_with("Unsubscribe"));
}
