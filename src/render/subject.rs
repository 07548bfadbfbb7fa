//! A prefix on a subject: once, whatever the subject's encoding, and with its own bytes kept.

use crate::{
    classify::tags::{after_prefix, after_tag, is_space},
    message::{
        field::{Field, MAX_LINE_LEN},
        mime,
    },
    text::encoded_word::{self, MAX_ENCODED_LINE_LEN},
};

const SUBJECT: &str = "Subject";
const FOLD: &str = "\n ";

/// The most bytes in a reply mark.
const MAX_MARK_LEN: usize = 40;

/// How much of a subject is searched for the prefix. A subject can have a megabyte, and each rule's
/// prefix may be looked for.
const SEARCHED_LEN: usize = 4096;

/// What mail programs write before the subject of a reply or a forward, in lower case.
const REPLY_MARKS: [&[&str]; 28] = [
    &["re", "fw", "fwd", "forw"], // English, and most programs
    &["aw", "antw", "antwort", "wg", "wtr", "wtrlt"], // German
    &["doorst"],                  // Dutch, with "antw"
    &["rép", "rep", "réf", "ref", "tr"], // French
    &["rv", "res", "resp", "enc"], // Spanish, Portuguese
    &["r", "rif", "i"],           // Italian
    &["sv", "svar", "vs", "vb", "fs"], // Scandinavian, Icelandic
    &["vl", "vast", "ed"],        // Finnish, Estonian
    &["ats", "atb", "pārs"],      // Lithuanian, Latvian
    &["odp", "pd", "odg"],        // Polish, Czech, Slovene, Croatian
    &["vá", "válasz", "tov", "továbbítás"], // Hungarian
    &["răsp", "redir"],           // Romanian
    &["ynt", "yan", "ilt", "i\u{307}lt"], // Turkish; the last is "İLT"
    &["yml"],                     // Welsh, with "atb"
    &["απ", "σχετ", "πρθ", "προωθ"], // Greek
    &["отв", "ответ", "на", "ha", "пересл", "пересылка"], // Russian
    &["відп", "відповідь", "отг", "относно"], // Ukrainian, Bulgarian
    &["השב", "תשובה", "הועבר"],   // Hebrew
    &["رد", "إعادة توجيه"],       // Arabic
    &["پاسخ"],                    // Persian
    &["उत्तर", "अग्रेषित"],          // Hindi
    &["ตอบ", "ตอบกลับ", "ส่งต่อ"],   // Thai
    &["trả lời", "chuyển tiếp"],  // Vietnamese
    &["bls", "balas", "trs", "terusan"], // Indonesian
    &["回复", "答复", "转发"],    // Chinese, simplified
    &["回覆", "回復", "答覆", "答復", "轉寄", "轉發"], // Chinese, traditional
    &["返信", "転送", "ｒｅ", "ｆｗ"], // Japanese
    &["답장", "회신", "답변", "전달"], // Korean
];

/// The new value, or `None` if the subject already has the prefix.
pub fn with_prefix(prefix: &str, subject: &[u8]) -> Option<Vec<u8>> {
    let subject = subject.trim_ascii_start();
    let start = &subject[..subject.len().min(SEARCHED_LEN)];
    if mime::any_reading(start, |text| has_prefix(text, prefix.trim())) {
        return None;
    }
    let subject: Vec<u8> = subject.iter().copied().filter(|&byte| byte != b'\r').collect();
    let lead = if subject.is_empty() {
        of_prefix(prefix).value
    } else if prefix.is_ascii() {
        plain_lead(prefix, &subject)
    } else {
        encoded_lead(prefix, &subject)
    };
    Some([lead.as_bytes(), &subject].concat())
}

/// The field for a message that has no subject.
pub fn of_prefix(prefix: &str) -> Field {
    Field { name: SUBJECT.into(), value: encoded_word::field_value(SUBJECT, prefix.trim()) }
}

/// An ASCII prefix and what parts it from the subject: nothing, a space, or a fold if the line is full.
fn plain_lead(prefix: &str, subject: &[u8]) -> String {
    // An encoded word must be set off by white space, and two plain words must not run together.
    let needs_gap = mime::leading_word_len(subject).is_some()
        || prefix.ends_with(|c: char| c.is_ascii_alphanumeric());
    let gap = if needs_gap && !prefix.ends_with(' ') { " " } else { "" };

    let first_line = subject.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let max_len = if mime::has_word(first_line) { MAX_ENCODED_LINE_LEN } else { MAX_LINE_LEN };
    let len = SUBJECT.len() + ": ".len() + prefix.len() + gap.len() + first_line.len();
    if len <= max_len { [prefix, gap].concat() } else { [prefix.trim_end(), FOLD].concat() }
}

/// Any other prefix as encoded words, and a fold.
fn encoded_lead(prefix: &str, subject: &[u8]) -> String {
    // White space between two encoded words is not shown, so there the space goes inside ours.
    let gap = if mime::leading_word_len(subject).is_some() { " " } else { "" };
    encoded_word::encoded_value(SUBJECT, &[prefix.trim_end(), gap].concat()) + FOLD
}

