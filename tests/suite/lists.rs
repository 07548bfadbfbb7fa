//! Entries and list files as people keep them: each matches what was meant, or `check` says what to
//! write.

use harness::{daemon::Site, dns::MockDns};

use crate::{NOSOLICIT, Ran, assert_has, fed, ran};

const NEWS: &str = "news@shop.example";

/// A site that refuses mail from the entries of `from`, which is a string in TOML.
fn refusing(from: &str) -> Site {
    let rule = format!("rule = {{ keywords = 'a.b', from = '''{from}''', action = 'reject' }}");
    Site::new(&format!("dns.max_lookups = 0\n{rule}"), MockDns::start().address)
}

fn with_file(name: &str, text: impl AsRef<[u8]>) -> Site {
    let site = refusing(&format!("file:{name}"));
    site.write(name, text);
    site
}

fn check(site: &Site) -> Ran {
    ran(site.command(NOSOLICIT).arg("check"))
}

/// Those of the addresses whose mail is refused.
fn refused<'a>(site: &Site, addresses: &[&'a str]) -> Vec<&'a str> {
    let message = |from: &&str| format!("From -\nFrom: <{from}>\nSolicitation: a.b\n\n");
    let mbox: String = addresses.iter().map(message).collect();
    let results = fed(site.command(NOSOLICIT).args(["scan", "--json"]), mbox.as_bytes()).json();
    assert_eq!(results.len(), addresses.len());
    let pairs = addresses.iter().zip(results);
    pairs.filter(|(_, result)| result["action"] == "reject").map(|(from, _)| *from).collect()
}

/// Asserts that a file loads without a warning, and has exactly these entries of those tried.
#[track_caller]
fn assert_entries(name: &str, text: &str, entries: &[&str], others: &[&str]) {
    let site = with_file(name, text);
    let checked = check(&site);
    assert_eq!((checked.status, &checked.err[..]), (0, ""), "{text}");
    assert_has(&checked.out, &format!("{name} has {} entr", entries.len()));
    assert_eq!(refused(&site, &[entries, others].concat()), entries, "{text}");
}

#[test]
fn what_other_programs_put_around_an_address_is_taken_off() {
    for entry in [
        "\u{200b}news@shop.example",
        "\u{202a}ne\u{ad}ws@shop.example\u{202c}",
        "\u{2060} @shop.example",
        "SMTP:news@shop.example",
        "smtp: News@shop.example",
        "mailto:news@shop.example",
        "<MAILTO:n%65ws%40shop.example?subject=Stop>",
        "'news@shop.example' ",
    ] {
        for name in ["list.txt", "list.csv"] {
            assert_entries(name, &format!("\u{200b}\n{entry}\n"), &[NEWS], &["news@other.example"]);
        }
        let site = refusing(entry);
        assert_eq!((&check(&site).err[..], refused(&site, &[NEWS])), ("", vec![NEWS]), "{entry}");
    }
}

#[test]
fn a_doubtful_entry_loads_and_check_says_what_to_write() {
    let no_wildcards = "no wildcards: write each address, or @shop.example";
    let only_news = "as in news@shop.example";
    for (entry, advice) in [
        ("\"Shop, The\",news@shop.example", only_news),
        ("\"Shop?\" news@shop.example", only_news),
        ("\"news@shop.example", only_news),
        ("From:news@shop.example", only_news),
        ("@a.example,smtp:news@shop.example", only_news),
        ("'news@shop.example", only_news),
        ("!news@shop.example", only_news),
        ("•news@shop.example", only_news),
        ("ｎｅｗｓ@shop.example", only_news),
        ("o’brien@shop.example", "as in o'brien@shop.example"),
        ("news(old)@shop.example", "as in name@shop.example"),
        ("news*@shop.example", no_wildcards),
        ("news?@shop.example", no_wildcards),
        ("mailto:news?@shop.example", no_wildcards),
        (".+@shop.example", no_wildcards),
        ("^news[0-9]@shop.example", no_wildcards),
        ("%@shop.example", no_wildcards),
        ("SMTP:*@shop.example", "no wildcards"),
        ("news@[shop.example]", "write the domain without"),
        ("prvs=0123abcdef=news@shop.example", "write news@shop.example"),
        ("SRS0=a1b2=XY=shop.example=news@fwd.example", "write news@shop.example"),
    ] {
        let in_file = with_file("list.txt", format!("ann@example.net\n{entry}\n"));
        for (site, place) in [(in_file, "list.txt:2:1"), (refusing(entry), "nosolicit.toml:")] {
            let checked = check(&site);
            assert_has(&checked.out, "is valid: 1 rule, 0 labels, 1 warning\n");
            assert_has(&checked.err, place);
            assert_has(&checked.err, advice);
        }
    }
    let checked = check(&with_file("list.txt", "\"Ann\",ann@example.net,Bob <bob@example.net>"));
    assert_has(&checked.err, "each address on a line of its own");
}

