//! The built-in classes, beyond the scenarios: the flags, `scan`'s output, DNS and the warnings.

use harness::{
    daemon::{Daemon, Site},
    dns::MockDns,
    mail::{Client, Mail},
    milter::Milter,
    mta::Mta,
    postfix::Postfix,
};
use serde_json::json;

use crate::{NOSOLICIT, Ran, assert_has, fed, ran, serving};

const NEWSLETTER: &str =
    "From: news@example.com\nList-Unsubscribe: <https://example.com/u>\nX-Campaign: spring\n";

fn scan(config: &str, args: &[&str], input: &str) -> Ran {
    let site = Site::new(config, MockDns::start().address);
    fed(site.command(NOSOLICIT).args(["scan", "--classify"]).args(args), input.as_bytes())
}

#[test]
fn the_flag_outlasts_a_reload_and_a_class_alone_causes_no_query() {
    let dns = MockDns::start();
    let site = Site::new("contacts.enabled = true\ndns.timeout = '50s'", dns.address);
    let mut daemon = Daemon::run(site.command(NOSOLICIT).args(["serve", "--classify"]));
    assert!(daemon.reload());
    let deliver = |more: &str| {
        Milter::connect(&daemon.socket).deliver(&Mail::new([NEWSLETTER, more].concat()))
    };

    let header = deliver("Solicitation: alt.nosolicit:other\n");
    assert_has(&header, "class=\"alt.nosolicit.newsletter\"");
    assert!(!header.contains("Solicitation-Contact") && dns.asked().is_empty(), "{header}");
    let counts = ["bounce", "autoreply", "list", "newsletter", "automated"]
        .map(|class| daemon.metric(&format!("classes_total{{class=\"{class}\"}}")));
    assert_eq!(counts, [0, 0, 0, 1, 0]);
    assert_eq!(daemon.metric(r#"lookups_total{kind="keyword",result="found"}"#), 0);

    assert_has(&deliver("Solicitation: com.example:ADV\n"), "Solicitation-Contact");
    site.configure("classify.enabled = true");
    let resolved =
        ran(site.command(NOSOLICIT).args(["resolve", "alt.nosolicit:list", "alt.nosolicit:x"]));
    assert_has(&resolved.out, "https://www.rfc-editor.org/rfc/rfc2369\nalt.nosolicit:x: none\n");
    assert!(dns.asked().iter().all(|name| !name.ends_with(".alt.")));
}

#[test]
#[ignore = "needs real servers"]
fn mail_from_postfixs_sendmail_command_gets_no_class() {
    let (daemon, _site, _dns) = serving("classify.enabled = true");
    let postfix = Postfix::with_milter(&daemon.socket);
    let is_classed = |client: Client| {
        postfix.send(&client, &[Mail::new(NEWSLETTER)])[0]
            .fate
            .delivered()
            .contains("alt.nosolicit")
    };
    assert_eq!(
        [Client::default(), Client { address: None, login: None }].map(is_classed),
        [true, false]
    );
}

#[test]
fn scan_gives_the_evidence() {
    let names = ["List-Unsubscribe", "X-Campaign", "newsletter sender"];
    assert_eq!(scan("", &["--json"], NEWSLETTER).json()[0]["keywords"][0]["because"], json!(names));
    let shown = scan("", &[], NEWSLETTER);
    assert_has(&shown.out, &format!("rfc8058\n  because  {}\n", names.join(", ")));
    assert_eq!(shown.err, "");
}

#[test]
fn return_path_stands_in_for_the_sender_only_in_classing_stored_mail() {
    let (config, answer) =
        ("rule = { senders = '<>', name = 'null' }", "Return-Path: <>\nFrom: a@b\n");
    let stored = scan(config, &["--json"], answer).json().remove(0);
    assert_eq!(stored["keywords"][0]["class"], "alt.nosolicit.autoreply");
    assert_eq!(stored["rule"], json!(null));
    let with_sender = scan(config, &["--json", "--from", "ann@example.com"], answer);
    assert_eq!(with_sender.json()[0]["keywords"], json!([]));
}

#[test]
fn scan_says_which_exception_held() {
    let config = "label = { keyword = 'a.b', unless.from = 'news@' }\n[[rule]]\nname = 'r'\n\
                  unless = [{ from = 'ann@' }, { from = '@example.com', headers.X-Campaign = '.' }]";
    let shown = scan(config, &[], NEWSLETTER).out;
    assert_has(&shown, "tried    label a.b: exception 1 of `unless` holds (from)\n");
    assert_has(&shown, "tried    rule \"r\": exception 2 of `unless` holds (from, headers)\n");
    let local = scan("", &["--client", "127.0.0.1"], NEWSLETTER).out;
    assert_has(&local, "tried    built-in classes: exception 2 of `unless` holds (clients)\n");
}

#[test]
fn the_summary_adds_shares_and_the_ten_busiest_senders() {
    let message = |header: &str| format!("From a Mon Dec 21 09:00:00 2026\n{header}\nBody\n\n");
    let from =
        |n: usize| message(&NEWSLETTER.replace("example.com\n", &format!("D{n:02}.example\n")));
    let mbox: String = (0..12).chain([11, 11, 5]).map(from).collect();
    let mbox = mbox + &message("Subject: Lunch\n").repeat(4) + &message("From: noreply@a\n");
    let expected = "\
20 messages, 16 with keywords

By class
      15  alt.nosolicit.newsletter
       1  alt.nosolicit.automated

By rule
      16  (no rule)

By action
      20  accept

Kinds of mail
      15  newsletter  75%  ██████████████████████████████
       1  automated    5%  ██
       0  bounce       0%
       0  autoreply    0%
       0  list         0%
       4  no class    20%  ████████

Most newsletters
       3  d11.example
       2  d05.example
";
    let rest = [0, 1, 2, 3, 4, 6, 7, 8].map(|n| format!("       1  d{n:02}.example\n")).concat();
    assert_eq!(scan("", &["--summary"], &mbox).out, format!("{expected}{rest}"));
}

#[test]
fn on_a_terminal_the_summary_gives_each_count_once() {
    let site = Site::new("", MockDns::start().address);
    let shown = |message: &str| {
        site.write("a.eml", message);
        let scan = format!("'{NOSOLICIT}' -c nosolicit.toml scan --classify --summary a.eml");
        let mut script = std::process::Command::new("script");
        ran(script.args(["-qec", &scan, "/dev/null"]).current_dir(&site.folder))
            .out
            .replace('\r', "")
    };
    let classed = shown(NEWSLETTER);
    assert_has(&classed, "1 message, 1 with keywords\n\nBy rule\n");
    assert_has(&classed, "1  newsletter 100%");
    let with_keyword = shown(&format!("{NEWSLETTER}Solicitation: a.b\n"));
    assert_has(&with_keyword, "By class\n       1  a.b\n\n");
}

#[test]
fn check_warns_of_rules_that_meet_a_class_by_accident() {
    let site = Site::new("", MockDns::start().address);
    let warnings = |config: &str| {
        site.configure(config);
        let checked = ran(site.command(NOSOLICIT).arg("check"));
        assert_eq!(checked.status, 0, "{}", checked.err);
        let lines = checked.err.lines().filter_map(|line| line.strip_prefix("warning: "));
        lines.collect::<Vec<_>>().join("\n")
    };
    let accident =
        |kind: &str| format!("rule \"r\" also acts on the built-in class alt.nosolicit.{kind}");
    for (rule, expected) in [
        ("action = 'reject'", accident("bounce")),
        ("keywords = '*'\nsubject_prefix = '[x]'", accident("bounce")),
        ("keywords = '*:list'\nadd_headers.X = 'y'", accident("list")),
        ("keywords = ['alt.nosolicit:bounce', 'alt.*']\naction = 'discard'", accident("autoreply")),
        (
            "keywords = 'alt.nosolicit:news'",
            "rule \"r\" names alt.nosolicit.news, which nothing assigns".into(),
        ),
        ("", String::new()),
        ("keywords = 'alt.nosolicit:*'\naction = 'reject'", String::new()),
        ("keywords = '*:ADV'\naction = 'reject'", String::new()),
        ("sources = 'header'\naction = 'reject'", String::new()),
        ("sources = 'label'", String::new()),
        ("results = 'none'\naction = 'reject'", String::new()),
        ("authenticated = true\naction = 'reject'", String::new()),
    ] {
        assert_eq!(
            warnings(&format!("classify.enabled = true\n[[rule]]\nname = 'r'\n{rule}")),
            expected,
            "{rule}"
        );
    }
    let caught =
        "classify.enabled = true\nrule = [{ keywords = 'alt.nosolicit:*' }, { action = 'reject' }]";
    assert_eq!(warnings(caught), "");
    assert_eq!(warnings("rule.action = 'reject'"), "");
    assert_has(&warnings("rule.keywords = 'alt.nosolicit:list'"), "which nothing assigns");
    for (unless, is_warned) in [
        ("[]", true),
        ("{ clients = '::1' }", true),
        ("{ authenticated = true, from = 'a@' }", true),
        ("[{ clients = '::1' }, { authenticated = true }]", false),
    ] {
        let config = format!("classify = {{ enabled = true, unless = {unless} }}");
        assert_eq!(warnings(&config).contains("logged-in clients"), is_warned, "{unless}");
    }
}

#[test]
fn scan_shows_the_signs_that_did_not_decide() {
    let reset = format!("{NEWSLETTER}Subject: Reset your password\nPrecedence: list\nList-Id: x\n");
    let out = scan("", &[], &format!("{reset}In-Reply-To: <1@example.com>\n")).out;
    assert_has(&out, "\n  because  receipt subject, List-Unsubscribe, X-Campaign, ");
    assert_has(&out, "\n  against  In-Reply-To\n");

    let letter = "User-Agent: Mutt\n";
    let weak = scan("", &["--json"], &format!("{letter}X-SG-EID: 1\n")).json().remove(0);
    assert_eq!(
        [&weak["too_weak"], &weak["against"]],
        [&json!(["X-SG-EID"]), &json!(["User-Agent"])]
    );
    assert_eq!(scan("", &[], letter).out.lines().count(), 1);
}

#[test]
fn the_recipe_for_a_shared_inbox_makes_the_writer_the_sender() {
    let manual = harness::read("docs/recipes.md");
    let recipe = manual.split("## A group that is a shared inbox").nth(1).unwrap();
    let recipe = recipe.split("```").nth(1).unwrap().trim_start_matches("toml");
    let letter = "From: bea@example.com\nX-Google-Group-Id: 1\nList-Id: <info.firm.example>\n\n";
    assert_has(&scan("", &[], letter).out, "alt.nosolicit.list");
    let delivered = scan(recipe, &["--filter"], letter).out;
    assert!(!delivered.contains("alt.nosolicit"), "{delivered}");

    let home = harness::process::scratch();
    let choices = |args: &[&str], input: &str| {
        let mut command = std::process::Command::new(NOSOLICIT);
        fed(command.arg("choices").args(args).env("HOME", home.path()), input.as_bytes()).out
    };
    choices(&["learn", "unwanted"], &delivered);
    assert!(choices(&["list"], "").starts_with("unwanted    bea@example.com letters "));
}

#[test]
fn the_readmes_first_command_shows_every_class() {
    let readme = harness::read("README.md");
    let line = readme.lines().find_map(|line| line.strip_prefix("cargo run -- scan ")).unwrap();
    let args = line.split('#').next().unwrap().split_whitespace();
    let site = Site::new("", MockDns::start().address);
    let out =
        ran(site.command(NOSOLICIT).arg("scan").args(args).current_dir(harness::project(""))).out;
    for share in ["2  newsletter", "1  list", "1  automated", "1  autoreply", "1  bounce"] {
        assert_has(&out, share);
    }
}