/// Whether the prefix begins the subject, or follows only reply marks and others' tags.
fn has_prefix(subject: &str, prefix: &str) -> bool {
    let begins = |text: &str| after_prefix(text, prefix).is_some();
    let mut rest = subject;
    loop {
        // A tag such as `[Ref: 12]` looks like the start of `[Fwd: subject]`, so both are tried.
        let behind_tag = after_tag(rest);
        if begins(rest) || behind_tag.is_some_and(begins) {
            return true;
        }
        match after_reply_mark(rest).or(behind_tag) {
            Some(after) => rest = after.trim_start_matches(is_space),
            None => return false,
        }
    }
}

/// What follows a leading `Re:`, in any of its forms: `RE :`, `Re[2]:`, `Re^2:`, `Réf. :`, `回复：`,
/// Pegasus's `(Fwd)`, and the start of Netscape's `[Fwd: subject]`.
fn after_reply_mark(text: &str) -> Option<&str> {
    let (mark, rest) = match text.strip_prefix('(') {
        Some(text) => split_mark(text, &[')'])?,
        None => split_mark(text.strip_prefix('[').unwrap_or(text), &[':', '：', '︰'])?,
    };
    let is_counter = |c: char| c.is_ascii_digit() || "[]()^*-.".contains(c);
    let mark = mark.trim_start_matches(is_space);
    let mark = mark.trim_end_matches(|c| is_counter(c) || is_space(c)).to_lowercase();
    REPLY_MARKS.iter().any(|marks| marks.contains(&mark.as_str())).then_some(rest)
}

/// The text before and after the first of `ends`, if that is near enough to end a mark.
fn split_mark<'a>(text: &'a str, ends: &[char]) -> Option<(&'a str, &'a str)> {
    let mut near = text.char_indices().take_while(|(at, _)| *at <= MAX_MARK_LEN);
    let (at, end) = near.find(|(_, c)| ends.contains(c))?;
    Some((&text[..at], &text[at + end.len_utf8()..]))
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
        assert_eq!(with_prefix("[ADV] ", b"[Ref: 12] [ADV] Offer"), None);
        assert_eq!(shown("[ADV] ", "Offer [ADV]"), "[ADV] Offer [ADV]");
    }

    #[test]
    fn a_prefix_counts_only_within_the_first_4_kib() {
        let behind = |tags: usize| format!("{}[ADV] Offer", "⚠".repeat(tags)).into_bytes();
        assert_eq!(with_prefix("[ADV] ", &behind(1300)), None);
        for prefix in ["[ADV] ", "[광고] "] {
            let tagged = with_prefix(prefix, &behind(300_000)).unwrap();
            assert!(tagged.ends_with(&behind(300_000)));
            assert_eq!(with_prefix(prefix, &tagged), None, "tagged twice");
        }
    }

    #[test]
    fn a_prefix_behind_a_gateways_tag_counts() {
        let tags = "***SPAM*** |*****SPAM*****|*** SPAM (5.2) *** |{Spam?} |[EXT]: |(External) - |\
                    <<EXTERNAL>> |EXTERNAL: |External Email: |SPAM |++Spam++ |【外部】|⚠\u{fe0f} ";
        for tag in tags.split('|') {
            for prefix in ["[ADV] ", "Offer: ", "** ADV ** ", "[광고] "] {
                let subject = format!("{tag} Re: {tag} {prefix}Shoes");
                assert_eq!(with_prefix(prefix, subject.as_bytes()), None, "{subject}");
            }
        }
    }

    #[test]
    fn reply_marks_are_known_in_their_forms_and_languages() {
        let marks = "RE :|Re[2]:|Re(3):|Re^2:|Re2:|Antwort:|AW: WG:|TR\u{a0}:|Réf. :|回复：|答复:|轉寄︰|\
                     転送:|회신:|İLT:|ΣΧΕΤ:|Ответ:|\u{200f}השב:|إعادة توجيه:|Trả lời:|[Fwd:|(Fwd)";
        for mark in marks.split('|') {
            let subject = format!("{} [ADV] Offer", mark.repeat(12));
            assert_eq!(with_prefix("[ADV] ", subject.as_bytes()), None, "{mark}");
        }
    }

    #[test]
    fn a_phrase_with_a_colon_is_no_reply_mark() {
        for phrase in ["Sale:", "Reminder:", "Re your order:", "重要：", "10:", ":", "Re"] {
            let subject = format!("{phrase} [ADV] Offer");
            assert_eq!(shown("[ADV] ", &subject), format!("[ADV] {subject}"));
        }
    }

    #[test]
    fn a_line_with_an_encoded_word_is_folded_when_it_is_full() {
        let word = |len: usize| format!("=?utf-8?q?{}?=", "x".repeat(len));
        let tagged = |subject: &str| with_prefix("[ADV] ", subject.as_bytes()).unwrap();
        assert_eq!(tagged(&word(49)), format!("[ADV] {}", word(49)).as_bytes());
        assert_eq!(tagged(&word(50)), format!("[ADV]\n {}", word(50)).as_bytes());
    }
}