#[test]
fn an_odd_address_matches_as_written_and_quotes_end_the_warning() {
    let odd = ["news*@shop.example", "-x@shop.example", "می\u{200c}روم@shop.example"];
    assert_eq!(refused(&with_file("list.txt", odd.join("\n")), &odd), odd);
    assert_entries("list.txt", "\"news*\"@shop.example", &odd[..1], &[NEWS]);

    let usual = ["o'brien@x.example", "+15550100@x.example", "a=b@x.example", "संपर्क@x.example"];
    assert_entries("list.txt", &usual.join("\n"), &usual, &[]);
}

#[test]
fn warnings_past_the_first_hundred_are_counted() {
    let checked = check(&with_file("list.txt", "a*@x.example\n".repeat(130)));
    assert_has(&checked.err, "list.txt:100:1");
    assert_has(&checked.err, "list.txt has 30 more of these warnings");
}

#[test]
fn tables_are_read_as_programs_export_them() {
    let entries = ["ann@example.net", "bob@example.net", NEWS, "anyone@club.example"];
    let table = "Wanted, as of May|||\n|||\nName|Email|Other email|Note\n\
                 \"Lee, Ann\"|ann@example.net|SMTP:bob@example.net|\"a; \"\"b\"\"\n# c\"\n\n\
                 # Cy|cy@example.net||\n#cy@example.net|||\n\
                 #1 Shop|| news@shop.example |1,5\n|@club.example||\n";
    for (name, delimiter) in [("a.csv", ","), ("a.CSV", ";"), ("a.tsv", "\t"), ("a.csv", "\t")] {
        assert_entries(name, &table.replace('|', delimiter), &entries, &["cy@example.net"]);
    }
    let google = "First Name,Labels,E-mail 1 - Label,E-mail 1 - Value,E-mail 2 - Value\r\n\
                  Ann,a ::: * myContacts,* Home,ann@example.net ::: bob@example.net,news@shop.example";
    let outlook = "\"First Name\",\"E-mail Address\",\"E-mail Type\",\"E-mail Display Name\"\r\n\
                   \"Ann\",\"ann@example.net\",\"SMTP\",\"Ann Lee (Ann@example.net)\"\r\n\
                   \"Bob\",\"bob@example.net\",\"SMTP\",\"bob@example.net\"\r\n\
                   ,\"Shop <news@shop.example>\",,\r\n";
    for export in [google, outlook] {
        assert_entries("contacts.csv", export, &entries[..3], &[]);
    }
}

#[test]
fn any_other_cell_with_an_at_gets_a_warning_with_its_row() {
    for (cell, advice) in [
        (&b"@shop.example"[..], "write @shop.example in a row of its own"),
        (b"news@", "write news@ in a row of its own"),
        (b"news*@shop.example", "no wildcards"),
        (b"ask news@shop.example", "each address alone in a cell"),
        (b"\"news@shop.example, b@shop.example\"", "each address alone in a cell"),
        (b"\"news@shop.example\nCy,cy@example.net", "each address alone in a cell"),
        (b"jos\xe9@shop.example", "save the file as UTF-8"),
    ] {
        let table = [b"Name,Email\n\n\"Ann\nL\xe9e\",ann@example.net\nShop,", cell].concat();
        let site = with_file("a.csv", table);
        let checked = check(&site);
        assert_has(&checked.out, "1 warning\n");
        for part in ["this cell of row 4 is no entry", "a.csv:5:", advice] {
            assert_has(&checked.err, part);
        }
        assert_eq!(refused(&site, &["ann@example.net", NEWS]), ["ann@example.net"]);
    }
    let checked = check(&with_file("a.csv", "Name,Email\n#Ann,ann@example.net\n"));
    assert_has(&checked.err, "row 2 counts, although it begins with #");
}

