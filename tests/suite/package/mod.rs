//! The Debian package, installed, upgraded and purged by dpkg in a scratch root.

mod debs;
mod quickstart;

use std::{fs, process::Command};

use harness::process::{TempDir, require_sandbox, run, scratch};

use crate::assert_has;

const MAIN: &str = "/etc/nosolicit/nosolicit.toml";
const CLASSIFY: &str = "/etc/nosolicit/conf.d/classify.toml";
const ENABLED: &str = "/etc/systemd/system/multi-user.target.wants/nosolicit.service";

/// Mounts a copy-on-write view of the host's root, which only this shell sees, and enters it.
const ENTER: &str = "mount -t overlay -o lowerdir=/,upperdir=upper,workdir=work overlay root
    touch root/dev/null && mount --bind /dev/null root/dev/null
    exec chroot root sh -ec \"$0\" 2>&1";

/// A Debian system without nosolicit. It has the packages /old.deb, of 0.1.0, and /new.deb.
struct Root(TempDir);

impl Root {
    fn new() -> Self {
        require_sandbox();
        let root = Self(scratch());
        let [upper, ..] = ["upper", "work", "root"].map(|name| {
            let folder = root.0.path().join(name);
            fs::create_dir(&folder).unwrap();
            folder
        });
        debs::write_first_release(&upper.join("old.deb"));
        debs::write_current(&upper.join("new.deb"));
        // The host may have settings for dpkg, or a nosolicit of its own.
        root.sh(
            "rm -rf /etc/dpkg/dpkg.cfg.d /run/systemd; dpkg -P nosolicit; rm -rf /etc/nosolicit",
        );
        root
    }

    /// Runs a script that must succeed, and gives all its output. No question gets an answer.
    fn sh(&self, script: &str) -> String {
        let mut unshare = Command::new("unshare");
        unshare.args(["--mount", "sh", "-ec", ENTER, script]).current_dir(&self.0);
        run(unshare.env_remove("TMPDIR").env("LC_ALL", "C"))
    }

    fn has(&self, path: &str) -> bool {
        self.sh(&format!("[ ! -e {path} ] || echo yes")) == "yes\n"
    }

    fn read(&self, path: &str) -> String {
        self.sh(&format!("cat {path}"))
    }

    /// Whether an automatic reply gets its class, with the files read as the daemon's user.
    fn classes_mail(&self) -> bool {
        let scan = "printf 'Auto-Submitted: auto-replied\\n\\n' | \
                    setpriv --reuid nosolicit --regid nosolicit --clear-groups nosolicit scan";
        self.sh(scan).contains("alt.nosolicit.autoreply")
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_first_install_turns_classes_on_and_a_purge_leaves_nothing() {
    let root = Root::new();
    let output = root.sh("dpkg -i /new.deb");
    assert!(
        output.ends_with("nosolicit doctor\n") || output.contains("doctor\nProcessing"),
        "{output}"
    );
    assert!(root.classes_mail() && root.has(ENABLED));
    assert_has(&root.sh("nosolicit check"), "0 rules, 0 labels, 0 warnings");

    assert!(!root.sh("dpkg -P nosolicit").contains("warning"));
    for path in ["/etc/nosolicit", "/usr/bin/nosolicit", ENABLED] {
        assert!(!root.has(path), "{path} is left");
    }
    root.sh("dpkg -i /new.deb");
    assert!(root.classes_mail());
}

#[test]
#[ignore = "needs real servers"]
fn a_reinstall_keeps_the_administrators_choice() {
    let root = Root::new();
    root.sh(&format!("dpkg -i /new.deb; sed -i s/true/false/ {CLASSIFY}; dpkg -r nosolicit"));
    assert!(!root.sh("dpkg -i /new.deb").contains("doctor"));
    assert_has(&root.read(CLASSIFY), "enabled = false");

    root.sh(&format!("rm {CLASSIFY}; dpkg -i /new.deb; dpkg -r nosolicit; dpkg -i /new.deb"));
    assert!(!root.has(CLASSIFY) && !root.classes_mail());
}

#[test]
#[ignore = "needs real servers"]
fn a_first_install_respects_files_that_are_already_there() {
    let root = Root::new();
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

#[test]
#[ignore = "needs real servers"]
fn an_upgrade_replaces_an_unedited_configuration_and_leaves_classes_off() {
    let root = Root::new();
    root.sh("dpkg -i /old.deb");
    let output = root.sh("dpkg --refuse-downgrade --skip-same-version -i /new.deb");
    assert_has(&output, "over (0.1.0-1)");
    assert!(!output.contains("doctor"), "{output}");
    assert_eq!(root.read(MAIN), harness::read("etc/nosolicit.toml"));
    assert!(!root.has(CLASSIFY) && !root.classes_mail() && root.has(ENABLED));
    assert_has(&root.sh("nosolicit check"), "0 warnings");
}

#[test]
#[ignore = "needs real servers"]
fn an_upgrade_keeps_an_edited_configuration_and_a_disabled_service() {
    let root = Root::new();
    let rule = "[[rule]]\nkeywords = \"*.adlt\"\naction = \"reject\"\n";
    root.sh(&format!("dpkg -i /old.deb; printf %s '{rule}' >>{MAIN}; rm {ENABLED}"));
    // This is dpkg's default answer to its question about the edited file.
    root.sh("dpkg --force-confold -i /new.deb");
    let released = harness::read(&format!("{}/nosolicit.toml", debs::FIRST_RELEASE));
    assert_eq!(root.read(MAIN), released + rule);
    assert!(!root.has(CLASSIFY) && !root.classes_mail() && !root.has(ENABLED));
    assert_has(&root.sh("nosolicit check"), "1 rule, 0 labels, 0 warnings");

    root.sh("dpkg -P nosolicit");
    assert!(!root.has("/etc/nosolicit"));
}
