//! The substitution expression in a record's regexp field (RFC 3402 section 3.2).

use regex::bytes::{Captures, Regex};

use super::{ere, reason::Flaw};
use crate::lookup::dns::Naptr;

const MAX_OUTPUT_LEN: usize = 2048;

/// `subst-expr = delim-char ere delim-char repl delim-char *flags`
#[derive(Debug)]
pub struct Substitution {
    /// The extended regular expression, as the record has it but for escaped delimiters.
    pub ere: Vec<u8>,
    /// The replacement's fixed text, and where in it each back-reference stands.
    text: Vec<u8>,
    references: Vec<(usize, u8)>,
    ignore_case: bool,
}

impl Substitution {
    pub fn parse(field: &[u8]) -> Result<Self, Flaw> {
        let (&delimiter, rest) = field.split_first().ok_or(Flaw::NoExpression)?;
        if delimiter.is_ascii_digit() || matches!(delimiter, b'i' | b'\\') {
            return Err(Flaw::Delimiter);
        }
        let mut bytes = rest.iter();
        let mut next = || bytes.next().copied().ok_or(Flaw::DelimiterCount);

        // An escaped delimiter stands for itself. If it is special in an ERE, it stays escaped.
        let mut ere = Vec::new();
        loop {
            match next()? {
                byte if byte == delimiter => break,
                b'\\' => match next()? {
                    byte if byte == delimiter && !b"^$.[()|*+?{".contains(&byte) => ere.push(byte),
                    byte => ere.extend([b'\\', byte]),
                },
                byte => ere.push(byte),
            }
        }

        // In the replacement, `\1` to `\9` are back-references.
        let mut text = Vec::with_capacity(rest.len());
        let mut references = Vec::new();
        loop {
            match next()? {
                byte if byte == delimiter => break,
                b'\\' => match next()? {
                    digit @ b'1'..=b'9' => references.push((text.len(), digit - b'0')),
                    byte if byte == delimiter || byte == b'\\' => text.push(byte),
                    byte => text.extend([b'\\', byte]),
                },
                byte => text.push(byte),
            }
        }

        let flags = bytes.as_slice();
        if flags.contains(&delimiter) {
            return Err(Flaw::DelimiterCount);
        }
        if !flags.iter().all(|flag| flag.eq_ignore_ascii_case(&b'i')) {
            return Err(Flaw::ExpressionFlags);
        }
        Ok(Self { ere, text, references, ignore_case: !flags.is_empty() })
    }

    /// The expression of a record that must be terminal and give a URI.
    pub fn of_uri_record(record: &Naptr) -> Result<Self, Flaw> {
        if !record.flags.eq_ignore_ascii_case(b"U") {
            return Err(Flaw::Flag { allowed: "\"U\"" });
        }
        if record.replacement.is_some() {
            return Err(Flaw::ReplacementSet);
        }
        Self::parse(&record.regexp)
    }

    /// Whether the expression is one of the usual ways to say "any input".
    pub fn matches_everything(&self) -> bool {
        matches!(&self.ere[..], b"" | b".*" | b"^.*$")
    }

    /// The output where the expression has no groups to refer to.
    pub fn into_fixed_output(self) -> Result<Vec<u8>, Flaw> {
        match self.references.first() {
            Some(&(_, group)) => Err(Flaw::MissingGroup(group)),
            None => Ok(self.text),
        }
    }

    /// The output for an input, or `None` if the expression does not match. The output is the
    /// expanded replacement alone: unlike in sed, unmatched input is not kept.
    pub fn apply(self, input: &str) -> Result<Option<Vec<u8>>, Flaw> {
        if self.matches_everything() {
            return self.into_fixed_output().map(Some);
        }
        let regex = self
            .compile(&self.ere, ere::Options { ignore_case: self.ignore_case, anchored: false })?;
        regex.captures(input.as_bytes()).map(|captures| self.expand(&captures)).transpose()
    }

    /// Compiles the expression or a part of it, which must have every group that is referred to.
    pub fn compile(&self, ere: &[u8], options: ere::Options) -> Result<Regex, Flaw> {
        let (regex, groups) = ere::compile(ere, options)?;
        match self.references.iter().find(|&&(_, group)| usize::from(group) > groups) {
            Some(&(_, group)) => Err(Flaw::MissingGroup(group)),
            None => Ok(regex),
        }
    }

