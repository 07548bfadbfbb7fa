//! The commands of docs/quickstart.md, run as they are printed on a copy-on-write view of the host.
//!
//! Two things stand in for a real host. apt takes its packages from the sandbox's downloads. And
//! since no systemd runs here, the test starts the services that an installation would start.

use std::{fs, path::Path, process::Command};

use harness::{
    nameservers::NameServer,
    process::{require_sandbox, run, scratch},
    zone,
};
use nix::sched::{CloneFlags, unshare};

use super::debs;
use crate::assert_has;

/// A network of this thread's own, in which the host has an address besides loopback.
const NETWORK: &str = "ip link set lo up
    ip link add eth0 type veth peer name eth1
    ip address add 192.0.2.25/24 dev eth0
    ip link set eth0 up; ip link set eth1 up";

/// `$0` is the folder of the sandbox's downloads.
const ENTER: &str = r#"mount -t overlay -o lowerdir=/,upperdir=upper,workdir=work overlay root
    mount -t proc proc root/proc; mount --rbind /dev root/dev; mount -t tmpfs tmpfs root/run
    for file in hosts resolv.conf; do rm -f root/etc/$file; cp /etc/$file root/etc/; done
    mkdir -p root/downloads/debs; cp -r "$0/lists" root/downloads/
    mount -t overlay -o "lowerdir=$0/debs,upperdir=debs,workdir=debs-work" overlay root/downloads/debs
    exec chroot root sh -e /test/prepare 2>&1"#;

/// Makes a user who may use sudo, and has that user follow the page.
const PREPARE: &str = r#"
rm -rf /etc/dpkg/dpkg.cfg.d /etc/apt/apt.conf.d/*
printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d; chmod 755 /usr/sbin/policy-rc.d
cat >/etc/apt/apt.conf.d/offline <<END
Dir::State::lists "/downloads/lists"; Dir::Cache::archives "/downloads/debs";
APT::Install-Recommends "false"; APT::Get::Upgrade "false"; APT::Sandbox::User "root";
END
echo 'debconf debconf/frontend select Noninteractive' | debconf-set-selections
apt-get -qq purge nosolicit >/dev/null 2>&1 || true
apt-get -qq install sudo >/dev/null
useradd --create-home reader; echo reader:secret | chpasswd
echo 'reader ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/reader
cd /test; sudo -u reader bash -e /test/page
"#;

/// What systemd would do once the packages are installed.
const START: &str = r#"
sudo sh -e <<'END'
/usr/lib/postfix/configure-instance.sh -; postfix start; dovecot
unit=/lib/systemd/system/nosolicit.service
setsid -f sudo -u "$(sed -n 's/^User=//p' $unit)" $(sed -n 's/^ExecStart=//p' $unit) >/run/milter.log 2>&1
END
until_it_works grep -q listening /run/milter.log
"#;

/// A person types slowly enough for the mail to arrive.
const PATIENCE: &str = r#"
until_it_works() { for _ in $(seq 600); do "$@" && return; sleep 0.1; done; return 1; }
"#;

/// What a mail client does in the page's last step.
const READ: &str = r#"
echo "By IMAP:"; curl -sS --insecure --user reader:secret 'imaps://localhost/INBOX;MAILINDEX=1'
test -r /usr/share/nosolicit/nosolicit.xpi
"#;

#[test]
#[ignore = "needs real servers"]
fn the_quick_start_leads_to_a_classed_message() {
    let downloads = Path::new(&require_sandbox()).with_file_name("");
    let page = harness::read("docs/quickstart.md");
    let blocks: Vec<&str> =
        page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    let [install, connect, send, look] = blocks[..] else { panic!("{blocks:?}") };
    let arrival = "until_it_works grep -qs Everything /var/mail/reader\n";
    let script = [PATIENCE, install, START, connect, send, arrival, look, READ].concat();

    let folder = scratch();
    let test = folder.path().join("upper/test");
    for name in ["upper/test/target/debian", "work", "root", "debs", "debs-work"] {
        fs::create_dir_all(folder.path().join(name)).unwrap();
    }
    debs::write_current(&test.join("target/debian/nosolicit_test.deb"));
    fs::write(test.join("prepare"), PREPARE).unwrap();
    fs::write(test.join("page"), script).unwrap();

    unshare(CloneFlags::CLONE_NEWNET).unwrap();
    run(Command::new("sh").args(["-ec", NETWORK]));
    let _resolver = NameServer::nsd_at("127.0.0.1:53".parse().unwrap(), &[(".", &zone::text())]);
    let mut host = Command::new("timeout");
    host.args(["--signal=KILL", "600", "unshare", "--mount", "--pid", "--fork", "--kill-child"]);
    host.args(["sh", "-ec", ENTER]).arg(downloads).current_dir(&folder);
    let output = run(host.env_remove("TMPDIR").env("LC_ALL", "C"));

    let shown =
        page.split("```\nSolicitation-Results").nth(1).unwrap().split("```").next().unwrap();
    let (on_the_host, by_imap) = output.split_once("By IMAP:").unwrap();
    assert_has(on_the_host, "0 faults, 0 warnings");
    assert_has(on_the_host, shown);
    assert_has(&by_imap.replace('\r', ""), shown);
}
