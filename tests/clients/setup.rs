//! `nosolicit setup` on a real Dovecot: a first run, later runs, failures, and removal.

mod earlier;
mod flaws;

use std::{collections::BTreeMap, fs, os::unix::fs::MetadataExt, path::PathBuf};

use crate::{
    NOSOLICIT,
    dovecot::{Dovecot, by_version},
    dovecot_sites::{FILE_SPAM, SHOP, assert_learns},
    imap::Imap,
    sieve::NEWSLETTER,
    site::{MailSite, READER},
};

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// The mode and text of each file and folder beside dovecot.conf, but for Dovecot's data.
fn files(dovecot: &Dovecot) -> BTreeMap<PathBuf, String> {
    let root = dovecot.file("");
    let all = glob::glob(&format!("{}/**/*", root.display())).unwrap().flatten();
    let describe = |path: PathBuf| {
        let name = path.strip_prefix(&root).unwrap().to_owned();
        let first = name.iter().next().unwrap().to_str().unwrap();
        if ["home", "run", "state", "log"].contains(&first) || first.ends_with(".log") {
            return None;
        }
        let text = if path.is_symlink() { Vec::new() } else { fs::read(&path).unwrap_or_default() };
        let mode = path.symlink_metadata().unwrap().mode();
        Some((name, format!("{mode:o} {}", text.escape_ascii())))
    };
    all.filter_map(describe).collect()
}

fn edit(dovecot: &Dovecot, name: &str, change: impl Fn(String) -> String) {
    let file = dovecot.file(name);
    fs::write(&file, change(fs::read_to_string(&file).unwrap())).unwrap();
}

