//! What `doctor` finds in a Dovecot that `setup` has set up, and that its fix removes.

use std::{
    fs::{self, File},
    time::{Duration, SystemTime},
};

use super::{assert_has, files};
use crate::{
    NOSOLICIT,
    dovecot::{Dovecot, by_version},
};

#[test]
#[ignore = "needs real servers"]
fn dovecot_with_a_bad_program_or_script_is_found_out() {
    let dovecot = Dovecot::start("");
    dovecot.set_up(&[]);
    let sound = files(&dovecot);
    let program = "sieve-execute/nosolicit-choices";
    let copied = format!("rm {program}; install -m 755 '{NOSOLICIT}' {program}");
    let other_major = by_version(3, 2);
    for (damage, finding) in [
        (format!("rm {program}; install /dev/null {program}"), "is not this version"),
        (format!("{copied}; echo >>{program}"), "is not this version"),
        (format!("{copied}; chmod 777 {program}"), "can be changed by users other than root"),
        (format!("{copied}; chown nobody {program}"), "can be changed by users other than root"),
        (format!("{copied}; chmod 700 {program}"), "cannot be run by every user"),
        // The fifth byte is the format's version: 2 in Dovecot 2.3, and 3 in 2.4.
        (
            format!(
                "printf '\\{other_major}' | dd of=nosolicit-choices.svbin bs=1 seek=4 conv=notrunc"
            ),
            "nosolicit-choices.sieve is not compiled for this Dovecot",
        ),
        ("chmod 600 nosolicit-learn.sieve".to_owned(), "Mail users cannot read"),
    ] {
        dovecot.shell(&format!("cd {}; {damage}", dovecot.file("").display()));
        let report = dovecot.doctor();
        assert_has(&report, finding);
        assert_eq!(report.contains("fault choices"), !damage.contains("svbin"), "{report}");
        dovecot.run_fixes(&report);
        assert_eq!(files(&dovecot), sound, "{damage}");
    }
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_that_would_crash_on_a_move_gets_choices_only_when_told() {
    let dovecot = Dovecot::start(
        "mail_attachment_detection_options = add-flags\nmaildir_copy_with_hardlinks = no\n",
    );
    let (before, refusal) = (files(&dovecot), dovecot.try_set_up(&[]));
    assert!(refusal.contains("can crash on a move") && refusal.ends_with("exit 78\n"), "{refusal}");
    assert_eq!(files(&dovecot), before);

    dovecot.run_fixes(&dovecot.doctor());
    let report = dovecot.doctor();
    assert!(report.contains("ok sorting") && report.contains("warning choices Moves are not"));
    assert_has(&dovecot.set_up(&["--choices"]), "can crash on a move");
    assert_has(&dovecot.doctor(), "fault choices Dovecot 2.");
}

#[test]
#[ignore = "needs real servers"]
fn dovecot_without_a_recent_run_of_upkeep_gets_a_warning() {
    let dovecot = Dovecot::start("");
    dovecot.set_up(&["--sort-only"]);
    assert!(!dovecot.doctor().contains("upkeep"));
    dovecot.set_up(&["--choices"]);
    assert_has(&dovecot.doctor(), "warning upkeep nosolicit upkeep has not run");

    fs::create_dir_all(dovecot.file("state/nosolicit")).unwrap();
    let stamp = File::create(dovecot.file("state/nosolicit/upkeep.json")).unwrap();
    assert!(dovecot.doctor().ends_with("\n0 faults, 0 warnings\n"));
    stamp.set_modified(SystemTime::now() - Duration::from_secs(20 * 60)).unwrap();
    assert_has(&dovecot.doctor(), "warning upkeep nosolicit upkeep last finished 2");
}
