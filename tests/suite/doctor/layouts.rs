//! The layouts that sites really have. Each ends with classed mail delivered.

use std::fs;

use harness::{peers::Peer, postfix::Postfix, process::free_address};

use super::{
    NOTHING, Patient, arrives_classed,
    filters::{relay, way_back},
    run_fix,
};
use crate::assert_has;

const ACCEPT: &str = "milter_default_action = accept";
const NO_MILTERS: &str = "-o receive_override_options=no_milters";

/// The doctor finds no fault, and has no command to offer.
#[track_caller]
fn assert_left_alone(patient: &Patient, postfix: &Postfix, warnings: usize) {
    let report = patient.with_postfix(postfix);
    report.assert_troubles(&vec!["warning smtpd_milters"; warnings]);
    assert_eq!(report.fix(), NOTHING);
    arrives_classed(postfix, postfix);
}

/// The services are those of postsrsd's loop, of mailcow and of Mailu.
#[test]
#[ignore = "needs real servers"]
fn services_for_the_sites_own_mail_may_go_without_milters() {
    let patient = Patient::new("");
    let [a, b, c, d] = [(); 4].map(|()| free_address().port());
    let services = format!(
        "localhost:{a} inet n - y - - smtpd -o smtpd_milters=\n\
         [::1]:{b} inet n - y - - smtpd {NO_MILTERS}\n\
         {c} inet n - y - - smtpd -o smtpd_milters= -o non_smtpd_milters=\n \
         -o smtpd_client_restrictions=permit_mynetworks,reject\n\
         {d} inet n - y - - smtpd -o smtpd_milters=inet:127.0.0.1:1\n \
         -o {{ smtpd_recipient_restrictions = reject_non_fqdn_sender, permit_mynetworks, reject }}\n"
    );
    assert_left_alone(&patient, &Postfix::with_services(&patient.main_cf(ACCEPT), &services), 4);
}

#[test]
#[ignore = "needs real servers"]
fn the_only_way_in_must_have_the_milter_and_gets_no_other() {
    let (patient, other) = (Patient::new(""), Peer::dmarc());
    let main_cf = patient.main_cf(&format!("smtpd_milters = {} $ours\n{ACCEPT}", other.socket));
    let postfix = Postfix::start(&main_cf);
    assert_has(&arrives_classed(&postfix, &postfix), "Authentication-Results");
    let folder = postfix.folder().display();
    let off = |host| {
        format!("postconf -c {folder} -P '{host}:{}/inet/{}'", postfix.port, &NO_MILTERS[3..])
    };
    run_fix(&postfix, &[off("127.0.0.1"), off("[::1]"), format!("postfix -c {folder} reload")]);

    patient.cure(&postfix, &["fault smtpd_milters"; 2]);
    assert!(!arrives_classed(&postfix, &postfix).contains("Authentication-Results"));
}