fn subscribed(dovecot: &Dovecot) -> String {
    Imap::log_in(dovecot, READER).command("LSUB \"\" *")
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_is_set_up_as_the_dry_run_shows_and_is_as_it_was_after_removal() {
    let site = MailSite::start("", "!include_try local.conf\n");
    let dovecot = &site.dovecot;
    let (before, settings) = (files(dovecot), dovecot.tool("doveconf", &["-n"]));
    let shown = dovecot.set_up(&["--dry-run"]);
    assert_eq!(files(dovecot), before);

    assert_has(&dovecot.set_up(&[]), "nosolicit upkeep --dovecot ");
    let after = files(dovecot);
    for name in after.keys().filter(|name| !before.contains_key(*name)) {
        let path = dovecot.file(name.to_str().unwrap());
        assert_has(&shown, path.to_str().unwrap());
        if name.extension().is_some_and(|it| it != "svbin") {
            let text = fs::read_to_string(path).unwrap();
            text.lines().for_each(|line| assert_has(&shown, &format!("    +{line}\n")));
        }
    }
    dovecot.assert_sound();
    assert!(dovecot.set_up(&[]).starts_with("Nothing to change."));
    assert_eq!(dovecot.set_up(&["--dry-run"]), "Nothing to change.\n");
    assert_learns(&site, "Newsletters");

    assert_has(&dovecot.set_up(&["--remove", "--dry-run"]), "Would remove ");
    assert_eq!(files(dovecot), after);
    dovecot.set_up(&["--remove"]);
    assert_eq!((files(dovecot), dovecot.tool("doveconf", &["-n"])), (before, settings));
    assert_eq!(dovecot.set_up(&["--remove"]), "Nothing to remove from Dovecot.\n");
    assert_eq!(site.place_of("b@shop.example", "later", NEWSLETTER), "INBOX");
    assert!(dovecot.home("ann").join("nosolicit-choices.txt").exists());
    dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_gets_the_lines_that_the_manual_shows() {
    let dovecot = Dovecot::start(by_version("namespace inbox {\ninbox = yes\n}\n", ""));
    dovecot.set_up(&[]);
    let written = fs::read_to_string(dovecot.file("nosolicit.conf")).unwrap();
    let written = written.replace(dovecot.file("").to_str().unwrap(), "/etc/dovecot/");
    let shown = harness::manual::block("docs/dovecot.md", by_version("plugin {", "sieve_script"));
    let told_in_words = "protocol lda {\nnamespace inbox {\nmailbox Newsletters {\nmailbox Lists {\n\
                         mailbox Unwanted {\nauto = subscribe\n";
    let lines = |text: &str| {
        let lines =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        lines.map(str::to_owned).collect::<std::collections::BTreeSet<String>>()
    };
    assert_eq!(lines(&written), lines(&(shown + told_in_words)), "{written}");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_keeps_the_options_and_names_of_the_run_before() {
    let dovecot = Dovecot::start("");
    let settings = || fs::read_to_string(dovecot.file("nosolicit.conf")).unwrap();
    dovecot.set_up(&["--unsubscribe", "--language", "de"]);
    assert!(dovecot.set_up(&[]).starts_with("Nothing to change."));
    assert!(
        subscribed(&dovecot).contains("Unsubscribe") && !subscribed(&dovecot).contains("Choices")
    );

    edit(&dovecot, "nosolicit.conf", |text| text.replace("= Unwanted", "= Kein Bedarf # ours"));
    assert!(!dovecot.set_up(&["--no-unsubscribe"]).contains(".old"));
    assert!(!settings().contains("Unsubscribe") && !settings().contains("Unwanted"));
    assert_has(&subscribed(&dovecot), "Kein Bedarf");

    dovecot.set_up(&["--sort-only"]);
    assert!(dovecot.set_up(&[]).starts_with("Nothing to change."));
    assert!(!settings().contains("imap_sieve") && !dovecot.file("sieve-execute").exists());
    assert!(
        dovecot
            .try_set_up(&["--unsubscribe"])
            .ends_with("--choices. Nothing was changed.\nexit 78\n")
    );

    dovecot.set_up(&["--choices"]);
    assert!(settings().contains("nosolicit_language = de") && settings().contains("= Kein Bedarf"));
    assert!(!dovecot.file("nosolicit.sieve").exists());
    dovecot.assert_sound();

    edit(&dovecot, "nosolicit.conf", |text| text.replace("= Choices", "= Lists"));
    assert_has(&dovecot.try_set_up(&[]), "the folder Lists has another job");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_keeps_edited_files_beside_the_new_ones() {
    let dovecot = Dovecot::start("");
    dovecot.set_up(&[]);
    let sound = files(&dovecot);
    edit(&dovecot, "nosolicit.conf", |text| text + "mail_max_userip_connections = 7\n");
    for kept in ["nosolicit-learn.sieve.old", "nosolicit-learn.sieve.2.old"] {
        edit(&dovecot, "nosolicit-learn.sieve", |text| format!("{text}# {kept}\n"));
        assert_has(&dovecot.doctor(), "nosolicit-learn.sieve was edited.");
        let output = dovecot.set_up(&[]);
        assert_eq!(output.contains("apply: mail_max_userip_connections = 7."), !kept.contains('2'));
        assert!(fs::read_to_string(dovecot.file(kept)).unwrap().ends_with(&format!("{kept}\n")));
    }
    let mut now = files(&dovecot);
    assert_has(&now[&PathBuf::from("nosolicit.conf.old")], "connections = 7");
    now.retain(|name, _| name.extension().is_none_or(|it| it != "old"));
    assert_eq!(now, sound);
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_is_left_alone_if_a_check_fails() {
    let dovecot = Dovecot::start("!include_try local.conf\n");
    let assert_refused = |output: String, reason: &str, before: &BTreeMap<PathBuf, String>| {
        assert_has(&output, reason);
        assert!(output.ends_with("Nothing was changed.\nexit 78\n"), "{output}");
        assert_eq!(&files(&dovecot), before);
    };
    let local = dovecot.file("local.conf");
    fs::write(&local, b"# f\xfcr uns\nno_such_setting = 1\n").unwrap();
    let before = files(&dovecot);
    assert_refused(dovecot.try_set_up(&[]), &format!("{} line 2", local.display()), &before);

    // Pigeonhole without the plugin that runs programs.
    let key = by_version(
        "plugin {\nsieve_plugin_dir = /var/empty\n}\n",
        "sieve_plugin_dir = /var/empty\n",
    );
    fs::write(&local, key).unwrap();
    let before = files(&dovecot);
    assert_refused(dovecot.try_set_up(&[]), "sievec refuses nosolicit-choices.sieve", &before);

    fs::write(&local, "!include_try nosolicit.conf\n").unwrap();
    let later = by_version(
        "plugin {\nsieve_plugins = sieve_imapsieve\n}\n",
        "sieve_plugins = sieve_imapsieve\n",
    );
    edit(&dovecot, "dovecot.conf", |text| text + later);
    let before = files(&dovecot);
    assert_refused(dovecot.try_set_up(&[]), "would overrule ours", &before);
}

/// A stand-in for each of Dovecot's programs kills the run at its first call, its second, and so on.
#[test]
#[ignore = "needs real servers"]
fn dovecot_starts_wherever_a_run_is_killed_and_the_next_run_finishes_or_undoes_it() {
    let (dovecot, stand_ins) = (Dovecot::start(""), harness::process::scratch());
    let dir = stand_ins.path().display();
    let stand_in = format!(
        "#!/bin/sh\nleft=$(cat {dir}/left); echo $((left - 1)) >{dir}/left\n\
         [ $left != 0 ] || {{ kill -KILL $PPID; exit 1; }}\nexec /usr/bin/${{0##*/}} \"$@\"\n"
    );
    dovecot.shell(&format!("cd {dir}; for name in sievec doveadm; do printf %s '{stand_in}' >$name; chmod +x $name; done"));
    let file = dovecot.file("dovecot.conf");
    let killed_run = |calls: usize| {
        dovecot.shell(&format!(
            "echo {calls} >{dir}/left; TMPDIR={dir} PATH={dir}:$PATH '{NOSOLICIT}' setup --dovecot {}",
            file.display()
        ))
    };
    let before = files(&dovecot);
    let mut calls = 0;
    while killed_run(calls).ends_with("exit 137\n") {
        let settings = dovecot.tool("doveconf", &["-n"]);
        let named = settings
            .split_whitespace()
            .filter(|word| word.ends_with(".sieve") && word.starts_with('/'));
        named.for_each(|path| assert!(fs::exists(path.replace(".sieve", ".svbin")).unwrap()));
        if calls % 2 == 0 {
            assert_has(&dovecot.set_up(&[]), "Reloaded Dovecot");
        }
        dovecot.set_up(&["--remove"]);
        assert_eq!(files(&dovecot), before);
        calls += 1;
    }
    assert!(calls >= 5, "{calls}");
    dovecot.assert_sound();
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_names_the_mailboxes_that_have_a_folder_of_our_names() {
    let (users, fresh) = (harness::process::scratch(), Dovecot::start(""));
    assert_has(
        &fresh.set_up(&["--dry-run"]),
        "Choices: a static user database cannot list its users.",
    );

    let list = users.path().join("users");
    fs::write(&list, "ann@example.org::::::\nbob@example.org::::::\ncy@example.org::::::\n")
        .unwrap();
    let dovecot = Dovecot::start(&by_version(
        format!("userdb {{\ndriver = passwd-file\nargs = {}\n}}\n", list.display()),
        format!("userdb passwd-file {{\npasswd_file_path = {}\n}}\n", list.display()),
    ));
    for (user, folder) in [("ann", "Choices"), ("bob", "Unsubscribe"), ("cy", "Choices")] {
        dovecot
            .tool("doveadm", &["mailbox", "create", "-u", &format!("{user}@example.org"), folder]);
    }
    let first = dovecot.set_up(&[]);
    let named = "have a folder Choices: ann@example.org, cy@example.org. To give ours another name";
    assert!(first.find(named).unwrap() < first.find("Wrote").unwrap() && !first.contains("bob@"));
    let second = dovecot.set_up(&["--unsubscribe"]);
    assert!(second.contains("folder Unsubscribe: bob@example.org.") && !second.contains("ann@"));
    assert!(!dovecot.set_up(&[]).contains("@example.org"));
}

/// So it is in docker-mailserver's script.
#[test]
#[ignore = "needs real servers"]
fn dovecot_need_not_be_running() {
    let (running, other) = (Dovecot::start(""), harness::process::scratch());
    let (from, to) =
        (running.file("").display().to_string(), format!("{}/", other.path().display()));
    let settings = fs::read_to_string(running.file("dovecot.conf")).unwrap().replace(&from, &to);
    let users = by_version("userdb {\ndriver = passwd\n}\n", "userdb passwd {\n}\n");
    fs::write(other.path().join("dovecot.conf"), settings + users).unwrap();
    let output = running.shell(&format!("cd {to}; '{NOSOLICIT}' setup --dovecot dovecot.conf"));
    assert_has(&output, "a folder Choices: Dovecot is not running.");
    assert_has(&output, "Dovecot is not running, and will read the settings when it starts\n");
    assert!(!output.contains("\nexit ") && other.path().join("nosolicit-learn.svbin").exists());
}

/// Dovecot 2.4 names its scripts, so there is no gap.
#[test]
#[ignore = "needs real servers"]
fn dovecot_runs_a_script_that_was_numbered_behind_ours() {
    let site = MailSite::start("", "");
    site.dovecot.set_up(&[]);
    site.dovecot.add_script("spam.sieve", FILE_SPAM);
    let script = site.dovecot.file("spam.sieve").display().to_string();
    let later = by_version(
        format!("plugin {{\n  sieve_after2 = {script}\n}}\n"),
        format!("sieve_script spam {{\n  type = after\n  path = {script}\n}}\n"),
    );
    edit(&site.dovecot, "dovecot.conf", |text| text + &later);
    assert_has(&site.dovecot.doctor(), "warning sorting Another script runs after ours");
    site.dovecot.follow_doctor();
    assert_eq!(site.place_of(SHOP, "spam", &format!("{NEWSLETTER}X-Junk: yes\n")), "Junk");
    let warns = site
        .dovecot
        .set_up(&["--remove"])
        .contains("Lower the number in your setting sieve_after2");
    assert_eq!(warns, by_version(true, false));
}
