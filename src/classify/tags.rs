//! The tags that gateways, lists and our own rules put before a subject.

use crate::text::escape;

/// The most bytes between a tag's two ends.
const MAX_TAG_LEN: usize = 100;

const BRACKETS: [(char, char); 8] = [
    ('[', ']'),
    ('(', ')'),
    ('{', '}'),
    ('<', '>'),
    ('«', '»'),
    ('【', '】'),
    ('［', '］'),
    ('（', '）'),
];

/// What stands on both sides of a tag such as `***SPAM***`.
const FENCES: [char; 9] = ['*', '#', '+', '=', '!', '~', '_', '-', '%'];

/// Words that are a tag without brackets, in lower case.
const WORDS: [&str; 16] = [
    "external",
    "ext",
    "extern",
    "externe",
    "externo",
    "esterno",
    "ekstern",
    "spam",
    "junk",
    "bulk",
    "adv",
    "caution",
    "possible",
    "suspected",
    "suspicious",
    "unverified",
];

/// Words that may follow those, as in `External Email:`.
const SECOND_WORDS: [&str; 6] = ["email", "e-mail", "mail", "message", "sender", "spam"];

/// The `subject_prefix` of each rule. Unlike another's tag, it can be any text.
#[derive(Debug, Default)]
pub struct OwnPrefixes {
    /// As the rules write them.
    written: Vec<String>,
    /// In the form in which subjects are searched, the longest first.
    folded: Vec<String>,
}

impl OwnPrefixes {
    pub fn new<'a>(prefixes: impl IntoIterator<Item = &'a str>) -> Self {
        let mut written: Vec<String> = prefixes.into_iter().map(|it| it.trim().into()).collect();
        written.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        written.dedup();
        Self { folded: written.iter().map(|prefix| folded(prefix)).collect(), written }
    }

    pub fn is_empty(&self) -> bool {
        self.written.is_empty()
    }

    /// What follows the first tag of a [`folded`] subject, be it ours or another's.
    pub(super) fn after_any_tag<'a>(&self, subject: &'a str) -> Option<&'a str> {
        let after_ours = self.folded.iter().find_map(|prefix| after_prefix(subject, prefix));
        after_ours.map(|rest| rest.trim_start_matches(is_space)).or_else(|| after_tag(subject))
    }

    /// What follows one of ours in a subject whose own bytes may be in any charset.
    pub(super) fn after_bytes<'a>(&self, subject: &'a [u8]) -> Option<&'a [u8]> {
        self.written.iter().find_map(|prefix| subject.strip_prefix(prefix.as_bytes()))
    }
}

/// A text as it is searched: in lower case, and with a space for the no-break space that French
/// puts before a colon.
pub(super) fn folded(text: &str) -> String {
    text.to_lowercase().replace('\u{a0}', " ")
}

/// What follows this prefix. It must end where a word does: "ADV" does not begin "ADVICE".
pub fn after_prefix<'a>(subject: &'a str, prefix: &str) -> Option<&'a str> {
    let rest = subject.strip_prefix(prefix)?;
    let ends_in_letter = prefix.ends_with(|c: char| c.is_ascii_alphanumeric());
    (!(ends_in_letter && rest.starts_with(char::is_alphanumeric))).then_some(rest)
}

/// What follows a leading tag: `[EXTERNAL]`, `{Spam?}`, `***SPAM***`, `External Email:` or `⚠`.
pub fn after_tag(subject: &str) -> Option<&str> {
    let rest = after_brackets(subject)
        .or_else(|| after_fences(subject))
        .or_else(|| after_words(subject))
        .or_else(|| subject.strip_prefix('⚠').map(|rest| rest.trim_start_matches('\u{fe0f}')))?;
    let rest = rest.trim_start_matches(is_space);
    Some(after_separator(rest).unwrap_or(rest).trim_start_matches(is_space))
}

fn after_brackets(text: &str) -> Option<&str> {
    let &(open, close) = BRACKETS.iter().find(|(open, _)| text.starts_with(*open))?;
    after_run_of(close, text.trim_start_matches(open))
}

fn after_fences(text: &str) -> Option<&str> {
    let fence = text.chars().next().filter(|first| FENCES.contains(first))?;
    after_run_of(fence, text.trim_start_matches(fence))
}

/// What follows the first run of `end`, if that is near enough to end a tag.
fn after_run_of(end: char, text: &str) -> Option<&str> {
    let mut near = text.char_indices().take_while(|&(at, _)| at <= MAX_TAG_LEN);
    let (at, _) = near.find(|&(_, c)| c == end)?;
    Some(text[at..].trim_start_matches(end))
}

fn after_words(text: &str) -> Option<&str> {
    let rest = after_one_of(&WORDS, text)?;
    // Without a separator, "mail" could be the start of the subject itself.
    let after_second = after_one_of(&SECOND_WORDS, rest.trim_start())
        .filter(|rest| after_separator(rest.trim_start()).is_some());
    after_second.or(Some(rest))
}

/// What follows a text's first word, if it is one of these in any case.
fn after_one_of<'a>(words: &[&str], text: &'a str) -> Option<&'a str> {
    words.iter().find_map(|known| {
        let (word, rest) = text.split_at_checked(known.len())?;
        (known.eq_ignore_ascii_case(word) && rest.starts_with([' ', ':', '|'])).then_some(rest)
    })
}

fn after_separator(text: &str) -> Option<&str> {
    [":", "：", "- ", "– ", "| "].iter().find_map(|separator| text.strip_prefix(separator))
}

/// White space, or a change of direction such as stands around a Hebrew or Arabic word.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || escape::is_active(c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_a_megabyte_of_tags_is_found() {
        let subject = "⚠".repeat(300_000) + "External Email: Extra";
        let rests: Vec<&str> =
            std::iter::successors(after_tag(&subject), |rest| after_tag(rest)).collect();
        assert_eq!((rests.len(), rests.last()), (300_001, Some(&"Extra")));
    }
}
