//! The command gives up root before it reads a byte of the message.

use std::{
    fs::{self, Permissions},
    io::Write,
    os::unix::fs::PermissionsExt,
    process::{Command, Stdio},
};

use harness::{
    process::{Process, run, wait_for},
    unsubscribing::Mailer,
};

use super::Asker;
use crate::{NOSOLICIT, assert_has, fed};

/// The command as root in a further group, after a line of shell and with options for `setpriv`.
/// It has a mount namespace of its own, so that other tests see none of it.
fn as_root(asker: &Asker, prelude: &str, options: &[&str]) -> Command {
    let mut command = Command::new("unshare");
    command.args(["--mount", "sh", "-ec", &format!("{prelude}; exec \"$@\""), "sh"]);
    command.args(["setpriv", "--groups", "8"]).args(options);
    command.args([NOSOLICIT, "unsubscribe", "-c", "nosolicit.toml"]).current_dir(&asker.0.folder);
    command
}

#[test]
#[ignore = "needs root"]
fn root_is_given_up_for_good_before_the_message_is_read() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    for file in [asker.0.config_path(), mailer.web.authority()] {
        fs::set_permissions(file, Permissions::from_mode(0o600)).unwrap();
    }
    let root = "root:x:0:0::/:/bin/sh\nnobody:x:65534:65534::/:/bin/false\n";
    for (other_user, options, id, is_confined) in [
        ("nosolicit:x:987:987::/:/bin/false\n", &[][..], "987", true),
        ("", &[], "65533", true),
        ("vmail:x:65533:65533::/:/bin/false\n", &[], "65532", true),
        ("", &["--bounding-set", "-sys_chroot"], "65533", false),
    ] {
        asker.0.write("passwd", [root, other_user].concat());
        let mut command = as_root(&asker, "mount --bind passwd /etc/passwd", options);
        let mut process =
            Process(command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap());
        let folder = format!("/proc/{}", process.id());
        let status: String = wait_for("root to be given up", || {
            let status: String = fs::read_to_string(format!("{folder}/status")).unwrap();
            (!status.contains("Uid:\t0") && status.contains("NoNewPrivs:\t1")).then_some(status)
        });
        let words = |name: &str| -> Vec<&str> {
            status
                .lines()
                .find_map(|line| line.strip_prefix(name))
                .unwrap()
                .split_whitespace()
                .collect()
        };
        assert_eq!([words("Uid:"), words("Gid:")], [[id; 4]; 2]);
        assert_eq!(words("Groups:"), [""; 0]);
        assert_eq!([words("CapPrm:"), words("CapEff:")], [["0000000000000000"]; 2]);
        let root_folder: String = run(Command::new("readlink").arg(format!("{folder}/root")));
        assert_eq!(root_folder.ends_with("(deleted)\n"), is_confined, "{root_folder}");

        let message: String = mailer.mailing("news@example.com", "News", "/u");
        process.0.stdin.take().unwrap().write_all(message.as_bytes()).unwrap();
        assert!(process.wait().success());
    }
    assert_eq!(mailer.web.requests().len(), 4);
}

#[test]
#[ignore = "needs root"]
fn nothing_is_read_or_sent_if_root_cannot_be_given_up() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let message: String = mailer.mailing("news@example.com", "News", "/u");
    let ran = fed(&mut as_root(&asker, ":", &["--bounding-set", "-setuid"]), message.as_bytes());
    assert_eq!((ran.status, mailer.web.connections()), (71, 0));
    assert_has(&ran.err, "cannot give up root");
}
