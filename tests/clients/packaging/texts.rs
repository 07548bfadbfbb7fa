//! Both clients have every text in every language, and plain words for every sign.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    process::Command,
};

use harness::process::run;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// A language's texts, by key. Both are written as Roundcube has them: `ownserver`, and `$host`.
type Texts = BTreeMap<String, String>;

/// Each translation's name in Thunderbird, and in Roundcube.
const LANGUAGES: [(&str, &str); 3] = [("de", "de_DE"), ("fr", "fr_FR"), ("es", "es_ES")];

fn output_of<T: DeserializeOwned>(program: &str, args: &[&str]) -> T {
    let output = run(Command::new(program).args(args).current_dir(harness::project("clients")));
    serde_json::from_str(&output).expect(&output)
}

fn of_plugin(language: &str) -> Texts {
    let code =
        format!("require 'roundcube/localization/{language}.inc'; echo json_encode($labels);");
    output_of("php", &["-r", &code])
}

fn messages_of_add_on(language: &str) -> BTreeMap<String, Value> {
    let path = format!("clients/thunderbird/_locales/{language}/messages.json");
    serde_json::from_str(&harness::read(&path)).unwrap()
}

fn of_add_on(language: &str) -> Texts {
    let mut texts = Texts::new();
    for (key, entry) in messages_of_add_on(language) {
        let mut text = entry["message"].as_str().unwrap().to_owned();
        for name in entry["placeholders"].as_object().into_iter().flat_map(|all| all.keys()) {
            text = text.replace(&format!("${}$", name.to_uppercase()), &format!("${name}"));
        }
        texts.insert(key.to_lowercase(), text);
    }
    texts
}

/// The names of each text's placeholders.
fn outline(texts: &Texts) -> BTreeMap<&str, BTreeSet<String>> {
    let name = |rest: &str| rest.chars().take_while(char::is_ascii_alphabetic).collect();
    let mut outline = BTreeMap::new();
    for (key, text) in texts.iter().filter(|(_, text)| !text.trim().is_empty()) {
        outline.insert(key.as_str(), text.split('$').skip(1).map(name).collect());
    }
    outline
}

fn names_in(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(harness::project(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.map(|path| path.file_stem().unwrap().to_string_lossy().into_owned()).collect()
}

#[test]
fn no_language_of_the_add_on_lacks_a_text() {
    let (english, messages) = (of_add_on("en"), messages_of_add_on("en"));
    for language in names_in("clients/thunderbird/_locales") {
        assert_eq!(outline(&of_add_on(&language)), outline(&english), "{language}");
        for (key, entry) in messages_of_add_on(&language) {
            assert_eq!(entry["placeholders"], messages[&key]["placeholders"], "{language}: {key}");
        }
    }
}

#[test]
#[ignore = "needs php"]
fn no_language_of_the_plugin_lacks_a_text() {
    let english = of_plugin("en_US");
    for language in names_in("clients/roundcube/localization") {
        assert_eq!(outline(&of_plugin(&language)), outline(&english), "{language}");
    }
}

#[test]
#[ignore = "needs php"]
fn both_clients_use_the_same_texts() {
    for (in_thunderbird, in_roundcube) in LANGUAGES.into_iter().chain([("en", "en_US")]) {
        let (add_on, plugin) = (of_add_on(in_thunderbird), of_plugin(in_roundcube));
        // Each client's preferences have a style of their own.
        let is_shared = |key: &&String| plugin.contains_key(*key) && !key.starts_with("banner");
        let shared: Vec<&String> = add_on.keys().filter(is_shared).collect();
        assert!(shared.len() > 50);
        for key in shared {
            assert_eq!(add_on[key], plugin[key], "{in_thunderbird}: {key}");
        }
    }
}

#[test]
#[ignore = "needs node and php"]
fn every_sign_has_a_text_in_both_clients() {
    let table = harness::read("src/classify/signs.txt");
    let mut signs = Vec::new();
    for row in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let columns: Vec<&str> =
            row.split("  ").map(str::trim).filter(|column| !column.is_empty()).collect();
        let [_, field, _, name, _] = columns[..] else { panic!("{row}") };
        signs.push(if name == "-" { field } else { name });
    }
    let list = serde_json::to_string(&signs).unwrap();
    let php = "require 'roundcube/lib/Reasons.php';
        echo json_encode(array_map(fn ($s) => Nosolicit\\Reasons::keysFor([$s]), json_decode($argv[1])));";
    let javascript = "import { reasonKeys } from './thunderbird/reasons.js';
        console.log(JSON.stringify(JSON.parse(process.argv[1]).map((s) => reasonKeys([s]))));";
    let in_plugin: Vec<[String; 1]> = output_of("php", &["-r", php, &list]);
    let in_add_on: Vec<[String; 1]> =
        output_of("node", &["--input-type=module", "-e", javascript, &list]);

    let (plugin, add_on) = (of_plugin("en_US"), messages_of_add_on("en"));
    for (index, sign) in signs.iter().enumerate() {
        let ([key], [add_on_key]) = (&in_plugin[index], &in_add_on[index]);
        assert_ne!(key, "otherreason", "add {sign} to reasons.js and Reasons.php");
        assert_eq!(add_on[add_on_key]["message"], plugin[key], "{sign}");
    }
}
