//! POSIX extended regular expressions, translated for the regex crate, which matches in linear
//! time. Nothing is passed through unread, so none of that crate's own syntax is reachable.

use std::{cmp::Reverse, fmt::Write};

use regex::bytes::{Regex, RegexBuilder};

use super::reason::Flaw;

/// The most bytes that a compiled expression may take. Published expressions need a few hundred.
const SIZE_LIMIT: usize = 64 * 1024;
/// The highest count in `{m,n}`, which is POSIX's `RE_DUP_MAX`.
const MAX_REPEAT: usize = 255;
const CLASSES: [&str; 12] = [
    "alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space",
    "upper", "xdigit",
];

#[derive(Clone, Copy)]
pub struct Options {
    pub ignore_case: bool,
    pub anchored: bool,
}

/// Compiles an ERE and counts its groups. The translation reorders alternatives, which changes the
/// groups' numbers, so each is found by its [`group_name`].
pub fn compile(ere: &[u8], options: Options) -> Result<(Regex, usize), Flaw> {
    let mut parser = Parser { rest: ere, groups: 0 };
    let pattern = parser.alternatives(false)?.pattern;
    let pattern = if options.anchored { format!("^(?:{pattern})$") } else { pattern };
    RegexBuilder::new(&pattern)
        .unicode(false)
        .dot_matches_new_line(true)
        .case_insensitive(options.ignore_case)
        .size_limit(SIZE_LIMIT)
        .dfa_size_limit(SIZE_LIMIT)
        .build()
        .map(|regex| (regex, parser.groups))
        .map_err(|_| Flaw::TooLarge)
}

pub fn group_name(number: usize) -> String {
    format!("g{number}")
}

/// A part of an expression, in the syntax of the regex crate.
struct Fragment {
    pattern: String,
    /// The longest text that it can match; `usize::MAX` if there is no bound.
    longest: usize,
}

impl Fragment {
    fn new(pattern: impl Into<String>, longest: usize) -> Self {
        Self { pattern: pattern.into(), longest }
    }

    fn literal(byte: u8) -> Self {
        Self::new(format!("\\x{byte:02x}"), 1)
    }
}

