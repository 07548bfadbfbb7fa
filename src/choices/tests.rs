use proptest::prelude::*;

use super::{list::Unusable, *};
use crate::{classify::Stream, invariants::tests::seeded, message::address::Address};

fn choices(text: impl Into<Vec<u8>>) -> Choices {
    Choices::parse(text.into()).unwrap()
}

fn choice(line: &str) -> Choice {
    choices(line).in_force().remove(0)
}

fn lines(choices: &Choices) -> Vec<String> {
    let line = |it: &Choice| it.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    choices.in_force().iter().map(line).collect()
}

#[test]
fn a_sender_is_read_as_people_write_it() {
    for text in [
        "News@Shop.example.",
        "\u{200b}news@shop.example ",
        "<news@shop.example>",
        "\"Shop, The\" <news@shop.example>",
        "MAILTO:news@shop.example",
    ] {
        assert_eq!(Sender::parse(text).unwrap().to_string(), "news@shop.example", "{text}");
    }
    for text in ["list:A.example", "<a.example>", "list:<a.example>"] {
        assert_eq!(Sender::parse(text).unwrap().to_string(), "list:a.example");
    }
    for text in ["alerts+*@x.example", "a@x,via:b@y", "a@x,via:list:b.example"] {
        assert_eq!(Sender::parse(&text.replace("a@", "A@")).unwrap().to_string(), text);
    }
    for text in
        ["", "shop.example", "news@", "@", "*@x", "a*@x", "a@x, b@y", "list:", "<>", "a@x,via:"]
    {
        assert!(Sender::parse(text).is_err(), "{text}");
    }
}

/// This text is format 1, which every later release must read.
#[test]
fn a_file_is_read_however_an_editor_saved_it() {
    let clean =
        "# Mine\nversion 1\nunwanted    josé@shop.example all\ninbox       list:a.example\n";
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [
        clean.into(),
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.trim_end().replace("    josé", "\tJOSE\u{301}").into_bytes(),
        utf16,
    ] {
        assert_eq!(choices(saved).to_bytes(), clean.replace("version 1", "version 2").as_bytes());
    }
}

/// This text is format 2, which every later release must read.
#[test]
fn format_2_has_streams_dates_and_a_switch() {
    let text = "version 2\nunwanted    a@x mailings 2026-03-02\nunwanted    b@x all person 2024-02-29\n\
                lists       c@x,via:list:d\nnewsletters alerts+*@x mailings implied\noff\n";
    let choices = choices(text);
    let reaches: Vec<Reach> = choices.in_force().iter().map(|it| it.reach).collect();
    assert_eq!(
        reaches,
        [Reach::Stream(Stream::Mailings), Reach::Person, Reach::Wide, Reach::Implied]
    );
    assert_eq!(choices.in_force()[0].date, Date::of_timestamp(1_772_409_600));
    assert!(choices.is_off());
    assert_eq!(choices.to_bytes(), text.as_bytes());
}

#[test]
fn a_damaged_line_is_named_and_kept() {
    let text =
        b"version 1\nspam a@x\ninbox b@x\ninbox \xff@x\nlists c@x 2026-02-30\nunwanted b@x\n";
    let mut choices = choices(text);
    assert_eq!(choices.damage().map(|(number, _)| number).collect::<Vec<_>>(), [2, 4, 5]);
    assert_eq!(lines(&choices), ["unwanted b@x"]);
    assert_eq!(choices.forget(&Sender::parse("b@x").unwrap(), |_| true), 2);
    assert_eq!(choices.to_bytes(), b"version 2\nspam a@x\ninbox \xff@x\nlists c@x 2026-02-30\n");
}

#[test]
fn a_choice_replaces_only_its_like() {
    let mut choices = choices("inbox a@x receipts\nunwanted a@x all\nlists a@x mailings\n");
    assert_eq!(lines(&choices), ["unwanted a@x all", "lists a@x mailings"]);
    choices.set(choice("newsletters a@x")).unwrap();
    choices.set(choice("unwanted a@x mailings 2026-01-01")).unwrap();
    choices.set(choice("unwanted a@x mailings 2026-01-02")).unwrap();
    let expected = ["inbox a@x receipts", "newsletters a@x", "unwanted a@x mailings 2026-01-01"];
    assert_eq!(lines(&choices), expected);
}

#[test]
fn another_version_or_another_kind_of_file_is_refused() {
    assert_eq!(Choices::parse("version 3\ninbox a@x\n".into()).err(), Some(Unusable::Version(3)));
    assert_eq!(Choices::parse("From: a@x\nSubject: Hi\n".into()).err(), Some(Unusable::Foreign));
}

#[test]
fn a_full_file_takes_changes_but_no_new_sender() {
    let mut choices = choices((0..100_000).map(|n| format!("inbox {n}@x\n")).collect::<String>());
    assert!(choices.set(choice("inbox new@x")).is_err());
    assert!(choices.set(choice("unwanted 7@x")).is_ok());
    assert_eq!(choices.in_force().len(), 100_000);
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn any_sender_comes_back_from_its_line(
        text in "[\"<]?([aA.:*%#+, \\\\\n\x1b\u{a0}\u{130}\u{301}\u{200b}\u{202e}<>@\"]|list:|mailto:|,via:){1,6}(a{600})?\"?@[xÜ. \\[\\]*\u{301}\u{202e}]{1,4}>?",
    ) {
        let address = Address::in_field(text.as_bytes(), "+");
        let writer = address.and_then(|it| Sender::of_address(&it));
        let list = Sender::of_list_id(&text);
        let pairs = writer.iter().flat_map(|writer| [Some(writer.via(writer)), list.as_ref().map(|it| writer.via(it))]);
        for sender in pairs.chain([writer.clone(), list.clone()]).flatten() {
            let made = Choice::new(sender, Place::Unwanted, Reach::Wide, None);
            let line = made.to_string();
            prop_assert_eq!(crate::text::escape::for_terminal(&line), line.as_str());
            prop_assert_eq!(choices(line).in_force(), [made]);
        }
    }
}
