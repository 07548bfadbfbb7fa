//! Errors, warnings and defaults, and that the docs keep up with the settings.

use std::time::Duration;

use super::*;

fn parse(text: &str) -> Result<Config, Diagnostic> {
    Config::parse(&harness::project("etc/examples/test.toml"), text.to_owned())
}

fn warnings(text: &str) -> Vec<String> {
    parse(text).unwrap().warnings.iter().map(Diagnostic::to_string).collect()
}

#[test]
fn an_empty_file_gives_the_defaults() {
    let Config { listen, pipeline, metrics_listen, .. } = parse("").unwrap();
    let PipelineSettings { dry_run, dns, policy, contacts, .. } = &*pipeline;
    assert_eq!(listen.socket.to_string(), "inet:127.0.0.1:8865");
    assert_eq!((listen.socket_mode, listen.max_connections, *dry_run), (0o660, 4096, false));
    assert_eq!(
        (dns.upstream.timeout, dns.max_lookups, dns.cache_entries),
        (Duration::from_secs(2), 32, 65_536)
    );
    assert!(policy.rules.is_empty() && metrics_listen.is_none() && contacts.is_none());
}

#[test]
fn the_wait_before_unsubscribing_is_ten_minutes_and_may_be_none() {
    let wait = |text: &str| parse(text).unwrap().unsubscribe.wait.as_secs();
    assert_eq!(
        ["", "unsubscribe.wait = '0s'", "unsubscribe.wait = '1H'"].map(wait),
        [600, 0, 3600]
    );
}

#[test]
fn an_error_has_file_line_caret_and_the_nearest_key() {
    let error =
        Config::parse(Path::new("site.toml"), "[dns]\n\ntimout = '2s'\n".to_owned()).unwrap_err();
    let expected = "\
error: unknown key `timout` in [dns]
 --> site.toml:3:1
  |
3 | timout = '2s'
  | ^^^^^^ did you mean `timeout`?
  |
  = help: expected one of: servers, timeout, trust_ad, max_lookups, cache_entries, e164_suffixes, tls_ca_file";
    assert_eq!(error.render(false), expected);
}

