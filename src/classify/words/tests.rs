//! The table is well formed, and subjects of each kind are told apart.

use super::*;

const TEXT: &str = include_str!("../words.txt");

const NOTHING: Words = Words { sure_code: false, code: false, receipt: false };
const SURE_CODE: Words = Words { sure_code: true, code: true, receipt: false };
const CODE: Words = Words { sure_code: false, code: true, receipt: false };
const RECEIPT: Words = Words { sure_code: false, code: false, receipt: true };

/// Checks the subjects in a text, which has a `|` or a line's end after each.
#[track_caller]
fn check(expected: Words, subjects: &str) {
    let found = subjects.split(['|', '\n']).map(|it| (it.trim(), find(&it.to_lowercase())));
    let wrong: Vec<(&str, Words)> = found.filter(|(_, words)| *words != expected).collect();
    assert!(wrong.is_empty(), "expected {expected:?}: {wrong:#?}");
}

#[test]
fn every_line_is_read() {
    let mut read = TABLE.phrases();
    for line in TEXT.lines() {
        assert!(line.chars().count() <= 100, "too long: {line}");
        if line.is_empty() || line.starts_with('#') || line.starts_with('[') {
            continue;
        }
        let phrases = line.split_once([':', '+']).map_or(line, |(_, phrases)| phrases);
        for phrase in phrases.split(',') {
            assert_eq!(read.next(), Some(phrase.trim()), "in the line: {line}");
        }
    }
    assert_eq!(read.next(), None);
}

#[test]
fn every_phrase_can_be_found() {
    let is_found = |phrase: &&str| {
        let subject = phrase.replace('*', "").replace('#', "481516").to_lowercase();
        TABLE.finds(phrase, &letters::of(&subject), !phrase.starts_with('*'))
    };
    let lost: Vec<&str> = TABLE.phrases().filter(|phrase| !is_found(phrase)).collect();
    assert!(lost.is_empty(), "these break the rules at the top of words.txt: {lost:?}");
}

#[test]
fn the_kinds_are_told_apart() {
    check(SURE_CODE, "Reset your password | Your verification code | Confirm your email address");
    check(CODE, "Acme login");
    check(RECEIPT, "Order confirmation");
    check(NOTHING, "Sign in and save | Your code for 20% off | [Unverified] Spring is here");
}
