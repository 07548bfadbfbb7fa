//! Postfix's lists of milters, its default action, and the order of its milters.

use std::{io::Read, net::TcpStream, process::Command};

use harness::{
    mail::{Client, Fate, Mail, REMOTE},
    mta::Mta,
    nameservers::NameServer,
    peers::{DkimKey, Peer},
    postfix::Postfix,
    process::{free_address, run},
    smtp::Smtp,
    zone,
};

use super::{NOTHING, Patient, REJECTING, advert, fate, is_annotated, reply};
use crate::assert_has;

const LOCAL: Client = Client { address: None, login: None };
const ACCEPT: &str = "milter_default_action = accept";

#[test]
#[ignore = "needs real servers"]
fn lists_that_lack_the_socket_are_faults() {
    let (patient, other) = (Patient::new(""), Peer::dmarc());
    let postfix = Postfix::start(&format!(
        "other = {}\nsmtpd_milters = $other\nnon_smtpd_milters = $smtpd_milters\n{ACCEPT}\n",
        other.socket
    ));
    let annotated = || [&Client::default(), &LOCAL].map(|client| is_annotated(&postfix, client));
    assert_eq!(annotated(), [false, false]);
    patient.cure(&postfix, &["fault smtpd_milters", "fault non_smtpd_milters"]);
    assert_eq!(annotated(), [true, true]);
    let main_cf = std::fs::read_to_string(postfix.folder().join("main.cf")).unwrap();
    let ours = format!("{{ {}, default_action=accept }}", patient.socket);
    assert_has(&main_cf, &format!("smtpd_milters = $other, {ours}\n"));
    assert_has(&main_cf, "non_smtpd_milters = $smtpd_milters\n");
}

#[test]
#[ignore = "needs real servers"]
fn outgoing_mail_gets_us_before_its_signer() {
    let key = DkimKey::generate();
    let nsd = NameServer::nsd(&[(".", &(zone::text() + &key.record()))]);
    let (signer, verifier) = (Peer::dkim_signer(&key), Peer::dkim_verifier(nsd.address));
    let (patient, port) = (Patient::new(Signed::PREFIXING), free_address().port());
    let postfix = Postfix::with_services(
        &patient
            .main_cf(&format!("signer = {}\nnon_smtpd_milters = $signer\n{ACCEPT}", signer.socket)),
        &format!(
            "0.0.0.0:{port} inet n - y - - smtpd\n  -o smtpd_milters={}\n  -o milter_macro_daemon_name=ORIGINATING\n",
            signer.socket
        ),
    );
    patient.cure(&postfix, &["fault non_smtpd_milters", "fault smtpd_milters"]);
    let main_cf = std::fs::read_to_string(postfix.folder().join("main.cf")).unwrap();
    assert_has(&main_cf, "default_action=accept }, $signer\n");

    Smtp::connect(REMOTE.parse().unwrap(), port).unwrap().send(&advert()).unwrap();
    let sent = Mail::new(String::from_utf8(postfix.sink().wait_for_one().header).unwrap());
    let arrived = Postfix::with_milter(&verifier.socket).send(&Client::default(), &[sent])[0]
        .fate
        .delivered();
    assert_has(&arrived, "[Ad] ");
    assert_has(&arrived, "dkim=pass");
}

#[test]
#[ignore = "needs real servers"]
fn other_spellings_of_the_socket_are_known() {
    let port = free_address().port();
    let patient = Patient::on(&format!("inet:0.0.0.0:{port}"), "");
    let postfix = Postfix::start(&format!(
        "smtpd_milters = {{ inet:127.0.0.2:{port},\n  {{ default_action = accept }} }}\n\
         non_smtpd_milters = {{inet:[127.0.0.1]:{port} default_action=accept}}\n"
    ));
    assert!(is_annotated(&postfix, &Client::default()) && is_annotated(&postfix, &LOCAL));
    patient.with_postfix(&postfix).assert_troubles(&NOTHING);
}

#[test]
#[ignore = "needs real servers"]
fn overrides_in_master_cf_are_counted() {
    let patient = Patient::new(REJECTING);
    let options = [
        "smtpd_milters=",
        "ours=",
        "{ receive_override_options = no_address_mappings, no_milters }",
    ];
    let ports = options.map(|_| free_address().port());
    let services = ports
        .iter()
        .zip(options)
        .map(|(port, option)| format!("0.0.0.0:{port} inet n - y - - smtpd\n  -o {option}\n"));
    let postfix = Postfix::with_services(&patient.main_cf(""), &services.collect::<String>());
    let codes = || {
        ports.map(|port| {
            let mut smtp = Smtp::connect(REMOTE.parse().unwrap(), port).unwrap();
            smtp.send(&advert()).unwrap().reply[..3].to_owned()
        })
    };
    assert_eq!(codes(), ["250"; 3]);
    (0..3).for_each(|_| drop(postfix.sink().wait_for_one()));
    patient.cure(&postfix, &["fault smtpd_milters"; 3]);
    assert_eq!(codes(), ["550"; 3]);
}

