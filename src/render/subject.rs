//! A prefix on a subject: once, whatever the subject's encoding, and with its own bytes kept.

use crate::{
    message::{
        field::{Field, MAX_LINE_LEN},
        mime,
    },
    text::encoded_word,
};

/// How many of `Re:`, `Fwd:` and `[list]` may stand before a prefix that is already there.
const MAX_LEADING_MARKS: usize = 8;
const MAX_MARK_LEN: usize = 40;

/// The new value, or `None` if the subject already has the prefix.
pub fn with_prefix(prefix: &str, subject: &[u8]) -> Option<Vec<u8>> {
    let subject = subject.trim_ascii_start();
    if mime::any_reading(subject, |text| has_tag(text, prefix.trim())) {
        return None;
    }
    let starts_encoded = subject.starts_with(b"=?");
    let mut value = if subject.is_empty() && prefix.is_ascii() {
        prefix.trim_end().to_owned()
    } else if prefix.is_ascii() {
        // An encoded word must be set off by white space, and two words must not run together.
        let needs_gap = starts_encoded || prefix.ends_with(|c: char| c.is_ascii_alphanumeric());
        let gap = if needs_gap && !prefix.ends_with(' ') { " " } else { "" };
        format!("{prefix}{gap}")
    } else if starts_encoded {
        // White space between two encoded words is not shown, so it goes inside.
        encoded_word::encoded_words(&format!("{} ", prefix.trim_end())) + "\n "
    } else {
        encoded_word::encoded_words(prefix.trim_end()) + if subject.is_empty() { "" } else { "\n " }
    };
    let first_line = subject.iter().take_while(|&&byte| byte != b'\n').count();
    if !value.ends_with("\n ") && "Subject: ".len() + value.len() + first_line > MAX_LINE_LEN {
        value = format!("{}\n ", value.trim_end());
    }
    Some(value.bytes().chain(subject.iter().copied().filter(|&byte| byte != b'\r')).collect())
}

/// The field for a message that has no subject.
pub fn of_prefix(prefix: &str) -> Field {
    Field { name: "Subject".into(), value: encoded_word::header_text(prefix.trim()) }
}

fn has_tag(subject: &str, tag: &str) -> bool {
    let starts_with_tag = |text: &str| {
        // "ADV" does not tag "ADVICE".
        text.strip_prefix(tag).is_some_and(|rest| {
            !(tag.ends_with(|c: char| c.is_ascii_alphanumeric())
                && rest.starts_with(char::is_alphanumeric))
        })
    };
    std::iter::successors(Some(subject.trim_start()), |text| after_mark(text))
        .take(MAX_LEADING_MARKS + 1)
        .any(starts_with_tag)
}

/// What follows a leading `Re:` or `[list]`.
fn after_mark(text: &str) -> Option<&str> {
    let (mark, rest) = text.split_once(if text.starts_with('[') { ']' } else { ':' })?;
    let is_reply_mark = mark.chars().count() <= 4 && mark.chars().all(char::is_alphabetic);
    (is_reply_mark || (mark.starts_with('[') && mark.len() <= MAX_MARK_LEN))
        .then(|| rest.trim_start())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(prefix: &str, subject: &str) -> String {
        let tagged = with_prefix(prefix, subject.as_bytes()).unwrap();
        assert_eq!(with_prefix(prefix, &tagged), None, "tagged twice");
        assert!(tagged.split(|&byte| byte == b'\n').all(|line| line.len() <= MAX_LINE_LEN));
        String::from_utf8(mime::decode(&tagged).into_owned()).unwrap()
    }

    #[test]
    fn the_reader_sees_the_prefix_and_then_the_subject() {
        assert_eq!(shown("[ADV] ", ""), "[ADV]");
        assert_eq!(shown("[광고] ", ""), "[광고]");
        assert_eq!(shown("[광고] ", "Offer"), "[광고] Offer");
        assert_eq!(shown("[광고] ", "=?utf-8?q?Caf=C3=A9?="), "[광고] Café");
        assert_eq!(shown("[ADV]", "=?utf-8?q?Caf=C3=A9?="), "[ADV] Café");
        assert_eq!(shown("ADV ", "ADVICE"), "ADV ADVICE");
        assert_eq!(shown("ADV", "ICE"), "ADV ICE");
        assert_eq!(shown("[ADV] ", &"x".repeat(989)), format!("[ADV] {}", "x".repeat(989)));
    }

    #[test]
    fn a_prefix_behind_reply_marks_counts_but_not_one_further_on() {
        assert_eq!(with_prefix("[ADV] ", b"Re: [list] Fwd: [ADV] Offer"), None);
        assert_eq!(shown("[ADV] ", "Offer [ADV]"), "[ADV] Offer [ADV]");
    }
}
