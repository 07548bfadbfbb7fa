//! Finds the address in RFC 822's syntax for one, which both MTAs also accept in an envelope.
//!
//! It reads once and keeps only the address, whatever the length. mail-parser takes quadratic time
//! on some values, and a limit on their length would let a long name hide an address from rules.

/// One item of an address list, without its name, comments, route, quotes and blanks.
#[derive(Default)]
struct Item {
    text: String,
    /// It stood between `<` and `>`.
    in_brackets: bool,
    /// It has an `@` outside quotes.
    has_domain: bool,
    /// It has quotes, or is the last of several words. Without brackets or a domain, it is a name.
    is_like_a_name: bool,
}

/// The address in the argument of MAIL or RCPT: `<Ann <"ann"(x)@y>>` gives `ann@y`.
pub fn in_envelope(argument: &str) -> String {
    next_item(&mut argument.chars(), true).map(|item| item.text).unwrap_or_default()
}

/// The first address of a field such as `From:`. A display name is never taken for one. If no item
/// has a domain, a lone word such as `root` counts.
pub fn first_in_field(value: &str) -> Option<String> {
    let mut chars = value.chars();
    let mut lone_word = None;
    while let Some(item) = next_item(&mut chars, false) {
        if item.has_domain || item.in_brackets {
            return Some(item.text);
        }
        if lone_word.is_none() && !item.is_like_a_name && !item.text.is_empty() {
            lone_word = Some(item.text);
        }
    }
    lone_word
}

/// Reads up to the end of an item. Gives nothing at the end of the text.
fn next_item(chars: &mut std::str::Chars<'_>, in_brackets: bool) -> Option<Item> {
    if chars.as_str().is_empty() {
        return None;
    }
    let mut item = Item { text: String::with_capacity(64), in_brackets, ..Item::default() };
    let mut after_gap = false;
    while let Some(c) = chars.next() {
        match c {
            // What came before was a name or, before a colon, a group's name or a source route.
            '<' => item.restart(true),
            ':' => item.restart(item.in_brackets),
            ',' if item.in_brackets && item.text.starts_with('@') => {}
            ',' | ';' if item.in_brackets && item.text.is_empty() => {}
            '>' | ',' | ';' => break,
            '(' => skip_comment(chars),
            ' ' | '\t' | '\r' | '\n' => {}
            _ => {
                if after_gap && !is_joint(c) && item.text.ends_with(|last| !is_joint(last)) {
                    item.begin_word();
                }
                item.push(c, chars);
            }
        }
        after_gap = matches!(c, '(' | ' ' | '\t' | '\r' | '\n');
    }
    Some(item)
}

impl Item {
    /// Forgets what has been read.
    fn restart(&mut self, in_brackets: bool) {
        self.text.clear();
        (self.in_brackets, self.has_domain, self.is_like_a_name) = (in_brackets, false, false);
    }

    /// Deals with a word that follows another with only blanks or comments between them.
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
                while let Some(c) = chars.next().filter(|&c| c != '"') {
                    self.text.extend(if c == '\\' { chars.next() } else { Some(c) });
                }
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
}

/// Whether a character joins the words on both its sides, whatever blanks stand around it.
fn is_joint(c: char) -> bool {
    matches!(c, '@' | '.' | '%' | '!' | '+')
}

/// Reads past the end of a comment whose `(` has been read.
fn skip_comment(chars: &mut std::str::Chars<'_>) {
    let mut depth: usize = 1;
    while depth > 0 {
        match chars.next() {
            Some('(') => depth += 1,
            Some(')') => depth -= 1,
            Some('\\') => _ = chars.next(),
            Some(_) => {}
            None => return,
        }
    }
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
            "Team: ann@example.com, bob@example.org;",
            "<@a.example,@b.example:ann@example.com>",
            "< \"ann\" @ example . com >",
            &format!("{} <ann@example.com>", "x ".repeat(100_000)),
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
