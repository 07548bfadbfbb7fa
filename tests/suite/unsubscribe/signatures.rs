//! Which of OpenDKIM's signatures allow a request, and how their keys are looked up.

use std::{process::Command, time::UNIX_EPOCH};

use harness::{
    daemon::Site,
    dns::{MockDns, Mood},
    nameservers::{Certificates, NameServer, sign},
    process::{free_address, run, wait_until},
    unsubscribing::{Key, Mailer, Signer, mailing},
};

use super::Asker;
use crate::assert_has;

fn unsigned(mailer: &Mailer) -> String {
    mailing("news@example.com", "News", &mailer.web.link("/u"))
}

/// The `DKIM-Signature` field of a message that has one, at its top.
fn signature_of(signed: &str) -> &str {
    &signed[..=signed.find("\nFrom: ").unwrap()]
}

#[test]
#[ignore = "needs real servers"]
fn a_signature_holds_however_the_message_is_stored() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let simple = Signer::start(&mailer.key, &["Canonicalization simple/simple"]);
    let message = unsigned(&mailer) + "From us  to\tyou \n>From them\n \n</html>\n  \n\t\n\n";
    for signed in [mailer.signer.sign(&message), simple.sign(&message)] {
        let separator = "From news@example.com Mon Jan  5 09:00:00 2026\nStatus: RO\n";
        let quoted = signed.replace("\n>From ", "\n>>From ").replace("\nFrom ", "\n>From ");
        for stored in [
            signed.clone(),
            signed.replace('\n', "\r\n"),
            format!("\u{feff}{signed}"),
            format!("{separator}{signed}\n"),
            format!("{separator}{quoted}\n"),
        ] {
            assert_eq!(asker.outcome(&stored), "sent", "{stored}");
        }
    }
    for body in ["", " \n\n"] {
        let message = unsigned(&mailer).replace("The news of the week.\n", body);
        assert_eq!(asker.outcome(&mailer.signer.sign(&message)), "sent", "{body:?}");
    }
    assert_eq!(mailer.web.requests().len(), 12);
}

#[test]
#[ignore = "needs real servers"]
fn no_request_is_sent_for_a_changed_message_or_a_weak_signature() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let message: String = unsigned(&mailer);
    let signed: String = mailer.signer.sign(&message);
    let signed_with = |setting: &str| Signer::start(&mailer.key, &[setting]).sign(&message);
    // Its signature says that it has no such fields.
    let letter =
        Signer::start(&mailer.key, &["OversignHeaders List-Unsubscribe,List-Unsubscribe-Post"])
            .sign("From: news@example.com\nPrecedence: bulk\n\nNews\n");
    let added = format!(
        "List-Unsubscribe : <{}>\nList-Unsubscribe-Post : List-Unsubscribe=One-Click\n",
        mailer.web.link("/added")
    );
    for (message, reason, words) in [
        (signed.replace("/u>", "/other>"), "bad-signature", "does not match"),
        (signed.clone() + "A footer\n", "bad-signature", "does not match"),
        (Signer::start(&Key::generate(), &[]).sign(&message), "bad-signature", "does not match"),
        (signed.replace("s=news", "s=gone"), "bad-signature", "no longer published"),
        (signed.replace("s=news", "s=a..b"), "bad-signature", "no longer published"),
        (signed_with("SignatureAlgorithm rsa-sha1"), "bad-signature", "SHA-1"),
        (signed_with("SignHeaders From,List-Unsubscribe"), "unsigned", "did not sign"),
        (signed_with("SignHeaders From,List-Unsubscribe-Post"), "unsigned", "did not sign"),
        (
            format!("List-Unsubscribe: <{}>\n{signed}", mailer.web.link("/added")),
            "repeated-field",
            "twice",
        ),
        (added.clone() + &letter, "unsigned", "did not sign"),
        (added.replace(" : ", ": ") + &letter, "bad-signature", "does not match"),
    ] {
        let report = asker.report(&message);
        assert_eq!(report["reason"], reason, "{message}");
        assert_has(report["message"].as_str().unwrap(), words);
    }
    assert_eq!(mailer.web.connections(), 0);
}

#[test]
#[ignore = "needs real servers"]
fn one_good_signature_among_several_is_enough_if_it_covers_both_fields() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let message: String = unsigned(&mailer);
    let signed: String = mailer.signer.sign(&message);
    let narrow: String = Signer::start(&mailer.key, &["SignHeaders From"]).sign(&message);
    let (good, narrow) = (signature_of(&signed), signature_of(&narrow));
    let (keyless, broken) = (good.replace("s=news", "s=gone"), good.replace("v=1;", "v=1; q=dns;"));
    let others = format!("{keyless}{broken}{}", narrow.repeat(10));
    assert_eq!(asker.outcome(&format!("{others}{good}{message}")), "sent");
    assert_eq!(asker.outcome(&format!("{good}{good}{others}{message}")), "sent");
    assert_eq!(asker.outcome(&format!("{others}{message}")), "bad-signature");
    assert_eq!(mailer.web.paths(), ["/u", "/u"]);
}

