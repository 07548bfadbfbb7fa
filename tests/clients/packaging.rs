//! What is shipped follows from the sources.
//! `clients/thunderbird/build.py` or `NOSOLICIT_UPDATE=1 tests/run packaged` writes the add-on anew.

mod texts;

use std::{fs, process::Command};

use harness::process::{run, scratch};
use serde_json::{Value, json};

fn read_json(path: &str) -> Value {
    serde_json::from_str(&harness::read(path)).unwrap()
}

#[test]
#[ignore = "needs /usr/bin/python3"]
fn packaged_add_on_is_current() {
    let (folder, packaged) = (scratch(), harness::project("packaging/nosolicit.xpi"));
    let built = folder.path().join("nosolicit.xpi");
    run(Command::new("/usr/bin/python3")
        .arg(harness::project("clients/thunderbird/build.py"))
        .arg(&built));
    if crate::is_updating() {
        fs::copy(&built, &packaged).unwrap();
    }
    assert!(
        fs::read(built).unwrap() == fs::read(packaged).unwrap(),
        "packaging/nosolicit.xpi is stale: run clients/thunderbird/build.py"
    );
}

#[test]
#[ignore = "needs php"]
fn the_check_for_php_8_0_finds_what_came_later() {
    let folder = scratch();
    let passes = |code: &str| {
        let file = folder.path().join("sample.php");
        fs::write(&file, format!("<?php {code}")).unwrap();
        let check = harness::project("tests/clients/scripts/oldest-php.php");
        Command::new("php").arg(check).arg(file).output().unwrap().status.success()
    };
    assert!(passes(
        "class A { function __construct(private ?A $a = null) { trim(...[new A()]); } }"
    ));
    for code in [
        "class A { private readonly int $a; }",
        "class A { final const B = 1; }",
        "enum A {}",
        "$a = trim(...);",
        "$a = 0o17;",
        "$a = array_is_list([]);",
        "$a = array_map('array_is_list', []);",
        "function a(): never {}",
        "function a(): true {}",
        "function a(A&B $c) {}",
        "function a($b = new A()) {}",
    ] {
        assert!(!passes(code), "{code}");
    }
}

#[test]
fn both_plugins_have_the_milters_version() {
    for path in ["clients/thunderbird/manifest.json", "clients/roundcube/composer.json"] {
        assert_eq!(read_json(path)["version"], env!("CARGO_PKG_VERSION"), "{path}");
    }
}

#[test]
fn the_add_on_asks_for_no_more_than_the_manual_says() {
    let manifest = read_json("clients/thunderbird/manifest.json");
    assert_eq!(
        manifest["permissions"],
        json!(["accountsRead", "messagesRead", "scripting", "storage"])
    );
    assert!(manifest.get("host_permissions").is_none());
}
