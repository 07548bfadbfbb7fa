//! The words of `SOLICIT=` parameters in the comments of a `Received:` field (RFC 3865 section
//! 2.6). One pass and no recursion, whatever the nesting.

const PARAMETER: &[u8] = b"SOLICIT=";

/// Visits each word. A comment that is never closed runs to the end of the field.
pub fn for_each_word(value: &[u8], mut visit: impl FnMut(&[u8])) {
    if !mentions_parameter(value) {
        return;
    }
    let mut depth: usize = 0;
    let mut at_boundary = false;
    let mut quotes_can_close = true;
    let mut rest = value;
    while let Some((&byte, after)) = rest.split_first() {
        if depth > 0
            && at_boundary
            && let Some(list) = strip_parameter(rest)
        {
            rest = read_list(list, &mut visit);
            continue;
        }
        rest = after;
        at_boundary = is_delimiter(byte);
        match byte {
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            b'\\' => rest = rest.get(1..).unwrap_or_default(),
            // A bracket in a quoted local part opens no comment. A stray quote, as in a client's
            // HELO name, must not hide the comments after it.
            b'"' if depth == 0 && quotes_can_close => match after_quoted_string(rest) {
                Some(after @ [b'@' | b'.', ..]) => rest = after,
                Some(_) => {}
                None => quotes_can_close = false,
            },
            _ => {}
        }
        if !at_boundary {
            // Nothing can happen before the word ends.
            let is_special = |byte: &u8| is_delimiter(*byte) || matches!(byte, b'\\' | b'"');
            rest = &rest[rest.iter().position(is_special).unwrap_or(rest.len())..];
        }
    }
}

/// Whether `SOLICIT=` stands anywhere in the value. This quick search rules out nearly every field.
fn mentions_parameter(value: &[u8]) -> bool {
    memchr::memchr_iter(b'=', value)
        .filter_map(|equals| (equals + 1).checked_sub(PARAMETER.len()))
        .any(|start| strip_parameter(&value[start..]).is_some())
}

fn strip_parameter(text: &[u8]) -> Option<&[u8]> {
    let (name, rest) = text.split_at_checked(PARAMETER.len())?;
    name.eq_ignore_ascii_case(PARAMETER).then_some(rest)
}

fn is_delimiter(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b',' | b';')
}

/// `word *("," [FWS] word)`. Returns what follows the list.
fn read_list<'a>(mut rest: &'a [u8], visit: &mut impl FnMut(&[u8])) -> &'a [u8] {
    loop {
        let mut end = 0;
        while let Some(&byte) = rest.get(end).filter(|&&byte| !is_delimiter(byte)) {
            end += if byte == b'\\' { 2 } else { 1 };
        }
        let (word, after) = rest.split_at(end.min(rest.len()));
        if !word.is_empty() {
            visit(word);
        }
        let Some(next) = after.strip_prefix(b",").map(<[u8]>::trim_ascii_start) else {
            return after;
        };
        rest = strip_parameter(next).unwrap_or(next);
    }
}

fn after_quoted_string(text: &[u8]) -> Option<&[u8]> {
    let mut bytes = text.iter();
    loop {
        match bytes.next()? {
            b'"' => return Some(bytes.as_slice()),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(value: &str) -> String {
        let mut words = Vec::new();
        for_each_word(value.as_bytes(), |word| {
            words.push(String::from_utf8_lossy(word).into_owned())
        });
        words.join("|")
    }

    #[test]
    fn parameters_in_comments_count() {
        for (value, expected) in [
            (
                "by foo with\n ESMTP (SOLICIT=net.example:ADV,org.example:ADV:ADLT) ;",
                "net.example:ADV|org.example:ADV:ADLT",
            ),
            ("by x (a (b solicit=a,\n\tb c))", "a|b"),
            ("(SOLICIT=a)(x;SOLICIT=b, SOLICIT=c)", "a|b|c"),
            ("))) (SOLICIT=a,,b,)", "a|b"),
            ("from x\" (SOLICIT=a)", "a"),
            ("from x\" (SOLICIT=a) for <\"q\"@example.com>", "a"),
            ("(\\) SOLICIT=a", "a"),
            ("(SOLICIT=a\\) SOLICIT=b)", "a\\)|b"),
        ] {
            assert_eq!(words(value), expected, "{value:?}");
        }
    }

    #[test]
    fn look_alikes_do_not() {
        for value in [
            "by x SOLICIT=a (b)",
            "(b) SOLICIT=a",
            "(NOSOLICIT=a X-SOLICIT=b x=SOLICIT=c)",
            "for <\"(SOLICIT=a)\"@example.com>",
            "\\(SOLICIT=a)",
            "(SOLICIT= a)",
        ] {
            assert_eq!(words(value), "", "{value:?}");
        }
    }

    #[test]
    fn any_depth_is_read() {
        assert_eq!(words(&format!("{}SOLICIT=a", "(".repeat(500_000))), "a");
    }
}
