//! A unix socket, as a chrooted Postfix finds it or fails to.

use std::{fs, os::unix::fs::symlink, path::PathBuf, process::Command};

use harness::{
    mail::Client,
    postfix::Postfix,
    process::{run, scratch},
};

use super::{NOTHING, Patient, is_annotated, run_fix};
use crate::assert_has;

fn postfix_with(socket: &str) -> Postfix {
    Postfix::start(&format!(
        "smtpd_milters = {socket}\nnon_smtpd_milters = {socket}\nmilter_default_action = accept\n"
    ))
}

/// Makes the socket's folder in the chroot, with these arguments of `install`.
fn socket_in_chroot(postfix: &Postfix, owner_and_mode: &[&str]) -> PathBuf {
    let folder = postfix.queue().join("nosolicit");
    run(Command::new("install").arg("-d").args(owner_and_mode).arg(&folder));
    folder.join("nosolicit.sock")
}

fn is_judged(postfix: &Postfix) -> bool {
    is_annotated(postfix, &Client::default())
}

#[test]
#[ignore = "needs real servers"]
fn a_socket_outside_the_chroot_is_a_fault_even_behind_a_link() {
    let outside = scratch();
    let socket = format!("unix:{}/nosolicit.sock", outside.path().display());
    let patient = Patient::on(&socket, "milter.socket_mode = '0666'");
    let (direct, linked) = (postfix_with(&socket), postfix_with("unix:link/nosolicit.sock"));
    symlink(outside.path(), linked.queue().join("link")).unwrap();
    for postfix in [&direct, &linked] {
        assert!(!is_judged(postfix));
        patient.with_postfix(postfix).assert_troubles(&["fault socket_access"; 2]);
    }

    // The sandbox has neither the daemon's user nor systemd, so the test stands in for both.
    let fix = patient.with_postfix(&direct).fix();
    let moved = fix.iter().find_map(|line| line.strip_prefix("# Set socket = \"")).unwrap();
    let commands = fix.iter().filter(|line| !line.starts_with("systemctl"));
    run_fix(&direct, &commands.map(|line| line.replace("-o nosolicit", "")).collect::<Vec<_>>());
    let relocated = Patient::on(moved.split('"').next().unwrap(), "");
    relocated.with_postfix(&direct).assert_troubles(&NOTHING);
    assert!(is_judged(&direct));

    // Without the chroot, the link leads to the first socket.
    let unchroot = format!(
        "postconf -c {0} -F '*/*/chroot=n'; postfix -c {0} reload",
        linked.folder().display()
    );
    run_fix(&linked, &[unchroot]);
    assert!(is_judged(&linked));
    patient.with_postfix(&linked).assert_troubles(&NOTHING);
}

#[test]
#[ignore = "needs real servers"]
fn a_path_that_is_right_only_outside_the_chroot_is_a_fault() {
    let postfix = postfix_with("unix:$queue_directory/nosolicit/nosolicit.sock");
    let path = socket_in_chroot(&postfix, &["-g", "postfix", "-m", "2750"]);
    let patient = Patient::on(&format!("unix:{}", path.display()), "");
    assert!(!is_judged(&postfix));
    patient.cure(&postfix, &["fault socket_access"; 2]);
    assert!(is_judged(&postfix));
}

#[test]
#[ignore = "needs real servers"]
fn a_folder_or_socket_that_is_closed_to_postfix_is_a_fault() {
    let postfix = postfix_with("unix:nosolicit/nosolicit.sock");
    let path = socket_in_chroot(&postfix, &["-g", "postfix", "-m", "2700"]);
    let socket = format!("unix:{}", path.display());
    let patient = Patient::on(&socket, "");
    assert!(!is_judged(&postfix));
    patient.cure(&postfix, &["fault socket_access"]);
    assert!(is_judged(&postfix));
    patient.daemon.stop();

    fs::remove_dir_all(path.parent().unwrap()).unwrap();
    socket_in_chroot(&postfix, &["-m", "755"]);
    let patient = Patient::on(&socket, "");
    assert!(!is_judged(&postfix));
    let report = patient.with_postfix(&postfix);
    report.assert_troubles(&["fault socket_access"]);
    assert_has(&report.fix()[0], "socket_group = \"postfix\"");
    patient.daemon.stop();

    let patient = Patient::on(&socket, "milter.socket_group = 'postfix'");
    patient.with_postfix(&postfix).assert_troubles(&NOTHING);
    assert!(is_judged(&postfix));
}
