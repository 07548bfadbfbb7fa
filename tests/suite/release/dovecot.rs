//! The package beside Debian's own Dovecot and Postfix: an upgrade from 0.3.0, renewal and removal.

use std::fs;

use harness::process::own_network;

use super::{built, released::Released, root::Root};
use crate::assert_has;

const SERVERS: &str = "export DEBIAN_FRONTEND=noninteractive
    apt-get install -y --no-install-recommends postfix dovecot-imapd dovecot-lmtpd dovecot-sieve
    useradd --create-home --groups mail ann";
const DOVECOTS_STATE: &str =
    "cd /etc/dovecot; find . | sort; find . -type f | sort | xargs cat; doveconf -n";

/// What the commands of `doctor` 0.3.0 did, with their files in /0.3.0.
const SET_UP_OF_0_3_0: &str = r"cd /etc/dovecot
    cp /0.3.0/*.sieve .; cp /0.3.0/nosolicit-$(dovecot --version | cut -c-3).conf nosolicit.conf
    printf '\n!include_try nosolicit.conf\n' >>local.conf
    mkdir sieve-execute; ln -s /usr/bin/nosolicit sieve-execute/nosolicit-choices
    for script in *.sieve; do sievec $script; done";
const CHOICES: &str = "version 1\ninbox       dear@shop.example\nunwanted    @cold.example all\n";
const CHOICES_FILE: &str = "/home/ann/nosolicit-choices.txt";

/// Delivers a classed newsletter from each of three senders, and prints their folders.
const DELIVER: &str = r#"mount -t tmpfs tmpfs /run; dovecot -o log_path=/dev/null
    until doveadm user ann >/dev/null 2>&1; do sleep 0.1; done
    for from in dear@shop.example any@cold.example new@shop.example; do
        printf '%s\n' "From: $from" "Subject: Offers" 'List-Unsubscribe: <https://shop.example/u>' \
            'X-Campaign: 1' 'Solicitation-Results: mx.example.net; action=accept;' \
            ' class="alt.nosolicit.newsletter" source=label result=none' '' Hello |
            /usr/lib/dovecot/dovecot-lda -o log_path=/dev/stdout -o info_log_path=/dev/null -d ann
        doveadm -f flow fetch -u ann mailbox from $from
    done
    doveadm expunge -u ann mailbox '*' all"#;
const AS_CHOSEN: &str = "mailbox=INBOX\nmailbox=Unwanted\nmailbox=Newsletters\n";

fn upgrade_and_purge(release: u8) {
    own_network();
    let root = Root::of_debian(release);
    fs::copy(built(".deb"), root.place("/new.deb")).unwrap();
    Released::of("0.3.0").write_package(&root.place("/old.deb"));
    for file in fs::read_dir(harness::project("tests/clients/0.3.0")).unwrap() {
        root.bring(&file.unwrap().path(), "/0.3.0");
    }
    root.sh(SERVERS);
    let before = root.sh(DOVECOTS_STATE);
    root.sh(&format!(
        "dpkg -i /old.deb; {SET_UP_OF_0_3_0}
        printf %s '{CHOICES}' >{CHOICES_FILE}; chown ann: {CHOICES_FILE}
        postconf 'smtpd_milters = inet:localhost:18865, inet:127.0.0.1:8865' non_smtpd_milters=inet:a:1
        systemctl enable nosolicit.socket"
    ));

    // The old scripts work with the new program, until setup is run.
    let old_state = root.sh(DOVECOTS_STATE);
    assert_has(&root.sh("dpkg -i /new.deb"), "To renew them, run: sudo nosolicit setup\n");
    assert_eq!(root.sh(DOVECOTS_STATE), old_state);
    assert_eq!(root.sh(DELIVER), AS_CHOSEN);
    assert!(!root.sh("nosolicit setup; systemctl enable nosolicit-upkeep.timer").contains(".old"));
    assert_eq!(root.sh(DELIVER), AS_CHOSEN);

    let as_user =
        root.sh("runuser -u ann -- nosolicit doctor --dovecot /etc/dovecot/dovecot.conf || true");
    assert_has(&as_user, "\n0 faults");

    // From now on an upgrade renews the scripts, and does not fail if it cannot.
    let new_state = root.sh(DOVECOTS_STATE);
    let output = root.sh("cp /0.3.0/nosolicit-learn.sieve /etc/dovecot/
        echo 'no_such_setting = 1' >/etc/dovecot/conf.d/broken.conf; dpkg -i /new.deb");
    assert_has(&output, "Dovecot's set-up was not renewed.");
    root.sh("rm /etc/dovecot/conf.d/broken.conf; dpkg -i /new.deb");
    assert_eq!(root.sh(DOVECOTS_STATE), new_state);

    let output = root.sh("dpkg -P nosolicit");
    assert_has(
        &output,
        "MTA:\n    main.cf: smtpd_milters = inet:localhost:18865, inet:127.0.0.1:8865\n",
    );
    assert!(!output.contains("non_smtpd_milters"), "{output}");
    assert_eq!(root.sh(DOVECOTS_STATE), before);
    assert_eq!(root.sh("find /etc /usr /var -name '*nosolicit*'"), "");
    assert_eq!(root.sh(DELIVER), "mailbox=INBOX\n".repeat(3));
    assert_eq!(root.read(CHOICES_FILE), CHOICES);
}

#[test]
#[ignore = "needs tests/release"]
fn a_site_of_0_3_0_is_upgraded_and_purged_on_debian_12() {
    upgrade_and_purge(12);
}

#[test]
#[ignore = "needs tests/release"]
fn a_site_of_0_3_0_is_upgraded_and_purged_on_debian_13() {
    upgrade_and_purge(13);
}
