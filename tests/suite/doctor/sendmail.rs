//! Sendmail's filter: its definition, its use, its time-out, its flags and its place.

use std::{fs, os::unix::fs::symlink, process::Command};

use harness::{
    dns::Mood,
    mail::Client,
    process::{free_address, require_sandbox, scratch_in},
    sendmail::Sendmail,
    smtp::Smtp,
};

use super::{NOTHING, Patient, REJECTING, Report, advert, is_annotated, postfix::Signed, reply};
use crate::{NOSOLICIT, assert_has};

/// Expects this trouble, and gives a Sendmail with the line of its fix below the lines `kept`.
#[track_caller]
fn fixed(patient: &Patient, sendmail: &Sendmail, trouble: &str, kept: &str) -> Sendmail {
    let report = patient.with_sendmail(sendmail);
    report.assert_troubles(&[trouble]);
    let fix = report.fix();
    let (_, line) = fix.iter().find_map(|line| line.split_once("sendmail.mc: ")).unwrap();
    let sendmail = Sendmail::start(&format!("{kept}\n{line}"));
    patient.with_sendmail(&sendmail).assert_troubles(&NOTHING);
    sendmail
}

#[test]
#[ignore = "needs real servers"]
fn a_filter_that_is_not_defined_or_not_in_use_is_a_fault() {
    // Sendmail refuses a socket below a folder to which everyone may write.
    require_sandbox();
    let folder = scratch_in("/run".as_ref());
    let unix = format!("unix:{}/nosolicit.sock", folder.path().display());
    for patient in [Patient::new(""), Patient::on(&unix, "")] {
        let only_defined = Sendmail::filter(&patient.socket, "").replace("INPUT_", "");
        for lines in ["", &only_defined] {
            let sendmail = Sendmail::start(lines);
            assert!(!is_annotated(&sendmail, &Client::default()));
            let sendmail = fixed(&patient, &sendmail, "fault filter", lines);
            assert!(is_annotated(&sendmail, &Client::default()));
        }
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_daemon_with_a_list_of_its_own_is_counted() {
    let (patient, other) = (Patient::new(REJECTING), Patient::new(""));
    let with_list = |setting: &str| {
        let port = free_address().port();
        let sendmail = Sendmail::start(&format!(
            "{}\n{}\nDAEMON_OPTIONS(`Name=own, Addr=127.0.0.1, Port={port}, {setting}')",
            Sendmail::filter(&patient.socket, ", F=T"),
            Sendmail::filter(&other.socket, "").replace("`nosolicit", "`other"),
        ));
        // Its ports open one after another, and it answers on none before all are open.
        assert_has(&reply(&sendmail), "550 ");
        let sent = Smtp::connect([127, 0, 0, 1].into(), port).unwrap().send(&advert()).unwrap();
        (sent.reply, patient.with_sendmail(&sendmail))
    };
    let (reply, report) = with_list("InputMailFilters=other");
    assert_has(&reply, "250 ");
    report.assert_troubles(&["fault filter"]);
    let (reply, report) = with_list(report.fix()[0].rsplit(' ').next().unwrap());
    assert_has(&reply, "550 ");
    report.assert_troubles(&NOTHING);
}

#[test]
#[ignore = "needs real servers"]
fn a_time_out_that_is_shorter_than_the_lookups_is_a_fault() {
    let patient = Patient::new("dns.timeout = '6s'");
    let sendmail = Sendmail::start(&Sendmail::filter(&patient.socket, ", T=S:20s;R:2s"));
    let longer = fixed(&patient, &sendmail, "fault timeout", "");
    patient.dns.set_mood(Mood::Silent);
    assert!(!is_annotated(&sendmail, &Client::default()));
    assert!(is_annotated(&longer, &Client::default()));
}

#[test]
#[ignore = "needs real servers"]
fn flags_that_do_not_suit_the_rules_are_a_warning() {
    for (config, flags, before, after) in
        [(REJECTING, "", "250", "451"), ("", ", F=T", "451", "250")]
    {
        let mut patient = Patient::new(config);
        let old = Sendmail::start(&Sendmail::filter(&patient.socket, flags));
        let new = fixed(&patient, &old, "warning default_action", "");
        patient.kill();
        assert_eq!([&reply(&old)[..3], &reply(&new)[..3]], [before, after]);
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_subject_prefix_before_a_verifier_is_a_warning() {
    let (signed, patient) = (Signed::new(), Patient::new(Signed::PREFIXING));
    let verifier = Sendmail::filter(&signed.verifier.socket, "").replace("`nosolicit", "`other");
    let filters = format!("{}\n{verifier}", Sendmail::filter(&patient.socket, ""));
    let sendmail = Sendmail::start(&filters);
    assert_has(&signed.through(&sendmail), "dkim=fail");
    let sendmail = fixed(&patient, &sendmail, "warning milter_order", &filters);
    assert_has(&signed.through(&sendmail), "dkim=pass");
}

/// The host is a mount namespace of this test's own, with Postfix installed as well.
#[test]
#[ignore = "needs real servers"]
fn the_hosts_own_mta_is_checked_with_the_hosts_own_commands() {
    require_sandbox();
    let patient = Patient::new("");
    let cf = patient.site.write("etc/mail/sendmail.cf", "V10\n");
    let etc = cf.parent().unwrap().parent().unwrap();
    fs::create_dir(etc.join("alternatives")).unwrap();
    let report = || {
        let script = r#"mount -t overlay -o "lowerdir=$0:/etc" overlay /etc && exec "$@""#;
        let doctor = patient.site.command(NOSOLICIT);
        let mut command = Command::new("unshare");
        command.args(["--mount", "sh", "-c", script]).arg(etc).arg(NOSOLICIT);
        let path = format!("{}:/usr/bin:/usr/sbin", etc.join("bin").display());
        Report::of(command.args(doctor.get_args()).arg("doctor").env("PATH", path))
    };
    assert_has(&report().says("mta"), "Postfix");
    symlink("/usr/sbin/sendmail.sendmail", etc.join("alternatives/mta")).unwrap();
    assert_has(&report().says("mta"), "ok Sendmail");
    assert_has(&report().fix()[1], "# Make /etc/mail/sendmail.cf from sendmail.mc");
    patient.site.write("etc/mail/Makefile", "");
    assert_eq!(report().fix()[1], "make -C /etc/mail");
    patient.site.write("etc/bin/sendmailconfig", "");
    assert_eq!(report().fix()[1..], ["sendmailconfig"]);
}
