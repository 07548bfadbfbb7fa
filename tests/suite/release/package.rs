//! The Debian package, installed, upgraded and purged by dpkg on Debian 12 and 13.

use std::fs;

use super::{VERSION, built, released::Released, root::Root};
use crate::assert_has;

const MAIN: &str = "/etc/nosolicit/nosolicit.toml";
const CLASSIFY: &str = "/etc/nosolicit/conf.d/classify.toml";

/// Each system, with the package as /new.deb.
fn systems() -> impl Iterator<Item = Root> {
    Root::each().inspect(|root| {
        fs::copy(built(".deb"), root.place("/new.deb")).unwrap();
    })
}

/// Each system, with each earlier release installed in turn.
fn systems_to_upgrade(test: impl Fn(&Root, &Released)) {
    for released in Released::all() {
        for root in systems() {
            released.write_package(&root.place("/old.deb"));
            root.sh("dpkg -i /old.deb");
            test(&root, &released);
        }
    }
}

#[test]
#[ignore = "needs tests/release"]
fn a_first_install_turns_classes_on_and_a_purge_leaves_nothing() {
    for root in systems() {
        assert_has(&root.sh("dpkg -i /new.deb"), "sudo nosolicit doctor\n");
        assert_eq!(root.sh("nosolicit --version"), format!("nosolicit {VERSION}\n"));
        assert!(root.classes_mail() && root.starts_service_at_boot());
        assert_has(&root.sh("nosolicit check"), "0 rules, 0 labels, 0 warnings");
        let units = "nosolicit.{service,socket} nosolicit-upkeep.{service,timer}";
        assert_eq!(root.sh(&format!("systemd-analyze verify --man=no {units}")), "");

        let output = root.sh("dpkg -P nosolicit");
        assert!(!output.contains("warning"), "{output}");
        assert_eq!(root.sh("find /etc /usr /var -name '*nosolicit*'"), "");
        root.sh("dpkg -i /new.deb");
        assert!(root.classes_mail());
    }
}

#[test]
#[ignore = "needs tests/release"]
fn the_package_has_the_manual_and_every_file_for_sieve_and_roundcube() {
    let root = systems().last().unwrap();
    root.sh("dpkg -i /new.deb");
    for (source, place) in [
        ("clients/sieve", "/usr/share/nosolicit/sieve"),
        ("clients/roundcube", "/usr/share/nosolicit/roundcube"),
        ("docs", "/usr/share/doc/nosolicit/docs"),
        ("etc", "/usr/share/doc/nosolicit/etc"),
    ] {
        let installed = root.sh(&format!("cd {place}; find . -type f"));
        let project = harness::project(source).canonicalize().unwrap();
        let pattern = format!("{}/**/*.*", glob::Pattern::escape(project.to_str().unwrap()));
        for file in glob::glob(&pattern).unwrap().map(Result::unwrap) {
            let name = file.strip_prefix(&project).unwrap().to_str().unwrap();
            if !["types.d.ts", "config.inc.php", "nosolicit.toml"].contains(&name) {
                assert_has(&installed, &format!("./{name}\n"));
            }
        }
    }
}

#[test]
#[ignore = "needs tests/release"]
fn a_reinstall_keeps_the_administrators_choice() {
    for root in systems() {
        root.sh(&format!("dpkg -i /new.deb; sed -i s/true/false/ {CLASSIFY}; dpkg -r nosolicit"));
        assert!(!root.sh("dpkg -i /new.deb").contains("doctor"));
        assert_has(&root.read(CLASSIFY), "enabled = false");

        root.sh(&format!("rm {CLASSIFY}; dpkg -i /new.deb; dpkg -r nosolicit; dpkg -i /new.deb"));
        assert!(!root.has(CLASSIFY) && !root.classes_mail());
    }
}

#[test]
#[ignore = "needs tests/release"]
fn a_first_install_respects_files_that_are_already_there() {
    for root in systems() {
        let own = "/etc/nosolicit/conf.d/own.toml";
        for path in [CLASSIFY, own] {
            root.sh(&format!(
                "mkdir -p /etc/nosolicit/conf.d; echo 'classify.enabled = false' >{path}"
            ));
            root.sh("dpkg -i /new.deb; nosolicit check");
            assert_eq!(root.read(path), "classify.enabled = false\n");
            assert!(!root.classes_mail());
            root.sh("dpkg -P nosolicit");
        }
        assert!(root.has(own));
    }
}

#[test]
#[ignore = "needs tests/release"]
fn an_upgrade_keeps_every_path_and_leaves_classes_as_they_were() {
    systems_to_upgrade(|root, released| {
        // The first release had no classes.
        let had_classes = released.version != "0.1.0";
        let output = root.sh("dpkg --refuse-downgrade --skip-same-version -i /new.deb");
        assert_has(&output, &format!("({VERSION}-1) over ({}-1)", released.version));
        // On Debian 13, dpkg says this of each package whose units move from /lib to /usr/lib.
        let output = output.replace("warning: unable to delete old directory '/lib", "");
        assert!(!output.contains("doctor") && !output.contains("warning"), "{output}");
        assert_eq!(root.read(MAIN), harness::read("etc/nosolicit.toml"));
        assert_eq!((root.has(CLASSIFY), root.classes_mail()), (had_classes, had_classes));
        assert!(root.starts_service_at_boot());
        assert_has(&root.sh("nosolicit check"), "0 warnings");

        let missing = "while read -r path; do [ -s \"$path\" ] || echo \"$path\"; done";
        let missing = root.sh(&format!("{missing} <<'END'\n{}END", released.paths()));
        // Version 0.2.0 replaced these examples of the first release with the clients.
        let is_replaced = |path: &str| path.starts_with("/usr/share/doc/nosolicit/etc/clients/");
        assert!(missing.lines().all(is_replaced), "{missing}");
        root.sh("dpkg -P nosolicit");
        assert_eq!(root.sh("find /etc /usr /var -name '*nosolicit*'"), "");
    });
}

#[test]
#[ignore = "needs tests/release"]
fn an_upgrade_keeps_an_edited_configuration_and_a_disabled_service() {
    systems_to_upgrade(|root, released| {
        let rule = "[[rule]]\nkeywords = \"*.adlt\"\naction = \"reject\"\n";
        root.sh(&format!("printf %s '{rule}' >>{MAIN}; rm -f {CLASSIFY}"));
        root.sh("systemctl disable nosolicit.service");
        // This is dpkg's default answer to its question about the edited file.
        root.sh("dpkg --force-confold -i /new.deb");
        assert_eq!(root.read(MAIN), released.configuration() + rule);
        assert!(!root.has(CLASSIFY) && !root.classes_mail() && !root.starts_service_at_boot());
        assert_has(&root.sh("nosolicit check"), "1 rule, 0 labels, 0 warnings");

        root.sh("dpkg -P nosolicit");
        assert!(!root.has("/etc/nosolicit"));
    });
}