#[test]
#[ignore = "needs real servers"]
fn a_table_of_milters_by_client_is_a_warning() {
    let patient = Patient::new(REJECTING);
    let table = format!("smtpd_milter_maps = inline:{{ {REMOTE}=DISABLE }}");
    let postfix = Postfix::start(&patient.main_cf(&table));
    assert_has(&reply(&postfix), "250 ");
    patient.with_postfix(&postfix).assert_troubles(&["warning smtpd_milters"]);
}

#[test]
#[ignore = "needs real servers"]
fn a_default_action_that_does_not_suit_the_rules_is_a_warning() {
    // Where `shutdown` is the default, it is also the advice.
    let is_shutdown = run(Command::new("postconf").args(["-dh", "milter_default_action"]));
    let waits = if is_shutdown.trim() == "shutdown" { "421" } else { "451" };
    for (config, setting, count, before, after) in [
        (REJECTING, ACCEPT, 2, "250", waits),
        (REJECTING, "smtpd_milters = { $ours, default_action=accept }", 1, "250", waits),
        (REJECTING, "milter_default_action = reject", 2, "554", waits),
        ("", "", 2, waits, "250"),
    ] {
        let mut patient = Patient::new(config);
        let [old, fixed] = [(); 2].map(|()| Postfix::start(&patient.main_cf(setting)));
        patient.cure(&fixed, &vec!["warning default_action"; count]);
        patient.kill();
        assert_eq!([first_code(&old), first_code(&fixed)], [before, after], "{setting}");
    }
}

/// The code with which an advert is taken or turned away, which may be that of the greeting.
fn first_code(postfix: &Postfix) -> String {
    let mut stream = TcpStream::connect(("127.0.0.1", postfix.port)).unwrap();
    let mut greeting = [0; 3];
    stream.read_exact(&mut greeting).unwrap();
    let greeting = String::from_utf8_lossy(&greeting).into_owned();
    if greeting == "220" { reply(postfix)[..3].to_owned() } else { greeting }
}

#[test]
#[ignore = "needs real servers"]
fn the_fix_for_a_default_action_lets_no_mail_past_another_milter() {
    let (mut patient, other) = (Patient::new(""), Peer::dmarc());
    let both =
        format!("smtpd_milters = {} $ours\nnon_smtpd_milters = $smtpd_milters", other.socket);
    let postfix = Postfix::start(&patient.main_cf(&both));
    patient.cure(&postfix, &["warning default_action"]);
    let main_cf = std::fs::read_to_string(postfix.folder().join("main.cf")).unwrap();
    assert_has(&main_cf, "non_smtpd_milters = $smtpd_milters\n");
    patient.kill();
    assert_has(&reply(&postfix), "250 ");
    drop(other);
    assert!(first_code(&postfix).starts_with('4'));
}

#[test]
#[ignore = "needs real servers"]
fn a_milter_after_a_rule_that_holds_mail_is_a_warning() {
    let key = DkimKey::generate();
    let signer = Peer::dkim_signer(&key);
    let patient = Patient::new("rule = { keywords = '*.adv', action = 'quarantine' }");
    let postfix =
        Postfix::start(&patient.main_cf(&format!("smtpd_milters = $ours {}", signer.socket)));
    let is_released_signed = || match fate(&postfix, &Client::default()) {
        Fate::Held(header) => String::from_utf8(header).unwrap().contains("DKIM-Signature"),
        other => panic!("not held: {other:?}"),
    };
    assert!(!is_released_signed());
    patient.cure(&postfix, &["warning milter_order"]);
    assert!(is_released_signed());
}

/// A verifier, and a message whose signature it accepts.
pub struct Signed {
    pub verifier: Peer,
    mail: Mail,
    _nsd: NameServer,
}

impl Signed {
    pub const PREFIXING: &str = "rule = { keywords = '*.adv', subject_prefix = '[Ad] ' }";

    pub fn new() -> Self {
        let key = DkimKey::generate();
        let nsd = NameServer::nsd(&[(".", &(zone::text() + &key.record()))]);
        let signer = Peer::dkim_signer(&key);
        let mail =
            Mail::new(fate(&Postfix::with_milter(&signer.socket), &Client::default()).delivered());
        Self { verifier: Peer::dkim_verifier(nsd.address), mail, _nsd: nsd }
    }

    /// The header with which the MTA delivers it.
    pub fn through(&self, mta: &impl Mta) -> String {
        mta.send(&Client::default(), std::slice::from_ref(&self.mail))[0].fate.delivered()
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_subject_prefix_before_a_verifier_is_a_warning() {
    let (signed, patient) = (Signed::new(), Patient::new(Signed::PREFIXING));
    let both = format!("$ours, {}", signed.verifier.socket);
    let postfix = Postfix::start(
        &patient.main_cf(&format!("smtpd_milters = {both}\nnon_smtpd_milters = {both}\n{ACCEPT}")),
    );
    assert_has(&signed.through(&postfix), "dkim=fail");
    patient.cure(&postfix, &["warning milter_order"]);
    assert_has(&signed.through(&postfix), "dkim=pass");
}
