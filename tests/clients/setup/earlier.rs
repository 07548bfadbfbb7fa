//! `setup` takes over what earlier releases, or an earlier Dovecot, have left.

use std::fs;

use super::{assert_has, edit, files};
use crate::{
    NOSOLICIT,
    dovecot::{Dovecot, by_version},
    dovecot_sites::assert_learns,
    sieve::NEWSLETTER,
    site::MailSite,
};

const SCRIPTS_OF_0_3_0: [&str; 3] =
    ["nosolicit.sieve", "nosolicit-choices.sieve", "nosolicit-learn.sieve"];

fn own_namespace() -> &'static str {
    by_version("namespace inbox {\ninbox = yes\n}\n", "")
}

/// Copies a file of the tests into Dovecot's folder, which stands for /etc/dovecot.
fn bring(dovecot: &Dovecot, source: &str, name: &str) {
    let text = harness::read(source).replace("/etc/dovecot/", dovecot.file("").to_str().unwrap());
    fs::create_dir_all(dovecot.file(name).parent().unwrap()).unwrap();
    fs::write(dovecot.file(name), text).unwrap();
}

/// What the commands of `doctor` 0.3.0 left, for this version of Dovecot, but not yet compiled.
fn bring_0_3_0(dovecot: &Dovecot, version: &str) {
    bring(dovecot, &format!("tests/clients/0.3.0/nosolicit-{version}.conf"), "nosolicit.conf");
    for name in SCRIPTS_OF_0_3_0 {
        bring(dovecot, &format!("tests/clients/0.3.0/{name}"), name);
    }
    edit(dovecot, "dovecot.conf", |text| text + "\n!include_try nosolicit.conf\n");
    fs::create_dir(dovecot.file("sieve-execute")).unwrap();
    // The mail user may have no access to the folder in which the program was built.
    fs::copy(NOSOLICIT, dovecot.file("sieve-execute/nosolicit-choices")).unwrap();
}

fn compile_and_reload(dovecot: &Dovecot) {
    let folder = dovecot.file("").display().to_string();
    let output = dovecot.shell(&format!(
        "umask 022; for script in {folder}*.sieve; do sievec -c {folder}dovecot.conf $script; done
        doveadm -c {folder}dovecot.conf reload; echo Reloaded Dovecot"
    ));
    assert_eq!(output, "Reloaded Dovecot\n");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_with_the_set_up_of_0_3_0_works_on_and_is_taken_over() {
    let site = MailSite::start("", own_namespace());
    let (dovecot, before) = (&site.dovecot, files(&site.dovecot));
    bring_0_3_0(dovecot, by_version("2.3", "2.4"));
    edit(dovecot, "nosolicit.conf", |text| text.replace("Newsletters", "Werbung"));
    compile_and_reload(dovecot);
    assert_eq!(site.place_of("a@shop.example", "old", NEWSLETTER), "Werbung nosolicit-newsletter");
    let report = dovecot.doctor();
    assert!(
        report.contains("warning sorting The set-up is of an earlier")
            && report.contains("\n0 faults"),
        "{report}"
    );
    assert_has(&dovecot.set_up(&["--renew"]), "To renew them, run: sudo nosolicit setup\n");

    let output = dovecot.set_up(&[]);
    assert!(!output.contains(".old") && !output.contains("warning"), "{output}");
    dovecot.assert_sound();
    assert_learns(&site, "Werbung");
    dovecot.set_up(&["--remove"]);
    assert_eq!(files(dovecot), before);
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_loses_the_set_up_of_0_3_0_at_removal() {
    let dovecot = Dovecot::start(own_namespace());
    let before = files(&dovecot);
    bring_0_3_0(&dovecot, by_version("2.3", "2.4"));
    dovecot.set_up(&["--remove"]);
    assert_eq!(files(&dovecot), before);
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_with_the_script_of_0_2_0_works_on_and_keeps_the_names_in_it() {
    let site = MailSite::start("", "!include_try conf.d/*.conf\n");
    let dovecot = &site.dovecot;
    let settings = by_version("tests/clients/0.2.0/dovecot.conf", "clients/sieve/dovecot-2.4.conf");
    bring(dovecot, settings, "conf.d/95-nosolicit.conf");
    bring(dovecot, "tests/clients/0.2.0/nosolicit.sieve", "nosolicit.sieve");
    assert!(!dovecot.set_up(&["--dry-run"]).contains(".old"));
    assert_has(
        &dovecot.set_up(&["--remove"]),
        "95-nosolicit.conf was copied by hand, so it stays.",
    );

    edit(dovecot, "nosolicit.sieve", |text| text.replace("\"Newsletters\"", "\"Werbung\""));
    compile_and_reload(dovecot);
    assert_eq!(site.place_of("a@shop.example", "old", NEWSLETTER), "Werbung nosolicit-newsletter");
    let report = dovecot.doctor();
    assert!(
        report.contains("is of an earlier release") && report.contains("\n0 faults"),
        "{report}"
    );

    dovecot.follow_doctor();
    assert!(dovecot.file("nosolicit.sieve.old").exists());
    assert!(!dovecot.file("conf.d/95-nosolicit.conf").exists());
    assert_learns(&site, "Werbung");
}

/// Under Dovecot 2.3 this goes the other way, from 2.4.
#[test]
#[ignore = "needs real servers"]
fn dovecot_gets_new_settings_in_place_of_another_versions() {
    let site = MailSite::start("", own_namespace());
    let dovecot = &site.dovecot;
    bring_0_3_0(dovecot, by_version("2.4", "2.3"));
    edit(dovecot, "nosolicit.conf", |text| text.replace("Newsletters", "Werbung"));
    assert!(dovecot.doctor().starts_with("fault dovecot Cannot read"));
    dovecot.follow_doctor();
    assert!(!dovecot.file("nosolicit.conf.old").exists());
    assert_learns(&site, "Werbung");
}
