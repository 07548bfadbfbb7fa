//! Postfix's other filters: `smtpd_proxy_filter`, and `content_filter` with its way back.

use std::{fs, net::SocketAddr, os::unix::fs::PermissionsExt};

use harness::{
    mail::Client,
    mta::Mta,
    peers::Peer,
    postfix::Postfix,
    process::{free_address, wait_for},
    sink::Sink,
};

use super::{NOTHING, Patient, REJECTING, advert, reply, run_fix};
use crate::assert_has;

/// Logged-in users are exempt from this rule.
const DISCARDING: &str = "rule = { keywords = '*.adv', authenticated = false, action = 'discard' }";

#[test]
#[ignore = "needs real servers"]
fn a_proxy_filter_is_a_fault() {
    let (patient, proxy) = (Patient::new(REJECTING), Sink::start());
    let setting = format!("smtpd_proxy_filter = 127.0.0.1:{}", proxy.port);
    let postfix = Postfix::start(&patient.main_cf(&setting));
    assert_has(&reply(&postfix), "250 ");
    patient.cure(&postfix, &["fault smtpd_proxy_filter"]);
    assert_has(&reply(&postfix), "550 ");
}

/// Sends a logged-in user's advert, and says whether it reaches `sink` or is discarded.
fn arrives(postfix: &Postfix, sink: &Sink) -> bool {
    let discards = || postfix.log().matches("milter-discard").count();
    let before = discards();
    let user = Client { login: Some("ann".to_owned()), ..Client::default() };
    assert_has(&postfix.connect(&user).send(&advert()).unwrap().reply, "250 ");
    wait_for("the message's fate", || match sink.take_all().pop() {
        Some(_) => Some(true),
        None => (discards() > before).then_some(false),
    })
}

/// A content filter that changes nothing, the line of main.cf that uses it, and where it sends mail.
pub fn relay() -> (Postfix, String, SocketAddr) {
    let back = free_address();
    let filter = Postfix::start(&format!(
        "myhostname = filter.example.net\nrelayhost = [127.0.0.1]:{}\n",
        back.port()
    ));
    let setting = format!("content_filter = smtp:[127.0.0.1]:{}", filter.port);
    (filter, setting, back)
}

pub fn way_back(address: SocketAddr, options: &str) -> String {
    format!("{address} inet n - y - - smtpd -o content_filter= {options}\n")
}

#[test]
#[ignore = "needs real servers"]
fn a_way_back_that_passes_the_milter_is_a_fault() {
    let patient = Patient::new(DISCARDING);
    let (_filter, setting, back) = relay();
    let postfix = Postfix::with_services(&patient.main_cf(&setting), &way_back(back, ""));
    assert!(!arrives(&postfix, postfix.sink()));
    assert_has(&patient.with_postfix(&postfix).fix()[0], "receive_override_options=no_milters");
    patient.cure(&postfix, &["fault content_filter"]);
    assert!(arrives(&postfix, postfix.sink()));
}

#[test]
#[ignore = "needs real servers"]
fn the_fix_for_a_way_back_keeps_its_other_milters() {
    let (patient, other) = (Patient::new(DISCARDING), Peer::dmarc());
    let (_filter, setting, back) = relay();
    let main_cf = patient.main_cf(&format!("{setting}\nsmtpd_milters = {} $ours", other.socket));
    let postfix = Postfix::with_services(&main_cf, &way_back(back, ""));
    let fix = patient.with_postfix(&postfix).fix();
    assert_has(&fix[0], &format!("'{back}/inet/smtpd_milters={}'", other.socket));
    patient.cure(&postfix, &["fault content_filter"]);
    assert!(arrives(&postfix, postfix.sink()));
}

#[test]
#[ignore = "needs real servers"]
fn an_empty_list_on_the_way_back_is_no_fault() {
    let patient = Patient::new(DISCARDING);
    let (_filter, setting, back) = relay();
    let service = way_back(back, "-o smtpd_milters=");
    let postfix = Postfix::with_services(&patient.main_cf(&setting), &service);
    assert!(arrives(&postfix, postfix.sink()));
    patient.with_postfix(&postfix).assert_troubles(&NOTHING);
}

#[test]
#[ignore = "needs real servers"]
fn a_way_back_that_is_not_known_is_only_a_warning() {
    let patient = Patient::new(DISCARDING);
    let elsewhere = Sink::start();
    let setting = format!("content_filter = smtp:[127.0.0.1]:{}", elsewhere.port);
    let postfix = Postfix::start(&patient.main_cf(&setting));
    assert!(arrives(&postfix, &elsewhere));
    patient.with_postfix(&postfix).assert_troubles(&["warning content_filter"]);

    let (_filter, setting, back) = relay();
    let two = way_back(back, "") + &way_back(free_address(), "-o smtpd_milters=");
    let postfix = Postfix::with_services(&patient.main_cf(&setting), &two);
    assert!(!arrives(&postfix, postfix.sink()));
    patient.cure(&postfix, &["warning content_filter"]);
    assert!(arrives(&postfix, postfix.sink()));
}

#[test]
#[ignore = "needs real servers"]
fn a_pipe_filter_comes_back_as_local_mail() {
    let patient = Patient::new(DISCARDING);
    let pipe = "scan unix - n n - - pipe user=nobody argv=/usr/sbin/sendmail -i -f $sender -- $recipient\n";
    let postfix = Postfix::with_services(&patient.main_cf(""), pipe);
    // The sandbox's postdrop is not set-group-id.
    fs::set_permissions(postfix.queue().join("maildrop"), fs::Permissions::from_mode(0o1777))
        .unwrap();
    let folder = postfix.folder().display();
    let attach =
        format!("postconf -c {folder} -P 127.0.0.1:{}/inet/content_filter=scan:", postfix.port);
    run_fix(&postfix, &[attach, format!("postfix -c {folder} reload")]);

    assert!(!arrives(&postfix, postfix.sink()));
    assert_has(&patient.with_postfix(&postfix).fix()[0], "'non_smtpd_milters='");
    patient.cure(&postfix, &["fault content_filter"]);
    assert!(arrives(&postfix, postfix.sink()));
}
