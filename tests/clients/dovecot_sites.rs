//! `doctor --dovecot` and `setup` on sites that are not ours. Each test runs the fix that is printed.

use std::{fs, os::unix::fs::PermissionsExt};

use crate::{
    choices::listed,
    dovecot::{Dovecot, by_version, shipped_settings},
    eventually,
    imap::Imap,
    sieve::NEWSLETTER,
    site::{MailSite, READER},
};

pub const SHOP: &str = "hello@shop.example";
pub const FILE_SPAM: &str = "require [\"fileinto\", \"mailbox\"];\n\
                         if exists \"X-Junk\" { fileinto :create \"Junk\"; }\n";

/// A newsletter is filed, and a move to the inbox brings the next one there.
pub fn assert_learns(site: &MailSite, newsletters: &str) {
    let filed = format!("{newsletters} nosolicit-newsletter");
    assert_eq!(site.place_of(SHOP, "before", NEWSLETTER), filed);
    Imap::log_in(&site.dovecot, READER).relocate("before", newsletters, "INBOX");
    let kept = "INBOX nosolicit-newsletter nosolicit-chosen";
    assert_eq!(site.place_of(SHOP, "after", NEWSLETTER), kept);
    site.dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_can_sort_without_choices() {
    let site = MailSite::start("", "");
    let report = site.dovecot.doctor();
    assert!(report.contains("fault sorting Mail is not sorted by its class."), "{report}");
    site.dovecot.run_fixes(report.split("warning choices").next().unwrap());

    let report = site.dovecot.doctor();
    assert!(report.contains("ok sorting") && report.contains("warning choices Moves are not"));
    assert_eq!(site.place_of(SHOP, "offer", NEWSLETTER), "Newsletters nosolicit-newsletter");
    Imap::log_in(&site.dovecot, READER).relocate("offer", "Newsletters", "INBOX");
    assert_eq!(listed(&site), [""; 0]);
    site.dovecot.follow_doctor();
    assert_learns(&site, "Newsletters");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_keeps_its_prefix_and_its_names_for_the_folders() {
    let site = MailSite::start(
        "",
        by_version(
            "namespace own {\ninbox = yes\nprefix = INBOX.\nseparator = .\n}\n\
             plugin {\nsieve_env_nosolicit_newsletters = Bücher und Post\n}\n",
            "namespace inbox {\nprefix = INBOX.\nseparator = .\n}\n\
             sieve_environment {\nnosolicit_newsletters = Bücher und Post\n}\n",
        ),
    );
    site.dovecot.follow_doctor();
    let mut imap = Imap::log_in(&site.dovecot, READER);
    assert!(imap.command("LSUB \"\" *").contains("INBOX.Unwanted"));
    let filed = "INBOX.Bücher und Post nosolicit-newsletter";
    assert_eq!(site.place_of(SHOP, "one", NEWSLETTER), filed);
    imap.relocate("one", "INBOX.B&APw-cher und Post", "INBOX");
    assert!(site.place_of(SHOP, "two", NEWSLETTER).starts_with("INBOX nosolicit-"));
    imap.relocate("two", "INBOX", "INBOX.Unwanted");
    assert!(site.place_of(SHOP, "three", NEWSLETTER).starts_with("INBOX.Unwanted \\Seen"));
    site.dovecot.assert_quiet();
}

/// The layout is that of the mail stacks: scripts after the user's, and spam learnt from moves.
#[test]
#[ignore = "needs real servers"]
fn dovecot_keeps_its_own_scripts_plugins_and_programs() {
    let site = MailSite::start(
        "",
        by_version(
            "mail_plugins = quota\nprotocol lmtp {\nmail_plugins = $mail_plugins sieve\n}\n\
             protocol imap {\nmail_plugins = $mail_plugins imap_sieve imap_quota\n}\n\
             plugin {\nquota = maildir\nsieve_plugins = sieve_imapsieve sieve_extprograms\n\
             sieve_extensions = +editheader -regex\nsieve_global_extensions = +vnd.dovecot.pipe\n\
             sieve_pipe_bin_dir = DIR/bin\nsieve_execute_bin_dir = DIR/bin\n\
             sieve_after = DIR/after\nsieve_after2 = file:DIR/spam.sieve\n\
             imapsieve_mailbox1_name = Junk\nimapsieve_mailbox1_causes = COPY\n\
             imapsieve_mailbox1_before = file:DIR/report.sieve\n}\n",
            "mail_plugins = quota\nprotocol lmtp {\nmail_plugins {\nsieve = yes\n}\n}\n\
             protocol imap {\nmail_plugins {\nimap_sieve = yes\nimap_quota = yes\n}\n}\n\
             quota all {\n}\nsieve_plugins = sieve_imapsieve sieve_extprograms\n\
             sieve_extensions {\neditheader = yes\nregex = no\n}\n\
             sieve_global_extensions = vnd.dovecot.pipe\n\
             sieve_pipe_bin_dir = DIR/bin\nsieve_execute_bin_dir = DIR/bin\n\
             sieve_script all {\ntype = after\npath = DIR/after\n}\n\
             sieve_script spam {\ntype = after\npath = DIR/spam.sieve\n}\n\
             mailbox Junk {\nsieve_script report {\ntype = before\ncause = copy\n\
             path = DIR/report.sieve\n}\n}\n",
        ),
    );
    let dovecot = &site.dovecot;
    dovecot.add_script("after/flag.sieve", "require \"editheader\"; addheader \"X-Seen\" \"1\";");
    dovecot.add_script("spam.sieve", FILE_SPAM);
    dovecot.add_script(
        "report.sieve",
        "require [\"vnd.dovecot.pipe\", \"copy\"]; pipe :copy \"report\";",
    );
    fs::create_dir(dovecot.file("bin")).unwrap();
    fs::write(dovecot.file("bin/report"), "#!/bin/sh\nexec /bin/cat >\"$HOME/reported\"\n")
        .unwrap();
    fs::set_permissions(dovecot.file("bin/report"), fs::Permissions::from_mode(0o755)).unwrap();

    dovecot.follow_doctor();
    assert!(dovecot.file("bin/nosolicit-choices").exists());
    assert_learns(&site, "Newsletters");
    assert_eq!(site.place_of(SHOP, "spam", &format!("{NEWSLETTER}X-Junk: yes\n")), "Junk");
    let mut imap = Imap::log_in(dovecot, READER);
    imap.command("GETQUOTAROOT INBOX");
    imap.relocate("after", "INBOX", "Junk");
    eventually("the site's own learning", true, || {
        fs::read_to_string(dovecot.home("ann").join("reported"))
            .is_ok_and(|it| it.contains("X-Seen"))
    });
    dovecot.assert_quiet();
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_gets_our_script_behind_one_that_was_added_later() {
    let later = by_version(
        "plugin {\nsieve_after2 = DIR/spam.sieve\n}\n",
        "sieve_script spam {\ntype = after\npath = DIR/spam.sieve\n}\n",
    );
    let site = MailSite::start("", &format!("{}{later}", shipped_settings()));
    site.dovecot.add_script("nosolicit.sieve", &harness::read("clients/sieve/nosolicit.sieve"));
    site.dovecot.add_script("spam.sieve", FILE_SPAM);
    let spam = format!("{NEWSLETTER}X-Junk: yes\n");
    assert_eq!(site.place_of(SHOP, "missed", &spam), "Newsletters nosolicit-newsletter");
    assert!(site.dovecot.doctor().contains("warning sorting Another script runs after ours"));

    site.dovecot.follow_doctor();
    assert_eq!(site.place_of(SHOP, "spam", &spam), "Junk");
    assert_learns(&site, "Newsletters");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_may_keep_its_scripts_in_a_folder_and_in_a_protocols_block() {
    let site = MailSite::start(
        "",
        by_version(
            "protocol lmtp {\nmail_plugins = sieve\nplugin {\nsieve_after = DIR/after\n}\n}\n",
            "protocol lmtp {\nmail_plugins = sieve\nsieve_script all {\ntype = after\n\
             path = DIR/after\n}\n}\n",
        ),
    );
    site.dovecot.add_script("after/spam.sieve", FILE_SPAM);
    site.dovecot
        .add_script("after/nosolicit.sieve", &harness::read("clients/sieve/nosolicit.sieve"));
    site.dovecot.follow_doctor();
    assert_eq!(site.place_of(SHOP, "spam", &format!("{NEWSLETTER}X-Junk: yes\n")), "Junk");

    // Each protocol has the folders' names, and a change to one of them counts for all.
    let file = site.dovecot.file("nosolicit.conf");
    for (old, new) in [("= Newsletters", "= Post"), ("= Post", "= Werbung")] {
        fs::write(&file, fs::read_to_string(&file).unwrap().replacen(old, new, 1)).unwrap();
        site.dovecot.set_up(&[]);
    }
    assert_learns(&site, "Werbung");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_without_a_home_for_each_mailbox_gets_a_warning() {
    let dovecot = Dovecot::start("");
    assert!(dovecot.doctor().contains("ok homes"));
    let file = dovecot.file("dovecot.conf");
    let sound = fs::read_to_string(&file).unwrap();
    let user = by_version("%n", "%{user | username}");
    for (config, warning) in [
        (sound.replace(user, by_version("%d", "%{user | domain}")), "share one home"),
        (sound.replace(user, "all"), "share one home"),
        (sound.replace("home=", "x=").replace("home = ", "x = "), "have no home"),
    ] {
        fs::write(&file, config).unwrap();
        let report = dovecot.doctor();
        assert!(report.contains(&format!("warning homes Mailboxes seem to {warning}")), "{report}");
    }
    fs::write(&file, "no_such_setting = 1\n").unwrap();
    assert!(dovecot.doctor().starts_with("fault dovecot Cannot read"));
}

/// Dovecot 2.4 refuses such a section.
#[test]
#[ignore = "needs real servers"]
fn dovecot_sorts_in_a_namespace_with_no_name() {
    let namespace = by_version("namespace", "namespace inbox");
    let site = MailSite::start("", &format!("{namespace} {{\ninbox = yes\nprefix = INBOX.\n}}\n"));
    site.dovecot.run_fixes(&site.dovecot.doctor());
    assert_eq!(site.dovecot.doctor().contains("Change \"namespace {\""), by_version(true, false));
    assert_learns(&site, "INBOX.Newsletters");
}

/// As in mailcow and Mailu, dovecot.conf is the stack's own, and reads a file for the site's settings.
#[test]
#[ignore = "needs real servers"]
fn dovecot_of_a_stack_gets_our_files_beside_its_overrides() {
    let own = harness::process::scratch();
    let dir = own.path().display();
    fs::write(own.path().join("plugins"), "sieve").unwrap();
    let of_2_3 = format!(
        "namespace inbox {{\ninbox = yes\n}}\nnamespace {{\ntype = public\nprefix = Team.\n\
         location = maildir:DIR/home/team\n}}\nprotocol lmtp {{\nmail_plugins = <{dir}/plugins\n}}\n"
    );
    let site = MailSite::start(
        "",
        &format!("{}!include_try {dir}/extra.conf\n", by_version(&*of_2_3, "")),
    );
    let stacks = fs::read(site.dovecot.file("dovecot.conf")).unwrap();
    assert_eq!(
        site.dovecot.set_up(&["--dry-run"]).contains("protocol lmtp"),
        by_version(false, true)
    );
    site.dovecot.follow_doctor();
    assert_eq!(fs::read(site.dovecot.file("dovecot.conf")).unwrap(), stacks);
    assert!(own.path().join("nosolicit-learn.sieve").exists());
    assert_learns(&site, "Newsletters");
}

/// Dovecot 2.4 names its scripts, so there none takes another's place.
#[test]
#[ignore = "needs real servers"]
fn dovecot_gets_back_a_script_whose_number_we_hold() {
    let site = MailSite::start("", "!include_try conf.d/*.conf\n!include_try local.conf\n");
    site.dovecot.follow_doctor();
    site.dovecot.add_script("spam.sieve", FILE_SPAM);
    let script = site.dovecot.file("spam.sieve").display().to_string();
    let later = by_version(
        format!("plugin {{\n  sieve_after = {script} # new\n}}\n"),
        format!("sieve_script spam {{\n  type = after\n  path = {script}\n}}\n"),
    );
    fs::create_dir(site.dovecot.file("conf.d")).unwrap();
    fs::write(site.dovecot.file("conf.d/90-sieve.conf"), later).unwrap();

    let report = site.dovecot.doctor();
    assert_eq!(report.contains("nosolicit.conf overrules sieve_after"), by_version(true, false));
    site.dovecot.follow_doctor();
    let file = site.dovecot.file("dovecot.conf");
    site.dovecot.shell(&format!("doveadm -c {} reload; echo Reloaded Dovecot", file.display()));
    assert_eq!(site.place_of(SHOP, "spam", &format!("{NEWSLETTER}X-Junk: yes\n")), "Junk");
    assert_learns(&site, "Newsletters");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_keeps_a_name_that_the_site_wrote_into_the_script() {
    let site = MailSite::start("", &shipped_settings());
    let script =
        harness::read("clients/sieve/nosolicit.sieve").replace("\"Newsletters\"", "\"Werbung\"");
    site.dovecot.add_script("nosolicit.sieve", &script);
    site.dovecot.follow_doctor();
    assert_learns(&site, "Werbung");
}