#[test]
fn a_table_with_rows_and_no_entry_is_an_error() {
    for (table, cause) in [("Name,Email\n", "a.csv:1:1"), ("Name\nShop,@shop.example", "row 2")] {
        let checked = check(&with_file("a.csv", table));
        assert_eq!(checked.status, 78);
        assert_has(&checked.err, "has rows, but no entry");
        assert_has(&checked.err, cause);
    }
    for no_rows in ["", "\n,,\n;;\n", "#1,ann@example.net\n"] {
        assert_has(&check(&with_file("a.csv", no_rows)).out, "a.csv has 0 entries\n");
    }
}

#[test]
fn a_plain_list_named_as_a_table_keeps_its_entries_and_comments() {
    let list = "# gone,\"cy@example.net\n#Cy,cy@example.net\nLee, Ann <ann@example.net>\n\
                bob@example.net, #not,cy@example.net\npostmaster@\n@.club.example;\n\
                \"Shop, The\",news@shop.example # was,cy@example.net\n";
    let entries =
        ["ann@example.net", "bob@example.net", "postmaster@x.example", "a@b.club.example", NEWS];
    assert_entries("a.csv", list, &entries, &["cy@example.net"]);

    let site = with_file("a.csv", "\"cy@example.net\nann@example.net\nnews*@shop.example\n");
    assert_has(&check(&site).out, "1 warning\n");
    let entries = ["cy@example.net", "ann@example.net", "news*@shop.example"];
    assert_eq!(refused(&site, &entries), entries);
    assert_eq!(check(&with_file("a.csv", "news*@shop.example\n")).status, 0);
}

#[test]
fn a_row_of_30_000_domains_gets_a_hundred_warnings_and_a_count() {
    let domains: String = (0..30_000).map(|n| format!("@shop{n}.example,")).collect();
    let checked = check(&with_file("a.csv", format!("{domains}{NEWS}\n")));
    assert_has(&checked.out, "a.csv has 1 entry");
    assert_has(&checked.err, "write @shop99.example in a row of its own");
    assert_has(&checked.err, "a.csv has 29900 more of these warnings");
}

#[test]
fn bad_cells_in_a_row_of_2_mb_are_shown_with_their_column_in_little_memory() {
    let filler = "x".repeat(2_000_000);
    let site =
        with_file("a.csv", format!("{NEWS},@a.example,é{filler},{}", "@b.example,".repeat(99)));
    let checked = ran(site.command_after("ulimit -v 200000", NOSOLICIT).arg("check"));
    assert_has(&checked.out, "100 warnings");
    assert_has(&checked.err, "a.csv:1:19\n");
    assert_has(&checked.err, "a.csv:1:2000032\n");
    assert_has(&checked.err, "^^^^^^^^^^ write @b.example in a row of its own");
    assert!(checked.err.len() < 100_000, "{} bytes", checked.err.len());
}

#[test]
fn a_huge_entry_is_not_repeated_whole_in_its_warning() {
    let checked = check(&with_file("list.txt", format!("To:{}@x.example", "a".repeat(200_000))));
    assert_has(&checked.err, "write only the address, as in aaa");
    assert!(checked.err.len() < 10_000, "{} bytes", checked.err.len());
}

#[test]
fn problems_of_a_configuration_past_the_first_thousand_are_counted() {
    let with_entries = |entry: &str| {
        let site = refusing("");
        site.write("nosolicit.toml", format!("[[rule]]\nfrom = [\n{}]", entry.repeat(1500)));
        check(&site)
    };
    let checked = with_entries("'a',\n");
    assert_has(&checked.err, "nosolicit.toml:1002:1");
    assert_has(&checked.err, "1500 errors were found, of which 1000 are shown");
    assert_has(&with_entries("'a*@x.example',\n").err, "500 more warnings are not shown");
}

#[test]
fn a_line_of_100_000_syntax_errors_is_reported_once() {
    let site = refusing("");
    site.write("nosolicit.toml", format!("a = \"{}\"\nb = = 1\n", "\\q".repeat(100_000)));
    let checked = check(&site);
    assert_has(&checked.err, "nosolicit.toml:2:");
    assert_has(&checked.err, "\n2 errors were found");
}

#[test]
fn a_configuration_of_over_a_mebibyte_has_its_first_syntax_error_reported() {
    let site = refusing("");
    site.write("nosolicit.toml", format!("# {}\na = = 1\nb = = 2\n", "x".repeat(1 << 20)));
    let checked = check(&site);
    assert_eq!((checked.status, checked.err.matches("not valid TOML").count()), (78, 1));
    assert_has(&checked.err, "nosolicit.toml:2:");
}
