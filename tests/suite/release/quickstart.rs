//! The commands of docs/quickstart.md, run as they are printed on fresh Debian 12 and 13.
//!
//! Each system boots with systemd, so the package's units run as they are shipped. apt takes its
//! packages from its cache.

use std::{fs, process::Command};

use harness::{
    manual,
    nameservers::NameServer,
    process::{own_network, run},
    zone,
};

use super::{built, root::Root};
use crate::assert_has;

const PAGE: &str = "docs/quickstart.md";

/// Gives the host an address besides loopback's.
const NETWORK: &str = "ip link add eth0 type veth peer name eth1
    ip address add 198.51.100.25/24 dev eth0
    ip link set eth0 up; ip link set eth1 up";

/// Makes a user who may use sudo, and has that user follow the page.
const FOLLOW: &str =
    "echo 'debconf debconf/frontend select Noninteractive' | debconf-set-selections
    useradd --create-home reader; echo reader:secret | chpasswd
    echo 'reader ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/reader
    cd /clone; sudo -u reader bash -e /clone/page";

/// Goes on where the page ends. A request to unsubscribe needs `upkeep` to start a program as
/// another user. None is sent, as this mail offers no one-click link. A purge then stops the units.
const AFTERWARDS: &str = r#"
echo Afterwards
sudo nosolicit doctor
printf '[unsubscribe]\nwait = "0s"\n' | sudo tee /etc/nosolicit/conf.d/wait.toml >/dev/null
sudo nosolicit setup --unsubscribe
until_it_works curl --silent --insecure --user "$USER:secret" imaps://localhost/INBOX --request 'MOVE 1 Unsubscribe'
run_upkeep() { sudo systemctl start nosolicit-upkeep.service && grep -qs 'Spring offers' ~/mail/Unwanted; }
until_it_works run_upkeep
sudo doveadm fetch -u "$USER" body mailbox Choices
sudo journalctl --unit nosolicit-upkeep --output cat
sudo dpkg --purge nosolicit
echo "Units: $(sudo systemctl list-units --all --no-legend 'nosolicit*')."
"#;

/// A person types slowly enough for the mail to arrive.
const PATIENCE: &str = r#"
until_it_works() { for _ in $(seq 600); do "$@" && return; sleep 0.1; done; return 1; }
"#;

fn follow_the_page(release: u8) {
    let blocks = manual::blocks(PAGE).into_iter().filter(|(language, _)| language == "sh");
    let blocks: Vec<String> = blocks.map(|(_, lines)| lines).collect();
    let [install, attach, deliver, on_12, send, set_up, sort, look, relocate, look_again, note] =
        &blocks[..]
    else {
        panic!("{blocks:?}")
    };
    let on_12 = if release == 12 { on_12 } else { "" };
    let arrival = |word: &str| format!("until_it_works grep -qs '{word}' /var/mail/reader\n");
    // curl asks a terminal for the password.
    let relocate = relocate.replace("--user \"$USER\"", "--user \"$USER:secret\"");
    let to_root = "echo 'Subject: For root' | /usr/sbin/sendmail postmaster\n";
    // The timer makes its first run by itself. The test does not wait two minutes for the next.
    let first_run = "until_it_works sudo test -e /var/lib/dovecot/nosolicit/upkeep.json\n";
    let next_run = "sudo systemctl start nosolicit-upkeep.service\n";
    let script = [
        [PATIENCE, install, attach, deliver, on_12, send, &arrival("Everything")].concat(),
        [set_up, first_run, sort, look, &relocate, &arrival("Summer"), look_again].concat(),
        [next_run, note, to_root, &arrival("For root"), AFTERWARDS].concat(),
    ]
    .concat();

    let root = Root::of_debian(release);
    root.bring(&built(".deb"), "/clone/target/dist");
    fs::write(root.place("/clone/page"), script).unwrap();
    own_network();
    run(Command::new("sh").args(["-ec", NETWORK]));
    let _resolver = NameServer::nsd_at("127.0.0.1:53".parse().unwrap(), &[(".", &zone::text())]);
    let output = root.booted_sh(FOLLOW);
    println!("{output}");

    let (page, afterwards) = output.split_once("\nAfterwards\n").unwrap();
    assert_has(page, "\n0 faults, 0 warnings");
    assert_has(page, &manual::block(PAGE, "Solicitation-Results: "));
    let (_, note) = page.split_once("Subject: Summer offers\n").unwrap();
    assert_has(note, "hello@shop.example");
    assert_has(afterwards, "It has run in the last 15 minutes.\n0 faults, 0 warnings");
    assert_has(afterwards, "https://shop.example/unsubscribe");
    assert!(!afterwards.contains("rror") && afterwards.ends_with("Units: .\n"), "{afterwards}");
}

#[test]
#[ignore = "needs tests/release"]
fn on_debian_12() {
    follow_the_page(12);
}

#[test]
#[ignore = "needs tests/release"]
fn on_debian_13() {
    follow_the_page(13);
}
