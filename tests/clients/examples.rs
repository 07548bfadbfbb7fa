//! clients/examples.json binds the milter, docs/headers.md and both plugins' parsers.

use std::{fs, path::Path, process::Command};

use harness::{
    daemon::{Daemon, Site, with_default},
    dns::MockDns,
    mail::{Mail, fields, name_and_value},
    milter::Milter,
    process::{run, scratch},
};
use proptest::{
    collection::vec, prelude::*, sample::Index, strategy::ValueTree, test_runner::TestRunner,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::NOSOLICIT;

const EXAMPLES: &str = "clients/examples.json";
const RESULTS: &str = "Solicitation-Results";
const CONTACT: &str = "Solicitation-Contact";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Example {
    about: String,
    /// The header for which the milter writes these fields. Without one, only readers meet them.
    message: Option<String>,
    #[serde(default)]
    config: String,
    results: Vec<String>,
    #[serde(default)]
    contacts: Vec<String>,
    #[serde(default, rename = "believe")]
    _believe: Vec<String>,
    parsed: Value,
}

fn examples() -> Vec<Example> {
    serde_json::from_str(&harness::read(EXAMPLES)).unwrap()
}

#[test]
fn the_milter_writes_the_examples() {
    let dns = MockDns::start();
    for example in examples() {
        let Some(message) = &example.message else { continue };
        // A busy machine must not turn a result into a time-out.
        let site = Site::new(&with_default(&example.config, "dns", "timeout", "50s"), dns.address);
        let daemon = Daemon::start(NOSOLICIT, &site);
        let header =
            fields(Milter::connect(&daemon.socket).deliver(&Mail::new(message)).as_bytes());
        let values = |wanted: &str| -> Vec<&str> {
            let pairs = header.iter().map(|field| name_and_value(field));
            let pairs = pairs.filter(|(name, _)| *name == wanted.as_bytes());
            pairs.map(|(_, value)| str::from_utf8(value).unwrap()).collect()
        };
        assert_eq!(values(RESULTS), example.results, "{}", example.about);
        assert_eq!(values(CONTACT), example.contacts, "{}", example.about);
    }
}

#[test]
fn the_manuals_example_is_made_of_examples() {
    let manual = harness::read("docs/headers.md");
    let shown = manual.split("```\n").nth(1).unwrap();
    let written = examples().into_iter().filter(|example| example.message.is_some());
    let values: Vec<String> = written.flat_map(|e| [e.results, e.contacts].concat()).collect();
    for field in fields(shown.as_bytes()) {
        let value = String::from_utf8_lossy(name_and_value(&field).1).into_owned();
        assert!(values.contains(&value), "{value}");
    }
}

#[test]
#[ignore = "needs node and php"]
fn both_parsers_read_the_examples() {
    let examples = examples();
    for (parser, reports) in read_by_both(&harness::project(EXAMPLES)) {
        assert_eq!(reports.len(), examples.len());
        for (example, report) in examples.iter().zip(reports) {
            assert_eq!(report, example.parsed, "{parser}: {}", example.about);
        }
    }
}

#[test]
#[ignore = "needs node and php"]
fn both_parsers_agree_on_damaged_fields() {
    let damage = vec((any::<Index>(), 0..4_usize, "[;\"<>()=?,@: \\\\a1é]{0,2}"), 1..4);
    let mut runner = TestRunner::deterministic();
    let mut damaged = |value: &String| {
        let mut chars: Vec<char> = value.chars().collect();
        for (place, cut, text) in damage.new_tree(&mut runner).unwrap().current() {
            let start = place.index(chars.len() + 1);
            chars.splice(start..(start + cut).min(chars.len()), text.chars());
        }
        String::from_iter(chars)
    };
    let mut inputs = Vec::new();
    for example in examples().iter().cycle().take(3000) {
        let [results, contacts] = [&example.results, &example.contacts]
            .map(|values| values.iter().map(&mut damaged).collect::<Vec<_>>());
        inputs.push(json!({"results": results, "contacts": contacts}));
    }
    let folder = scratch();
    let file = folder.path().join("damaged.json");
    fs::write(&file, json!(inputs).to_string()).unwrap();

    let [(_, javascript), (_, php)] = read_by_both(&file);
    assert!(javascript.iter().filter(|report| !report.is_null()).count() > 1000);
    for (index, input) in inputs.iter().enumerate() {
        assert_eq!(javascript[index], php[index], "{input}");
    }
}

/// Each parser's language, and its report for each example in the file.
fn read_by_both(file: &Path) -> [(&'static str, Vec<Value>); 2] {
    [
        ("node", &[][..], "read.mjs"),
        ("php", &["-d", "display_errors=1", "-d", "error_reporting=-1"], "read.php"),
    ]
    .map(|(program, options, script)| {
        let script = harness::project("tests/clients/scripts").join(script);
        let output = run(Command::new(program).args(options).arg(script).arg(file));
        (program, serde_json::from_str(&output).expect(&output))
    })
}
