//! Finds the address in RFC 822's syntax for one, which both MTAs also accept in an envelope.
//!
//! It reads once and keeps only the address, whatever the length. mail-parser takes quadratic time
//! on some values, and a limit on their length would let a long name hide an address from rules.

use super::mime;

/// One item of an address list, without its name, comments, route, quotes and spaces.
#[derive(Default)]
struct Item {
    text: String,
    /// It stood between `<` and `>`.
    in_brackets: bool,
    /// It has an `@` outside quotes.
    has_domain: bool,
    /// It has quotes, or is the last of several words. Without brackets or a domain, it is a name.
    is_like_a_name: bool,
    /// A space stands before its `@`, as in the name `Sale @ Shop`.
    has_loose_at: bool,
    /// A comment or a quoted string in it is never closed, and so took the rest of the text.
    is_cut_off: bool,
}

/// The address in the argument of MAIL or RCPT: `<Ann <"ann"(x)@y>>` gives `ann@y`.
pub fn in_envelope(argument: &str) -> String {
    next_item(&mut argument.chars(), true).map(|item| item.text).unwrap_or_default()
}

/// The first address of a field such as `From:`. A display name is never taken for one, even if it
/// lacks the quotes that it needs. If no item has a domain, a lone word such as `root` counts.
pub fn first_in_field(value: &str) -> Option<String> {
    let mut chars = value.chars();
    let (mut doubtful, mut lone_word) = (None, None);
    while let Some(item) = next_item(&mut chars, false) {
        if item.has_domain && (item.in_brackets || !item.has_loose_at) {
            return Some(item.text);
        }
        if item.is_cut_off
            && let Some(address) = last_in_brackets(value)
        {
            return Some(address);
        }
        if item.has_domain || item.in_brackets {
            doubtful.get_or_insert(item.text);
        } else if !item.is_like_a_name && !item.text.is_empty() {
            lone_word.get_or_insert(item.text);
        }
    }
    doubtful.or(lone_word)
}

/// The address after the last `<`, for a value such as `Sorry :( <ann@x>`.
fn last_in_brackets(value: &str) -> Option<String> {
    let (_, rest) = value.rsplit_once('<')?;
    next_item(&mut rest.chars(), true).filter(|item| item.has_domain).map(|item| item.text)
}

/// Reads up to the end of an item. Gives nothing at the end of the text.
fn next_item(chars: &mut std::str::Chars<'_>, in_brackets: bool) -> Option<Item> {
    if chars.as_str().is_empty() {
        return None;
    }
    let mut item = Item { text: String::with_capacity(64), in_brackets, ..Item::default() };
    let mut after_gap = false;
    loop {
        let rest = chars.as_str();
        let Some(c) = chars.next() else {
            break;
        };
        match c {
            // What came before was a name or, before a colon, a group's name or a source route.
            '<' => item.restart(true),
            ':' => item.restart(item.in_brackets),
            ',' if item.in_brackets && item.text.starts_with('@') => {}
            ',' | ';' if item.in_brackets && item.text.is_empty() => {}
            '>' | ',' | ';' => break,
            '(' => item.is_cut_off = !skip_comment(chars),
            ' ' | '\t' | '\r' | '\n' => {}
            _ => {
                if after_gap && !is_joint(c) && item.text.ends_with(|last| !is_joint(last)) {
                    item.begin_word();
                }
                item.has_loose_at |= after_gap && c == '@';
                match encoded_word_in(rest).filter(|_| !item.in_brackets) {
                    Some((word, after)) => {
                        item.text.push_str(word);
                        item.is_like_a_name = true;
                        *chars = after.chars();
                    }
                    None => item.push(c, chars),
                }
            }
        }
        after_gap = matches!(c, '(' | ' ' | '\t' | '\r' | '\n');
    }
    Some(item)
}

/// The encoded word with which a text begins, and what follows it. Mailers leave commas and the
/// like in such words unescaped.
fn encoded_word_in(text: &str) -> Option<(&str, &str)> {
    if !text.starts_with("=?") {
        return None;
    }
    text.split_at_checked(mime::leading_word_len(text.as_bytes())?)
}