    /// The replacement, with each back-reference filled in from a match.
    pub fn expand(&self, captures: &Captures<'_>) -> Result<Vec<u8>, Flaw> {
        let mut output = Vec::new();
        let mut copied = 0;
        for &(at, group) in &self.references {
            output.extend(&self.text[copied..at]);
            output.extend(
                captures
                    .name(&ere::group_name(group.into()))
                    .map_or(&[][..], |found| found.as_bytes()),
            );
            copied = at;
        }
        output.extend(&self.text[copied..]);
        if output.len() > MAX_OUTPUT_LEN { Err(Flaw::TooLarge) } else { Ok(output) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(field: &str, input: &str) -> Result<Option<String>, Flaw> {
        let output = Substitution::parse(field.as_bytes())?.apply(input)?;
        Ok(output.map(|bytes| String::from_utf8(bytes).unwrap()))
    }

    fn assert_outputs(cases: &[(&str, &str, Option<&str>)]) {
        for &(field, input, output) in cases {
            assert_eq!(apply(field, input), Ok(output.map(String::from)), "{field}");
        }
    }

    #[test]
    fn rfc_3402_syntax() {
        assert_outputs(&[
            (r"!(A(B(C)DE)(F)G)!\1 \2 \3 \4!", "ABCDEFG", Some("ABCDEFG BCDE C F")),
            (r"/(1)(2)(3)(4)(5)(6)(7)(8)(9)/\9\1\10/", "123456789", Some("9110")),
            (r"#^a\#b$#x\#y!\\#", "a#b", Some(r"x#y!\")),
            (r"|^a\|b$|x|", "a|b", Some("x")),
            (r"|^a\|b$|x|", "a", None),
            (r"d^a\d$d\dd", "ad", Some("d")),
            ("!^abc$!x!i", "ABC", Some("x")),
            ("!^abc$!x!", "ABC", None),
            ("!555!x!", "+12025550100", Some("x")),
            (r"!(a)|(b)!<\1>$2!", "b", Some("<>$2")),
        ]);
    }

    #[test]
    fn posix_wins_over_the_regex_crate() {
        assert_outputs(&[
            (r"!^\+(1|1202)(.*)$!\1-\2!", "+12025550100", Some("1202-5550100")),
            (r"!^\+((4)|(46))!\2/\3!", "+468", Some("/46")),
            (r"!^[\+]([[:digit:]]{2,3})!\1!", "+4689", Some("468")),
            (r"!^[\d]$!x!", "\\", Some("x")),
            (r"!^[\d]$!x!", "7", None),
            ("!^[]a-]+$!x!", "]-a", Some("x")),
            ("!^[a&&b[]+$!x!", "&[", Some("x")),
            ("!^[[.+.]]1)$!x!", "+1)", Some("x")),
            (r"!^(1*?)!\1!", "111", Some("111")),
            (r"!^(a){0}b!<\1>!", "b", Some("<>")),
        ]);
    }

    #[test]
    fn faults_are_named() {
        for (field, flaw) in [
            ("", Flaw::NoExpression),
            ("1a1b1", Flaw::Delimiter),
            ("!a!b", Flaw::DelimiterCount),
            ("!a!b!c!", Flaw::DelimiterCount),
            (r"!a!b\!", Flaw::DelimiterCount),
            ("!a!b!g", Flaw::ExpressionFlags),
            ("!^+46(.*)$!x!", Flaw::BarePlus),
            ("!^(+46)!x!", Flaw::BarePlus),
            (r"!^.*$!\1!", Flaw::MissingGroup(1)),
            (r"!(no match)!\2!", Flaw::MissingGroup(2)),
            ("!((a{255}){255}){255}!x!", Flaw::TooLarge),
        ] {
            assert_eq!(apply(field, "+46"), Err(flaw), "{field}");
        }
        for field in [
            r"!\d!x!",
            "!(?i)a!x!",
            "!(a!x!",
            "![a!x!",
            "![z-a]!x!",
            "!a{2,1}!x!",
            "![[:word:]]!x!",
        ] {
            assert!(matches!(apply(field, "a"), Err(Flaw::Syntax(_))), "{field}");
        }
    }

    #[test]
    fn an_expression_that_makes_backtrackers_hang_is_answered() {
        assert_eq!(apply("!^(a*)*(a|aa)+b$!x!", &"a".repeat(300)), Ok(None));
    }
}
