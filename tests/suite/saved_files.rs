//! A file as people really save it gives the same result as a clean one.

use harness::{daemon::Site, dns::MockDns};

use crate::{NOSOLICIT, assert_has, fed, ran};

const CONFIG: &str = "# Café
[milter]
host_id = \"mx.example.net\"
[dns]
max_lookups = 0
[[rule]]
recipients = \"file:list.txt\"
action = \"quarantine\"
subject_prefix = \"[ADV] \"
";
const LIST: &str = "# Café\nann@example.net\n\nbob@example.net\n";
const MESSAGE: &str = "Solicitation: a,\n\tb\nSubject: Offer\nNo-Solicit: c\n\nBody\n";
const SCAN: [&str; 7] =
    ["scan", "--json", "--to", "ann@example.net", "--to", "bob@example.net", "mail.eml"];

type Save = fn(&str) -> Vec<u8>;

/// Ways to save a text that lose nothing.
const ENCODINGS: [Save; 7] = [
    |text| format!("\u{feff}{text}").into(),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
    |text| {
        format!("\u{feff}{text}")
            .replace('\n', "\r\n")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    },
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.chars().map(|c| c as u8).collect(),
];
const HABITS: [Save; 5] = [
    |text| text.replace(" = ", "\u{a0}=\u{a0}").replace("net\n", "net\u{a0}\n").into(),
    |text| text.trim_end().into(),
    |text| format!("\n \n{text}\n\n").into(),
    |text| text.replace("t\n", "t \t\n").replace("\"\n", "\"  \n").replace("c\n", "c \n").into(),
    |text| {
        text.replace("\"quarantine\"", "\" Quarantine \"")
            .replace("ann@example", " Ann@Example")
            .into()
    },
];

fn clean_site() -> Site {
    let site = Site::new("", MockDns::start().address);
    site.write("nosolicit.toml", CONFIG);
    site.write("list.txt", LIST);
    site.write("mail.eml", MESSAGE);
    site
}

#[test]
fn each_file_reads_the_same_however_it_was_saved() {
    let site = clean_site();
    let clean = ran(site.command(NOSOLICIT).args(SCAN)).out;
    assert_has(&clean, "action=quarantine rule=\\\"rule-1\\\" more=3");
    for (name, text) in [("nosolicit.toml", CONFIG), ("list.txt", LIST), ("mail.eml", MESSAGE)] {
        for (index, save) in ENCODINGS.iter().chain(&HABITS).enumerate() {
            site.write(name, save(text));
            let saved = ran(site.command(NOSOLICIT).args(SCAN));
            assert_eq!(saved.out, clean, "{name}, way {index}: {}", saved.err);
        }
        site.write(name, text);
    }
}

#[test]
fn filter_writes_a_message_as_it_was_saved() {
    let site = clean_site();
    let filter = |input: &[u8]| {
        fed(site.command(NOSOLICIT).args(["scan", "--filter", "--to", "ann@example.net"]), input)
    };
    let clean = filter(MESSAGE.as_bytes()).out;
    assert_has(&clean, "Subject: [ADV] Offer");
    for (index, save) in ENCODINGS.iter().enumerate() {
        assert_eq!(filter(&save(MESSAGE)).bytes, save(&clean), "way {index}");
    }
}

#[test]
fn a_list_may_come_from_an_address_book_and_be_long() {
    let site = clean_site();
    let many: String = (0..100_000).map(|n| format!("user{n}@example.org\n")).collect();
    site.write(
        "list.txt",
        many + "\"Lee, Ann\" <ann@example.net>,\n\"bob@example.net\";  # moved\n",
    );
    assert_eq!(ran(site.command(NOSOLICIT).args(SCAN)).json()[0]["action"], "quarantine");
}

#[test]
fn a_bad_line_in_a_list_is_pointed_at() {
    let site = clean_site();
    for line in
        ["bob.example.net", "bob@example.net, cy@example.net", "bob@example.net <cy@example.net>"]
    {
        site.write("list.txt", format!("ann@example.net\r\n{line}\r\n"));
        let failed = ran(site.command(NOSOLICIT).arg("check"));
        assert_eq!(failed.status, 78);
        assert_has(&failed.err, "list.txt:2:1");
    }
}