impl Item {
    /// Forgets what has been read.
    fn restart(&mut self, in_brackets: bool) {
        let mut text = std::mem::take(&mut self.text);
        text.clear();
        *self = Self { text, in_brackets, ..Self::default() };
    }

    /// Deals with a word that follows another with only spaces or comments between them.
    fn begin_word(&mut self) {
        if self.in_brackets {
            // Sendmail reads <ann lee@x> as ann.lee@x. Postfix refuses it.
            self.text.push('.');
        } else {
            self.restart(false);
            self.is_like_a_name = true;
        }
    }

    /// Adds a character or, if it opens a quoted string or a domain literal, all of that.
    fn push(&mut self, c: char, chars: &mut std::str::Chars<'_>) {
        match c {
            '\\' => self.text.extend(chars.next()),
            // A stray quote must not swallow the address behind it.
            '"' if !chars.as_str().contains('"') => {}
            '"' => {
                self.is_like_a_name = true;
                self.is_cut_off = !self.push_quoted(chars);
            }
            '[' if self.text.ends_with('@') => {
                self.text.push('[');
                self.text.extend(chars.take_while(|&c| c != ']'));
                self.text.push(']');
            }
            _ => {
                self.has_domain |= c == '@';
                self.text.push(c);
            }
        }
    }

    /// Adds a quoted string whose opening quote has been read, and says whether it is closed.
    fn push_quoted(&mut self, chars: &mut std::str::Chars<'_>) -> bool {
        while let Some(c) = chars.next() {
            match c {
                '"' => return true,
                '\\' => self.text.extend(chars.next()),
                _ => self.text.push(c),
            }
        }
        false
    }
}

/// Whether a character joins the words on both its sides, whatever spaces stand around it.
fn is_joint(c: char) -> bool {
    matches!(c, '@' | '.' | '%' | '!' | '+')
}

/// Reads past the end of a comment whose `(` has been read, and says whether it is closed.
fn skip_comment(chars: &mut std::str::Chars<'_>) -> bool {
    let mut depth: usize = 1;
    while depth > 0 {
        match chars.next() {
            Some('(') => depth += 1,
            Some(')') => depth -= 1,
            Some('\\') => _ = chars.next(),
            Some(_) => {}
            None => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_display_name_is_never_the_address() {
        for value in [
            "ann@example.com",
            "Ann <ann@example.com>, bob@example.org",
            "bob@example.org <ann@example.com>",
            "\"bob@example.org\" <ann@example.com>",
            "\"<bob@example.org>, \\\"\" <ann@example.com>",
            "\"bob@example.org\", ann@example.com",
            "(bob@example.org (x)) ann@example.com (Bob <bob@example.org>)",
            "=?utf-8?q?bob=40example.org?=\n\t<ann@example.com>",
            "Lee, Ann <ann@example.com>",
            "Ann Lee ann@example.com",
            "\"Ann <ann@example.com>",
            "Sorry :( <ann@example.com>",
            "\"Shop\\\" <ann@example.com>",
            "<Shop> <ann@example.com>",
            "Sale @ Shop, Inc. <ann@example.com>",
            "=?utf-8?q?bob@example.org,_Inc?= <ann@example.com>",
            "=?utf-8?q?<bob@example.org>?= <ann@example.com>",
            "ann@example.com (Bob <bob@example.org>",
            "ann @ example.com",
            "Team: ann@example.com, bob@example.org;",
            "<@a.example,@b.example:ann@example.com>",
            "< \"ann\" @ example . com >",
            &format!("{} <ann@example.com>", "x ".repeat(100_000)),
            &format!("{} <ann@example.com>", "=?".repeat(500_000)),
        ] {
            assert_eq!(first_in_field(value).as_deref(), Some("ann@example.com"), "{value:.80}");
        }
        for value in ["", "\"ann@example.com\"", "Ann Lee", "undisclosed:;", "(ann@example.com)"] {
            assert_eq!(first_in_field(value), None, "{value}");
        }
    }

    #[test]
    fn an_address_may_lack_a_domain() {
        assert_eq!(first_in_field("root (Cron Daemon)").as_deref(), Some("root"));
        assert_eq!(first_in_field("Mail System <>").as_deref(), Some(""));
    }
}
