//! The tests' zone, and enough of a zone-file reader for the mock server to hold it too.

use std::{collections::HashMap, fmt::Write};

pub const CNAME: u16 = 5;
pub const NAPTR: u16 = 35;

/// By absolute name in lower case: each record's type and its data in wire form.
pub type Zone = HashMap<String, Vec<(u16, Vec<u8>)>>;

pub fn text() -> String {
    let mut text =
        [include_str!("../../data/root.zone"), include_str!("../../data/more.zone")].concat();
    // Too much for UDP, with the best record last.
    for order in (1..40).rev() {
        let page = if order == 1 { "best".to_owned() } else { "x".repeat(150) };
        writeln!(
            text,
            r#"big.example.org. NAPTR {order} 1 "U" "no-solicit" "!!https://example.org/{page}!" ."#
        )
        .unwrap();
    }
    // Too much for UDP as well, with an odd flag among the records.
    for order in 1..13 {
        let (flag, page) =
            if order == 1 { ("*", "odd".to_owned()) } else { ("U", order.to_string()) };
        let padding = if order > 2 { "x".repeat(100) } else { String::new() };
        writeln!(
            text,
            r#"bigodd.example.org. NAPTR {order} 1 "{flag}" "no-solicit" "!!https://example.org/{page}{padding}!" ."#
        )
        .unwrap();
    }
    // `aN` is N CNAMEs away from a record.
    text += "$ORIGIN example.org.\na1 CNAME ranked\n";
    (2..=40).for_each(|n| writeln!(text, "a{n} CNAME a{}", n - 1).unwrap());
    // `crowdN@` has N contacts.
    for (count, n) in [16, 200].into_iter().flat_map(|count| (0..count).map(move |n| (count, n))) {
        writeln!(text, r#"crowd{count} NAPTR {n} 1 "U" "sip+M2U" "!.*!sip:{n}@example.org!" ."#)
            .unwrap();
    }
    // `hidden@` has 16 contacts too, and after them a number that is unused.
    for n in 0..16 {
        writeln!(text, r#"hidden NAPTR {n} 1 "U" "sip+M2U" "!.*!sip:{n}@example.org!" ."#).unwrap();
    }
    text + r#"hidden NAPTR 16 1 "U" "tel+M2U" "!.*!tel:+441154960!" ."# + "\n"
}

pub fn parse(text: &str) -> Zone {
    let mut zone = Zone::new();
    let mut origin = ".".to_owned();
    for words in text.lines().filter(|line| !line.starts_with(';')).map(words) {
        let word = |index: usize| str::from_utf8(&words[index]).unwrap();
        let name = |index: usize| match word(index) {
            "@" => origin.clone(),
            name if name.ends_with('.') => name.to_lowercase(),
            name => format!("{name}.{}", origin.trim_start_matches('.')).to_lowercase(),
        };
        if words.is_empty() || word(0) == "$TTL" {
            continue;
        } else if word(0) == "$ORIGIN" {
            origin = name(1);
            continue;
        }
        let record = match word(1) {
            "CNAME" => Some((CNAME, wire_name(&name(2)))),
            "NAPTR" => {
                let numbers = [2, 3]
                    .into_iter()
                    .flat_map(|at| word(at).parse::<u16>().unwrap().to_be_bytes());
                let strings =
                    words[4..7].iter().flat_map(|text| [&[text.len() as u8], &text[..]].concat());
                Some((NAPTR, numbers.chain(strings).chain(wire_name(&name(7))).collect()))
            }
            _ => None,
        };
        let owner = name(0);
        for (dot, _) in owner.match_indices('.') {
            zone.entry(owner[dot + 1..].to_owned()).or_default();
        }
        zone.entry(owner).or_default().extend(record);
    }
    zone
}

fn words(line: &str) -> Vec<Vec<u8>> {
    let mut words = Vec::new();
    let mut bytes = line.bytes();
    while let Some(first) = bytes.find(|byte| !byte.is_ascii_whitespace()) {
        let (end, mut word) = if first == b'"' { (b'"', Vec::new()) } else { (b' ', vec![first]) };
        while let Some(byte) = bytes.next().filter(|&byte| byte != end) {
            word.push(match if byte == b'\\' { bytes.next() } else { None } {
                Some(digit @ b'0'..=b'9') => {
                    bytes.by_ref().take(2).fold(digit - b'0', |n, d| n * 10 + (d - b'0'))
                }
                escaped => escaped.unwrap_or(byte),
            });
        }
        words.push(word);
    }
    words
}

pub fn wire_name(name: &str) -> Vec<u8> {
    let labels = name.split('.').filter(|label| !label.is_empty());
    labels.flat_map(|label| [&[label.len() as u8], label.as_bytes()].concat()).chain([0]).collect()
}

/// A name without compression, and its length on the wire.
pub fn read_name(wire: &[u8]) -> (String, usize) {
    let (mut name, mut at) = (String::new(), 0);
    while let len @ 1.. = wire[at] as usize {
        name += &(String::from_utf8_lossy(&wire[at + 1..][..len]).to_lowercase() + ".");
        at += 1 + len;
    }
    (name, at + 1)
}

/// The records of a name, or those of the wildcard at its closest existing ancestor.
pub fn find<'a>(zone: &'a Zone, name: &str) -> Option<&'a Vec<(u16, Vec<u8>)>> {
    let mut ancestors = name.match_indices('.').map(|(dot, _)| &name[dot + 1..]);
    zone.get(name)
        .or_else(|| zone.get(&format!("*.{}", ancestors.find(|name| zone.contains_key(*name))?)))
}