#[test]
#[ignore = "needs real servers"]
fn a_filter_action_in_an_access_table_is_sound() {
    let patient = Patient::new("");
    for (options, warnings) in [(NO_MILTERS, 1), ("", 0)] {
        let (filter, _, back) = relay();
        let action = format!("static:{{FILTER smtp:[127.0.0.1]:{}}}", filter.port);
        let main_cf = format!("smtpd_sender_restrictions = check_sender_access {action}\n{ACCEPT}");
        let service = way_back(back, &format!("-o smtpd_sender_restrictions= {options}"));
        let postfix = Postfix::with_services(&patient.main_cf(&main_cf), &service);
        assert_left_alone(&patient, &postfix, warnings);
        assert_has(&filter.log(), "status=sent");
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_pipe_filter_may_come_back_by_smtp() {
    let (patient, back) = (Patient::new(""), free_address());
    let script = format!(
        "import smtplib, sys\nsmtp = smtplib.SMTP('127.0.0.1', {}, 'filter.example')\n\
         smtp.sendmail(sys.argv[1], sys.argv[2:], 'X-Filtered: yes\\n' + sys.stdin.read())\n",
        back.port()
    );
    let script = patient.site.write("filter.py", script);
    let services = format!(
        "scan unix - n n - - pipe user=nobody argv=/usr/bin/python3 {} $sender $recipient\n{}",
        script.display(),
        way_back(back, NO_MILTERS),
    );
    let main_cf = patient.main_cf(&format!("content_filter = scan:\n{ACCEPT}"));
    let postfix = Postfix::with_services(&main_cf, &services);
    assert_left_alone(&patient, &postfix, 0);
    assert_has(&arrives_classed(&postfix, &postfix), "X-Filtered");
}

#[test]
#[ignore = "needs real servers"]
fn a_filter_with_two_ways_back_keeps_the_class() {
    let patient = Patient::new("");
    let (_filter, setting, back) = relay();
    let two = way_back(back, "") + &way_back(free_address(), NO_MILTERS);
    let postfix = Postfix::with_services(&patient.main_cf(&format!("{setting}\n{ACCEPT}")), &two);
    arrives_classed(&postfix, &postfix);
    patient.cure(&postfix, &["warning content_filter"]);
}

#[test]
#[ignore = "needs real servers"]
fn every_enabled_instance_is_checked() {
    let patient = Patient::new("");
    for back_settings in [patient.main_cf(ACCEPT), String::new()] {
        let back = Postfix::start(&format!("{back_settings}multi_instance_enable = yes\n"));
        let front = Postfix::with_services(
            &format!(
                "myhostname = front.example.net\nrelayhost = [127.0.0.1]:{}\n\
                 multi_instance_enable = yes\n",
                back.port
            ),
            &format!("0.0.0.0:{} inet n - y - - smtpd\n", free_address().port()),
        );
        let idle = Postfix::start("");
        let folders = [&front, &back, &idle].map(|it| it.folder().display().to_string()).join(" ");
        let first = Postfix::start(&patient.main_cf(ACCEPT));
        let main_cf = first.folder().join("main.cf");
        let more =
            format!("master_service_disable = inet\nmulti_instance_directories = {folders}\n");
        fs::write(&main_cf, fs::read_to_string(&main_cf).unwrap() + &more).unwrap();

        let report = patient.with_postfix(&first);
        assert_eq!(report.says("mta").lines().count(), 3);
        assert!(!report.fix().concat().contains(back.folder().to_str().unwrap()));
        run_fix(&front, &report.fix());
        assert_eq!(patient.with_postfix(&first).fix(), NOTHING);
        arrives_classed(&front, &back);
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_site_with_no_smtp_service_is_a_warning() {
    let patient = Patient::new("");
    let postfix = Postfix::start(&patient.main_cf(ACCEPT));
    let set = |value: &str| {
        let folder = postfix.folder().display();
        run_fix(&postfix, &[format!("postconf -c {folder} 'master_service_disable={value}'")]);
        patient.with_postfix(&postfix)
    };
    set("inet").assert_troubles(&["warning master_service_disable"]);
    set(&format!("!127.0.0.1:{}/inet, inet", postfix.port)).assert_troubles(&NOTHING);
}

#[test]
#[ignore = "needs real servers"]
fn a_postfix_without_ipv6_gets_an_address_that_it_can_use() {
    let port = free_address().port();
    let patient = Patient::on(&format!("inet:[::]:{port}"), "");
    for milters in [String::new(), format!("inet:[::1]:{port}")] {
        let postfix = Postfix::start(&format!(
            "inet_protocols = ipv4\nmynetworks = 127.0.0.0/8 192.0.2.0/24\n\
             smtpd_milters = {milters}\nnon_smtpd_milters = {milters}\n{ACCEPT}\n"
        ));
        patient.cure(&postfix, &["fault smtpd_milters", "fault non_smtpd_milters"]);
    }
}