#[test]
fn each_error_names_its_line_and_cause() {
    for (section, setting, cause) in [
        ("", "[[rules]]", "did you mean `rule`?"),
        ("", "dry_run = true", "it belongs under [milter]"),
        ("", "a = 'open", "this is not valid TOML"),
        ("", "dns = 1", "expected a table, [dns], found integer"),
        ("[milter]", "socket = '8865'", "expected inet:ADDRESS:PORT"),
        ("[milter]", "socket_mode = '0999'", "octal"),
        ("[milter]", "socket_group = 'no such group'", "no such group"),
        ("[milter]", "host_id = 'a; b'", "expected a host name"),
        ("[milter]", "dry_run = 'yes'", "expected true or false"),
        ("[milter]", "max_connections = 0", "from 1 to 1000000"),
        ("[dns]", "servers = []", "at least one"),
        ("[dns]", "servers = '192.0.2.256'", "expected an IP address"),
        ("[dns]", "timeout = 2", "with its unit"),
        ("[dns]", "timeout = '61s'", "to \"60s\""),
        ("[dns]", "max_lookups = -1", "from 0 to 1000"),
        ("[unsubscribe]", "wait = 10", "with its unit"),
        ("[unsubscribe]", "wait = '8d'", "to \"7d\""),
        ("[unsubscribe]", "ca_file = 'missing.pem'", "cannot read"),
        ("[unsubscribe]", "ca_file = 'opt-out.txt'", "holds no certificate"),
        ("[unsubscribe]", "allow_networks = ['lists.example']", "or a network"),
        ("[metrics]", "listen = '9865'", "an IP address and a port"),
        ("[contacts]", "geo = 'u s'", "joined by hyphens"),
        ("[explanations]", "com.example.adv = 'https://a.example'", "in quotes"),
        ("[explanations]", "'a:b' = 'javascript:x'", "http, https or ftp"),
        ("", "[[label]]", "needs a `keyword`"),
        ("[[label]]", "keyword = 'a..b'", "empty part"),
        ("[[label]]\nkeyword = 'a'", "headers = { Subject = '(' }", "unclosed group"),
        ("[[rule]]", "unless = {}", "would hold for all mail"),
        ("[[rule]]", "unless = [{ from = 'a@' }, { headers = {} }]", "would hold for all mail"),
        ("[[rule]]", "unless = { recipients = 'a@' }", "unknown key `recipients` in `unless`"),
        ("[classify]", "unless = 'a@'", "expected a table"),
        ("[[rule]]", "keyword = 'a'", "did you mean `keywords`?"),
        ("[[label]]", r#"headers.Subject = "\[ADV""#, "single quotes"),
        ("[[rule]]", "recipients = 'hash:/etc/list'", "file:PATH"),
        ("[[rule]]", "action = 'rejekt'", "did you mean \"reject\"?"),
        ("[[rule]]", "keywords = ['a', 'b c']", "not ' '"),
        ("[[rule]]", "clients = '192.0.2.0/33'", "or a network"),
        ("[[rule]]", "clients = '192.0.2.1/24'", "the network is \"192.0.2.0/24\""),
        ("[[rule]]", "senders = 'example.com'", "expected name@domain"),
        ("[[rule]]", "recipients = 'file:missing.txt'", "missing.txt; No such file"),
        ("[[rule]]", "name = 'a\"b'", "it goes into a header"),
        ("[[rule]]\nname = 'a'\n[[rule]]", "name = 'a'", "two rules are named"),
        ("[[rule]]\naction = 'reject'", "reply_code = '550 4.7.1'", "the same digit"),
        ("[[rule]]\naction = 'reject'", "reply_code = '451 4.7.1'", "begins with 5"),
        ("[[rule]]\naction = 'reject'", "reply = \"a\\r\\n250 OK\"", "line break"),
        ("[[rule]]\naction = 'reject'", "reply = 'Café'", "only ASCII"),
        ("[[rule]]", "subject_prefix = \"a\\n\"", "line break"),
        ("[[rule]]", "subject_prefix = 'Caf\u{fffd}'", "not UTF-8"),
        ("[[rule]]", "add_headers = { X-A = \"a\\nBcc: b\" }", "line break"),
        ("[[rule]]", "add_headers = { 'X A' = 'a' }", "without spaces"),
        ("[[rule]]", "add_headers = { solicitation-results = 'a' }", "only nosolicit writes"),
    ] {
        let error = parse(&format!("{section}\n{setting}")).unwrap_err();
        let place = format!("test.toml:{}", section.split('\n').count() + 1);
        assert!(error.to_string().contains(&place) && error.to_string().contains(cause), "{error}");
        assert!(error.render(false).contains('^'), "{error}");
    }
}

#[test]
fn each_length_limit_is_exact() {
    for (setting, limit) in [
        ("rule.name = '#'", 64),
        ("rule.reply = '#'", 400),
        ("rule.subject_prefix = '#'", 200),
        ("rule.add_headers.X = '#'", 995),
        ("milter.host_id = '#'", 253),
        ("explanations.a = 'http://#'", 248),
    ] {
        let loads = |len: usize| parse(&setting.replace('#', &"a".repeat(len))).is_ok();
        assert_eq!([limit, limit + 1, 1 << 20].map(loads), [true, false, false], "{setting}");
    }
}

#[test]
fn a_hidden_rule_is_pointed_out_and_a_reachable_one_is_not() {
    for (earlier, later, is_hidden) in [
        ("", "keywords = 'a'", true),
        ("keywords = '*'", "", true),
        ("keywords = ['com.*', 'b']", "keywords = ['COM:x*y', 'b']", true),
        ("keywords = 'com.*'", "keywords = '*.adv'", false),
        ("senders = '@.example'", "senders = ['a@x.example', '@y.example', '@.z.example']", true),
        ("senders = '@example.com'", "senders = '@.example.com'", false),
        ("clients = '10.0.0.0/8'", "clients = '10.1.1.1'\nauthenticated = true", true),
        ("results = 'found'", "dnssec = true", true),
        ("results = 'found'", "results = ['found', 'none']", false),
        ("recipients = 'file:opt-out.txt'", "recipients = 'ann@example.net'", true),
        ("recipients = 'ann@example.net'", "", false),
        ("from = '@example.com'", "from = 'a@example.com'", true),
        ("from = '@example.com'", "senders = 'a@example.com'", false),
        ("headers.A = 'x'", "headers = { a = 'x', B = 'y' }", true),
        ("headers.A = 'x'", "", false),
        ("unless.from = 'a@b'", "unless.from = '@b'", true),
        ("unless.from = '@b'", "", false),
    ] {
        let warnings = warnings(&format!("[[rule]]\n{earlier}\n[[rule]]\n{later}"));
        let is_warned =
            warnings.iter().any(|warning| warning.contains("hidden by rule \"rule-1\""));
        assert_eq!(is_warned, is_hidden, "{earlier} / {later}");
    }
}

#[test]
fn in_a_long_policy_a_rule_is_compared_with_the_first_and_the_nearest() {
    let rule = |n: usize| format!("[[rule]]\nkeywords = 'a.k{n}'\n");
    let rules: String = (1..=600).map(rule).collect();
    for (repeated, count) in [(1, 1), (250, 1), (251, 0), (350, 0), (351, 1), (600, 1)] {
        assert_eq!(warnings(&(rules.clone() + &rule(repeated))).len(), count, "{repeated}");
    }
}

#[test]
fn doubtful_rules_get_one_warning_each() {
    for (rule, warning) in [
        ("keywords = []", "this list is empty"),
        ("results = 'none'\ndnssec = false", "found keywords only"),
        ("contact = 'none'\naction = 'reject'", "needs enabled = true"),
        ("sources = 'label'", "no [[label]] assigns"),
        ("results = 'temperror'\naction = 'tempfail'", "BIND"),
        ("contact = 'skipped'\naction = 'tempfail'\n[contacts]\nenabled = true", "every retry"),
        ("contact = 'found'\n[contacts]\nenabled = true", "anyone can forge"),
        ("recipients = 'a@b'", "tells recipients apart"),
        ("from = 'a@b'\nunless.from = '@b'", "an exception takes out all"),
        ("keywords = 'ADV'", "has no domain"),
        ("action = 'reject'\nreply = '550 5.7.1 No'", "two codes"),
        ("[[label]]\nkeyword = 'a.b'\nheaders.Subject = '/ADV/i'", "slashes"),
        ("action = 'discard'\n[[label]]\nkeyword = 'a.b'", "stops all mail"),
        ("reply = 'No'", "no effect with action \"accept\""),
    ] {
        let warnings = warnings(&format!("[[rule]]\n{rule}"));
        assert!(matches!(&warnings[..], [only] if only.contains(warning)), "{rule}: {warnings:?}");
    }
}

#[test]
fn the_shipped_files_load_without_warnings() {
    for path in [harness::files("etc", "toml"), harness::files("etc/examples", "toml")].concat() {
        assert!(Config::load(Some(&path)).unwrap().warnings.is_empty(), "{path:?}");
    }
}

#[test]
fn every_setting_is_in_the_shipped_file_and_loads_there() {
    let shipped = harness::read("etc/nosolicit.toml");
    let uncommented: Vec<&str> = shipped
        .lines()
        .map(|line| {
            line.strip_prefix('#')
                .filter(|rest| !rest.is_empty() && !rest.starts_with(' '))
                .unwrap_or(line)
        })
        .collect();
    // Whether a group exists depends on the host.
    let text = uncommented.join("\n").replace("\"mail\"", "0");
    // So does whether there is a file of certificates.
    parse(&text.replace("\ntls_ca_file", "\n#tls_ca_file").replace("\nca_file", "\n#ca_file"))
        .unwrap();
    for (table, keys) in keys::TABLES {
        let sections: String =
            text.split("\n[").filter(|section| section.starts_with(&table[1..])).collect();
        for key in keys {
            assert!(sections.contains(&format!("\n{key} = ")), "{table} {key}");
        }
    }
}

#[test]
fn every_setting_is_in_the_reference() {
    let reference = harness::read("docs/configuration.md");
    for (table, keys) in keys::TABLES {
        let section = reference
            .split("\n## ")
            .find(|section| section.starts_with(&format!("`{table}`")))
            .unwrap();
        for key in keys {
            assert!(section.contains(&format!("\n| `{key}` |")), "{table} {key}");
        }
    }
}

#[test]
fn every_example_in_the_docs_loads() {
    let mut examples = 0;
    for path in harness::files("docs", "md").into_iter().chain([harness::project("README.md")]) {
        for block in std::fs::read_to_string(&path).unwrap().split("```toml\n").skip(1) {
            let example = block.split("```").next().unwrap();
            parse(example).unwrap_or_else(|error| panic!("{path:?}\n{}", error.render(false)));
            examples += 1;
        }
    }
    assert!(examples > 5);
}