#[test]
#[ignore = "needs real servers"]
fn a_signature_with_a_length_covers_only_that_much_of_the_body() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let signer = Signer::start(&mailer.key, &["BodyLengthDB csl:ann@example.org"]);
    let signed: String = signer.sign(&(unsigned(&mailer) + "Two   more\nlines\n"));
    assert_has(signature_of(&signed), "l=40;");
    assert_eq!(asker.outcome(&(signed.clone() + "A footer\n")), "sent");
    assert_eq!(asker.outcome(&signed.replace("lines", "liner")), "bad-signature");
}

#[test]
#[ignore = "needs real servers"]
fn a_signature_must_not_have_expired_when_the_message_arrived() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let signed: String = Signer::start(&mailer.key, &["SignatureTTL 1"]).sign(&unsigned(&mailer));
    let expiry: u64 =
        signed.split(['=', ';']).skip_while(|it| it.trim() != "x").nth(1).unwrap().parse().unwrap();
    wait_until("the expiry", || UNIX_EPOCH.elapsed().unwrap().as_secs() > expiry);
    let received = |time: u64| {
        let date: String = run(Command::new("date").env("TZ", "CET-1").arg(format!("-Rd@{time}")));
        format!("Received: by mx.example.net;\n\t{} (CET)\n", date.trim())
    };
    let (early, late) = (received(expiry), received(expiry + 1));
    assert_eq!(asker.outcome(&format!("{early}{signed}")), "sent");
    for above in [late + &early, String::new()] {
        assert_has(asker.report(&(above + &signed))["message"].as_str().unwrap(), "had expired");
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_signature_that_our_own_prefix_broke_is_told_apart() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "[[rule]]\nkeywords = 'a.b'\nsubject_prefix = '[Bulk] '");
    let signed: String = mailer.signer.sign(&unsigned(&mailer));
    let with = |prefix: &str| signed.replace("Subject: News", &format!("Subject: {prefix}News"));
    assert_eq!(asker.outcome(&with("[Bulk] ")), "subject-changed");
    assert_eq!(asker.outcome(&with("[Other] ")), "bad-signature");
    assert_eq!(asker.outcome(&mailer.mailing("news@example.com", "[Bulk] News", "/u")), "sent");
}

#[test]
#[ignore = "needs real servers"]
fn a_failing_resolver_means_another_try_or_the_next_resolver() {
    let mailer = Mailer::start();
    let signed: String = mailer.signer.sign(&unsigned(&mailer));
    let asking = |servers: String| {
        let config = mailer.config().replace(&format!("'{}'", mailer.dns.address), &servers);
        Asker(Site::new(&config, mailer.dns.address))
    };
    let mocks = [Mood::ServFail, Mood::Refused, Mood::Silent].map(MockDns::in_mood);
    std::thread::scope(|scope| {
        for mock in &mocks {
            scope.spawn(|| {
                let report = asking(format!("'{}'", mock.address)).report(&signed);
                assert_eq!([&report["result"], &report["reason"]], ["try-again", "dns"]);
            });
            scope.spawn(|| {
                let asker = asking(format!("'{}', '{}'", mock.address, mailer.dns.address));
                assert_eq!(asker.outcome(&signed), "sent");
            });
        }
    });
    assert_eq!(mailer.web.requests().len(), 3);
}

#[test]
#[ignore = "needs real servers"]
fn a_resolver_can_be_asked_over_tls() {
    let mailer = Mailer::start();
    let (certificates, address) = (Certificates::issue(), free_address());
    // Unbound wants a trust anchor, which is for a zone that is not asked about.
    let (_, anchor) = sign("other.", "other. 300 SOA ns.other. root.other. 1 300 300 300 300\n");
    let settings: String = certificates.for_unbound(address);
    let _unbound = NameServer::unbound_with(mailer.dns.address, &["."], &anchor, &settings);
    for (name, outcome) in [("dns.example", "sent"), ("other.example", "dns")] {
        let servers =
            format!("'tls://{address}#{name}']\ntls_ca_file = '{}'", certificates.authority());
        let config = mailer.config().replace(&format!("'{}']", mailer.dns.address), &servers);
        let asker = Asker(Site::new(&config, mailer.dns.address));
        assert_eq!(asker.outcome(&mailer.signer.sign(&unsigned(&mailer))), outcome);
    }
}
