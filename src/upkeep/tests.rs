use std::collections::{BTreeMap, BTreeSet};

use mail_parser::MessageParser;

use super::{
    note::Note,
    queue::due_at,
    texts::{LANGUAGES, Texts},
};
use crate::{
    choices::Choices,
    classify::Header,
    dovecot::{Folders, Site},
    home::{Outcome, Request, Secret},
    unsubscribe::{Reason, Report},
};

fn site() -> Site {
    let [newsletters, lists, unwanted, choices, unsubscribe] =
        ["Newsletters", "Lists", "Unwanted", "Choices", "Unsubscribe"]
            .map(|it| format!("INBOX.{it}"));
    Site {
        file: "dovecot.conf".into(),
        state_dir: "state".into(),
        folders: Folders { newsletters, lists, unwanted, choices, unsubscribe },
        learns: true,
        unsubscribes: true,
        language: "en".into(),
        postmaster: "postmaster@example.org".into(),
        can_list_users: true,
    }
}

fn note(line: &str, outcome: Option<&Outcome>) -> Note {
    let choice = Choices::parse(line.into()).unwrap().in_force().remove(0);
    Note::of_choice(&choice, outcome, &Texts::of("en"), &site().folders)
}

#[test]
fn every_language_has_every_text_with_the_same_names() {
    let names_by_key = |language: &str| -> BTreeMap<&str, BTreeSet<&str>> {
        let names =
            |text: &'static str| text.split('{').skip(1).map(|it| it.split('}').next().unwrap());
        Texts::of(language).0.into_iter().map(|(key, text)| (key, names(text).collect())).collect()
    };
    for (language, _) in LANGUAGES {
        assert_eq!(names_by_key(language), names_by_key("en"), "{language}");
        assert!(
            Texts::of(language)
                .get("from", &[])
                .bytes()
                .all(|it| it == b' ' || it.is_ascii_alphabetic())
        );
    }
    let used = regex::Regex::new(
        r#"(?:get\(|=> |\{ )"([a-z-]+\.[a-z-]+|from|since|asked|no[a-z-]+|take-back)""#,
    )
    .unwrap();
    let keys: Vec<_> =
        used.captures_iter(include_str!("note.rs")).map(|it| it[1].to_owned()).collect();
    assert!(keys.len() > 20);
    assert_eq!(keys.iter().find(|key| !names_by_key("en").contains_key(key.as_str())), None);
}

#[test]
fn the_subject_says_it_all_and_only_a_risky_choice_is_unread() {
    for (line, subject, is_urgent) in [
        ("unwanted a@x mailings", "Mailings from a@x go to Unwanted", false),
        ("unwanted a@x letters", "Letters from a@x go to Unwanted", true),
        ("unwanted a@x codes", "One-time codes and password resets from a@x go to Unwanted", true),
        ("lists a@x receipts", "Receipts from a@x go to Lists", true),
        ("inbox a@x receipts", "Receipts from a@x go to the inbox", false),
        ("unwanted a+*@x notices", "Notices from a+…@x go to Unwanted", false),
        ("unwanted list:l.x posts", "Posts to the list l.x go to Unwanted", false),
        ("unwanted a@x,via:list:l.x posts", "Posts from a@x through l.x go to Unwanted", true),
        ("newsletters @x", "Most mail from anyone at x goes to Newsletters", true),
        ("unwanted a@x all person", "All mail from a@x goes to Unwanted", true),
    ] {
        let note = note(line, None);
        assert_eq!((note.subject.as_str(), note.is_urgent), (subject, is_urgent));
        assert!(note.paragraphs.iter().all(|text| text.contains(' ')), "{:?}", note.paragraphs);
    }
}

#[test]
fn a_note_gives_a_link_only_if_we_could_not_ask_and_never_for_spam() {
    for (reason, has_link) in
        [(Reason::Unsigned, true), (Reason::Spam, false), (Reason::CarriersField, false)]
    {
        let report =
            Report { by_hand: Some("https://x/u".into()), ..Report::of_obstacle(reason, "") };
        let note =
            note("unwanted a@x mailings", Some(&Outcome { time: 0, had_choice: true, report }));
        assert!(note.is_urgent);
        assert_eq!(note.paragraphs.contains(&"https://x/u".to_owned()), has_link);
    }
}

#[test]
fn a_senders_text_stays_text_and_nobody_else_can_seal_a_note() {
    let (secret, long) = (Secret::new().unwrap(), "é".repeat(250));
    for sender in ["a@x", "=?utf-8?q?=0abcc=3a?=@x", "{to}@x", &format!("{long}@x,via:{long}@y")] {
        let note = note(&format!("unwanted {sender} mailings"), None);
        let text = note.message(&secret, &site(), "ann\nBcc: x", 0);
        assert!(text.lines().all(|line| line.len() <= 998) && !text.contains("Bcc"), "{text}");
        let message = MessageParser::new().parse(&text).unwrap();
        assert_eq!(message.subject(), Some(note.subject.as_str()));
        assert!(note.subject.contains(sender.split(',').next().unwrap()));
        assert!(message.body_text(0).unwrap().starts_with(&note.subject));

        let header = text.split("\n\n").next().unwrap().replace("\n\t", "\n ");
        assert_eq!(secret.seal_of(&Header::of(&header)), Some(note.seal.clone()));
        assert_eq!(Secret::new().unwrap().seal_of(&Header::of(&header)), None);
        for forged in [
            format!("Received: by mx\n{header}"),
            format!("Subject: Another\n{header}"),
            header.replace(&format!(": {}", note.seal.choice), ": 00"),
        ] {
            assert_eq!(secret.seal_of(&Header::of(&forged)), None, "{forged}");
        }
    }
}

#[test]
fn a_request_is_tried_less_and_less_often_for_a_day() {
    let (mut request, mut minutes) = (Request { moved: 0, ..Request::default() }, Vec::new());
    while minutes.last().is_none_or(|&last| last < 24 * 60) {
        request.last_failure = due_at(&request, 0);
        request.failures += 1;
        minutes.push(request.last_failure / 60);
    }
    assert_eq!(minutes, [0, 5, 15, 35, 75, 155, 315, 635, 1275, 1440]);
}
