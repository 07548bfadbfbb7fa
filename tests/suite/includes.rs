//! Configuration in several files, and several errors in one run.

use std::process::Command;

use harness::{daemon::Site, dns::MockDns};

use crate::{NOSOLICIT, Ran, assert_has, fed, ran};

const INCLUDE: &str = "include = 'conf.d/*.toml'\n";

fn site(files: &[(&str, &str)]) -> Site {
    let site = Site::new("", MockDns::start().address);
    files.iter().for_each(|(name, text)| _ = site.write(name, text));
    site
}

fn check(files: &[(&str, &str)]) -> Ran {
    let site = site(files);
    ran(Command::new(NOSOLICIT).args(["check", "nosolicit.toml"]).current_dir(&site.folder))
}

#[test]
fn included_rules_follow_in_name_order_with_paths_of_their_own() {
    let site = site(&[
        ("nosolicit.toml", &format!("{INCLUDE}dns.max_lookups = 0\nrule.keywords = 'a.main'")),
        ("conf.d/20.toml", "dns.timeout = '1s'\nrule = { name = 'last', action = 'discard' }"),
        ("conf.d/10.toml", "\u{feff}[[rule]]\r\nsenders = 'file:lists/a.txt'\r\naction = 'reject'"),
        ("conf.d/lists/a.txt", "ann@example.com"),
        ("conf.d/.#10.toml", "an editor's lock"),
        ("conf.d/10.toml.dpkg-old", "old"),
    ]);
    for (keyword, from, rule) in [
        ("a.main", "ann@example.com", "rule-1"),
        ("a.other", "ann@example.com", "rule-2"),
        ("a.other", "bob@example.com", "last"),
    ] {
        let mut scan = site.command(NOSOLICIT);
        scan.args(["scan", "--json", "--from", from]).current_dir("/");
        let scanned = fed(&mut scan, format!("Solicitation: {keyword}\n").as_bytes());
        assert_eq!((&scanned.json()[0]["rule"], &scanned.err[..]), (&rule.into(), ""));
    }
}

#[test]
fn a_setting_given_twice_names_both_places() {
    for (first, again) in [
        ("[dns]\ntimeout = '1s'", "dns.timeout = '1s'"),
        ("[explanations]\n'a:B' = 'http://a/'", "explanations.'a.b' = 'http://b/'"),
        ("[[rule]]\nname = 'a'", "rule.name = 'a'"),
    ] {
        let main = format!("{INCLUDE}{first}");
        let failed = check(&[("nosolicit.toml", &main), ("conf.d/a.toml", again)]);
        assert_eq!(failed.status, 78);
        assert_has(&failed.err, "conf.d/a.toml:1:");
        assert_has(&failed.err, "nosolicit.toml:3:");
    }
    let failed = check(&[("nosolicit.toml", "[dns]\ntimeout = '1s'\ntimeout = '2s'")]);
    assert_has(&failed.err, "nosolicit.toml:2:1");
    assert_has(&failed.err, "nosolicit.toml:3:1");
}

#[test]
fn only_a_pattern_may_match_nothing_and_only_the_main_file_may_include() {
    assert_eq!(check(&[("nosolicit.toml", INCLUDE)]).status, 0);
    let twice = [("nosolicit.toml", "include = ['*.toml', 'a.toml']"), ("a.toml", "[[rule]]")];
    assert_has(&check(&twice).out, "1 rule, 0 labels, 0 warnings");
    for (main, cause) in [
        ("include = 'missing.toml'", "cannot read missing.toml"),
        ("include = 'a.toml'", "an included file cannot include others"),
        ("include = '[a'", "invalid range pattern"),
        ("[dns]\ninclude = 'a.toml'", "it belongs at the top of the file"),
    ] {
        let failed = check(&[("nosolicit.toml", main), ("a.toml", "include = []")]);
        assert_eq!(failed.status, 78);
        assert_has(&failed.err, cause);
    }
}

#[test]
fn a_folder_that_nothing_reads_gets_a_warning() {
    let checked = check(&[("nosolicit.toml", ""), ("conf.d/a.toml", "[[rule]]")]);
    assert_eq!(checked.status, 0);
    assert_has(&checked.err, "warning: nothing reads conf.d");
    assert_eq!(check(&[("nosolicit.toml", INCLUDE), ("conf.d/README", "")]).err, "");
    let with = |include| check(&[("nosolicit.toml", include), ("conf.d/a.toml", "")]).err;
    assert_has(&with("include = 'conf.d/*.conf'"), "warning: nothing reads conf.d");
    assert_has(&with("include = 'old/conf.d/*.toml'"), "warning: nothing reads conf.d");
    assert_eq!(with("include = '*/*.toml'"), "");
}

#[test]
fn a_file_can_be_checked_with_classes_on_before_it_is_included() {
    let site = site(&[("new.toml", "rule.keywords = 'alt.nosolicit:list'")]);
    let with = |flags: &[&str]| {
        ran(Command::new(NOSOLICIT)
            .args(["check", "new.toml"])
            .args(flags)
            .current_dir(&site.folder))
    };
    assert_has(&with(&[]).out, "1 warning");
    assert_has(&with(&["--classify"]).out, "0 warnings");
}

#[test]
fn a_label_that_misspells_a_built_in_class_gets_a_warning() {
    let with = |classes: bool, name: &str| {
        let label = format!("[[label]]\nkeyword = 'alt.nosolicit:{name}'\nfrom = '@example.com'");
        check(&[("nosolicit.toml", &format!("classify.enabled = {classes}\n{label}"))]).err
    };
    assert_has(&with(true, "newsleter"), "warning: alt.nosolicit:newsleter is no built-in class");
    assert_eq!(with(true, "Newsletter"), "");
    assert_eq!(with(false, "newsleter"), "");
}

#[test]
fn one_run_reports_every_error_once() {
    let main = "include = 'conf.d/*.toml'\n[dns]\ntimout = 1\nmax_lookups = -1\n[[rule]]\n\
                action = 'rejekt'\nkeywords = ['a b', 'c d']\nsenders = 'file:list.txt'\n\
                [[label]]\nkeyword = '1'";
    let failed = check(&[
        ("nosolicit.toml", main),
        ("list.txt", "one\nann@example.com\ntwo"),
        ("conf.d/a.toml", "a = 'open\nb = \n"),
        ("conf.d/b.toml", "log.level = 'loud'"),
    ]);
    let places: Vec<&str> =
        failed.err.lines().filter_map(|line| line.trim().strip_prefix("--> ")).collect();
    let expected = "nosolicit.toml:3:1 nosolicit.toml:4:15 nosolicit.toml:6:10 nosolicit.toml:7:13 \
                    nosolicit.toml:7:20 nosolicit.toml:10:11 conf.d/a.toml:1:10 conf.d/a.toml:2:5 \
                    conf.d/b.toml:1:13 list.txt:1:1 list.txt:3:1";
    assert_eq!((failed.status, &places.join(" ")[..]), (78, expected));
    assert_has(&failed.err, "11 errors were found");
}