/// A recursive-descent parser. Its depth is bounded, as a NAPTR field holds at most 255 bytes.
struct Parser<'a> {
    rest: &'a [u8],
    groups: usize,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    /// Takes `prefix` if it comes next, and says whether it did.
    fn eat(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(prefix.as_bytes()) else { return false };
        self.rest = rest;
        true
    }

    /// Takes the text before `end`, and `end` with it.
    fn until(&mut self, end: &str) -> Option<&'a [u8]> {
        let at = memchr::memmem::find(self.rest, end.as_bytes())?;
        let text = &self.rest[..at];
        self.rest = &self.rest[at + end.len()..];
        Some(text)
    }

    fn alternatives(&mut self, in_group: bool) -> Result<Fragment, Flaw> {
        let mut branches = vec![self.branch(in_group)?];
        while self.eat("|") {
            branches.push(self.branch(in_group)?);
        }
        // POSIX takes the longest alternative that matches, and the regex crate the first.
        branches.sort_by_key(|branch| Reverse(branch.longest));
        let patterns: Vec<&str> = branches.iter().map(|branch| branch.pattern.as_str()).collect();
        Ok(Fragment::new(patterns.join("|"), branches[0].longest))
    }

    fn branch(&mut self, in_group: bool) -> Result<Fragment, Flaw> {
        let mut branch = Fragment::new("", 0);
        while let Some(&byte) = self.rest.first() {
            if byte == b'|' || (byte == b')' && in_group) {
                break;
            }
            self.next();
            let mut piece = self.atom(byte)?;
            // An anchor cannot be repeated. A quantifier after one is left for `atom` to refuse.
            while !matches!(byte, b'^' | b'$')
                && let Some((quantifier, most)) = self.quantifier()?
            {
                piece = Fragment::new(
                    format!("(?:{}){quantifier}", piece.pattern),
                    piece.longest.saturating_mul(most),
                );
            }
            branch.pattern.push_str(&piece.pattern);
            branch.longest = branch.longest.saturating_add(piece.longest);
        }
        Ok(branch)
    }

    fn atom(&mut self, byte: u8) -> Result<Fragment, Flaw> {
        match byte {
            b'^' => Ok(Fragment::new("^", 0)),
            b'$' => Ok(Fragment::new("$", 0)),
            b'.' => Ok(Fragment::new(".", 1)),
            b'[' => self.bracket(),
            b'(' => {
                self.groups += 1;
                let name = group_name(self.groups);
                let inner = self.alternatives(true)?;
                if !self.eat(")") {
                    return Err(Flaw::Syntax("a ( is not closed"));
                }
                Ok(Fragment::new(format!("(?P<{name}>{})", inner.pattern), inner.longest))
            }
            b'+' => Err(Flaw::BarePlus),
            b'*' | b'?' | b'{' => Err(Flaw::Syntax("a repetition has nothing to repeat")),
            b'\\' => match self.next() {
                Some(escaped) if !escaped.is_ascii_alphanumeric() => Ok(Fragment::literal(escaped)),
                _ => Err(Flaw::Syntax("a backslash stands before a letter, a digit or nothing")),
            },
            _ => Ok(Fragment::literal(byte)),
        }
    }

    /// A quantifier and the most repetitions that it allows.
    fn quantifier(&mut self) -> Result<Option<(String, usize)>, Flaw> {
        for (symbol, most) in [("*", usize::MAX), ("+", usize::MAX), ("?", 1)] {
            if self.eat(symbol) {
                return Ok(Some((symbol.to_owned(), most)));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let interval = self.until("}").and_then(|text| interval(str::from_utf8(text).ok()?));
        interval.map(Some).ok_or(Flaw::Syntax("a { } is not a count or a range up to 255"))
    }

    /// A bracket expression, after its `[`. In it a backslash is an ordinary character, and so is
    /// a leading `]`.
    fn bracket(&mut self) -> Result<Fragment, Flaw> {
        let mut class = String::from(if self.eat("^") { "[^" } else { "[" });
        let mut is_first = true;
        while is_first || !self.eat("]") {
            is_first = false;
            if self.eat("[:") {
                let name = self
                    .until(":]")
                    .and_then(|name| CLASSES.iter().find(|known| known.as_bytes() == name));
                let _ =
                    write!(class, "[:{}:]", name.ok_or(Flaw::Syntax("unknown character class"))?);
                continue;
            }
            let low = self.bracket_character()?;
            let is_range = !self.rest.starts_with(b"-]") && self.eat("-");
            let high = if is_range { self.bracket_character()? } else { low };
            if high < low {
                return Err(Flaw::Syntax("a range runs backwards"));
            }
            let _ = write!(class, "\\x{low:02x}-\\x{high:02x}");
        }
        Ok(Fragment::new(class + "]", 1))
    }

    fn bracket_character(&mut self) -> Result<u8, Flaw> {
        for (open, close) in [("[.", ".]"), ("[=", "=]")] {
            if self.eat(open) {
                return match self.until(close) {
                    Some(&[byte]) => Ok(byte),
                    _ => Err(Flaw::Syntax("a collating element is not one character")),
                };
            }
        }
        self.next().ok_or(Flaw::Syntax("a [ is not closed"))
    }
}

/// The quantifier for the text between `{` and `}`, and the most repetitions that it allows. The
/// text is `m`, `m,` or `m,n`, or `,n` as the GNU C library has it.
fn interval(text: &str) -> Option<(String, usize)> {
    let count = |digits: &str| -> Option<usize> {
        let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse().ok().filter(|&count| is_number && count <= MAX_REPEAT)
    };
    let (least, most) = match text.split_once(',') {
        None => (count(text)?, count(text)?),
        Some((least, "")) => return Some((format!("{{{},}}", count(least)?), usize::MAX)),
        Some(("", most)) => (0, count(most)?),
        Some((least, most)) => (count(least)?, count(most)?),
    };
    (least <= most).then(|| (format!("{{{least},{most}}}"), most))
}
