//! Values of any length, made of the pieces in the fuzzers' dictionary.

use std::fmt;

/// Pieces of up to this length are the signs at which readers stop.
const MAX_SIGN_LEN: usize = 2;

#[derive(Clone)]
pub enum Value {
    /// One text, again and again.
    Repeated(Vec<u8>),
    /// The first half repeats one text, and the second another.
    Halves { first: Vec<u8>, second: Vec<u8> },
    /// One encoded word whose content repeats a text.
    Word { opening: Vec<u8>, content: Vec<u8> },
}

impl Value {
    /// Up to `len` bytes of it, in whole pieces.
    pub fn bytes(&self, len: usize) -> Vec<u8> {
        let fill = |piece: &[u8], len: usize| piece.repeat(len / piece.len());
        match self {
            Self::Repeated(text) => fill(text, len),
            Self::Halves { first, second } => {
                [fill(first, len / 2), fill(second, len / 2)].concat()
            }
            Self::Word { opening, content } => {
                let room = len.saturating_sub(opening.len() + "?=".len());
                [&opening[..], &fill(content, room), b"?="].concat()
            }
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |text: &[u8]| format!("`{}`", text.escape_ascii());
        match self {
            Self::Repeated(text) => write!(f, "repeated {}", shown(text)),
            Self::Halves { first, second } => {
                write!(f, "repeated {} and then {}", shown(first), shown(second))
            }
            Self::Word { opening, content } => {
                write!(f, "repeated {} in the word {}", shown(content), shown(opening))
            }
        }
    }
}

pub fn of_one_piece() -> Vec<Value> {
    pieces().into_iter().map(Value::Repeated).collect()
}

/// Single pieces first, and then pairs, so that a search that runs out of time has tried the former.
pub fn all() -> Vec<Value> {
    let pieces: Vec<Vec<u8>> = pieces();
    let (mut words, mut pairs, mut halves) = (Vec::new(), Vec::new(), Vec::new());
    for (index, first) in pieces.iter().enumerate() {
        let opens_word = first.starts_with(b"=?") && first.ends_with(b"?") && first.len() > 2;
        for (other, second) in pieces.iter().enumerate().filter(|(other, _)| *other != index) {
            if opens_word {
                words.push(Value::Word { opening: first.clone(), content: second.clone() });
            }
            // In the other order, the repeated pair differs only at its ends.
            if other < index {
                pairs.push(Value::Repeated([&first[..], second].concat()));
            }
            if second.len() <= MAX_SIGN_LEN {
                halves.push(Value::Halves { first: first.clone(), second: second.clone() });
            }
        }
    }
    [of_one_piece(), words, pairs, halves].concat()
}

/// The dictionary's pieces as an MTA passes them on: without NUL, and with line breaks as folds.
fn pieces() -> Vec<Vec<u8>> {
    let dictionary: String = harness::read("tests/fuzz/words.dict");
    let quoted = dictionary.lines().filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
    let passed_on = |byte: u8| match byte {
        0 => Vec::new(),
        b'\n' => b"\n ".to_vec(),
        byte => vec![byte],
    };
    quoted.map(|text| unescaped(text).into_iter().flat_map(passed_on).collect()).collect()
}

/// libFuzzer's escapes are `\\`, `\"` and `\xNN`.
fn unescaped(text: &str) -> Vec<u8> {
    let Some((before, rest)) = text.split_once('\\') else {
        return text.into();
    };
    let (byte, rest) = match rest.strip_prefix('x') {
        Some(hex) => (u8::from_str_radix(&hex[..2], 16).unwrap(), &hex[2..]),
        None => (rest.as_bytes()[0], &rest[1..]),
    };
    [before.into(), vec![byte], unescaped(rest)].concat()
}
