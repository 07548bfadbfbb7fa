//! What the header alone rules out. None of it may cause any traffic.

use harness::{daemon::Site, dns::MockDns, unsubscribing::mailing};
use serde_json::json;

use super::Asker;
use crate::{assert_has, fed};

const LINK: &str = "https://news.example.com/u/ann";
const ADDRESS: &str = "mailto:leave@example.com";

#[test]
fn a_message_that_allows_no_request_gets_its_reason_and_the_way_by_hand() {
    let dns = MockDns::start();
    let asker = Asker(Site::new("", dns.address));
    let plain: String = mailing("news@example.com", "News", LINK);
    let below = |fields: &str| format!("{fields}\n{plain}");
    let padded = |line: &str, count: usize| {
        plain.replace("\n\n", &format!("\n{}X-Spam: Yes\n\n", line.repeat(count)))
    };
    for (message, reason, by_hand) in [
        (below("X-Spam-Flag: YES"), "spam", None),
        (below("X-Spam: Yes").replace('\n', "\r\n"), "spam", None),
        ("From: bob@example.org\n\nHello\n".to_owned(), "no-field", None),
        (format!("From: news@example.com\n\n{plain}"), "no-field", None),
        ("\0\u{1}\u{fffd}".to_owned(), "no-field", None),
        (below("X-SimpleLogin-Type: Forward"), "carriers-field", None),
        (below("X-AnonAddy-Original-Sender: news@example.org"), "carriers-field", None),
        (
            below("List-Post: <mailto:talk@example.com>\nX-Mailman-Version: 3.3.8"),
            "carriers-field",
            None,
        ),
        (below("Auto-Submitted: auto-replied"), "not-a-mailing", Some(LINK)),
        (below("list-unsubscribe : <https://other.example/>"), "repeated-field", Some(LINK)),
        (below("List-Unsubscribe-Post: List-Unsubscribe=One-Click"), "repeated-field", Some(LINK)),
        (plain.replace("List-Unsubscribe-Post", "X-Other"), "no-one-click", Some(LINK)),
        (plain.replace("One-Click", "Two-Clicks"), "no-one-click", Some(LINK)),
        (plain.replace("https:", "http:"), "not-https", Some("http://news.example.com/u/ann")),
        (plain.replace(&format!(",\n <{LINK}>"), ""), "not-https", Some(ADDRESS)),
        (plain.replace("https://", "https://bank.example@"), "bad-link", Some(ADDRESS)),
        (plain.clone() + &"a".repeat(50 << 20), "too-large", Some(LINK)),
        (padded("X:\n", 30_000), "too-large", None),
        (padded(&format!("X: {}\n", "a".repeat(900)), 1200), "too-large", None),
        (below("Authentication-Results: mx.example.net; dkim=pass"), "unsigned", Some(LINK)),
        (below("DKIM-Signature: v=1; nonsense"), "unsigned", Some(LINK)),
    ] {
        let report = asker.report(&message);
        assert_eq!(
            json!([report["result"], report["reason"], report["by_hand"]]),
            json!(["impossible", reason, by_hand]),
            "{message:.400}"
        );
    }
    assert_eq!(dns.asked(), [""; 0]);
}

#[test]
fn a_person_is_told_why_and_what_to_do() {
    let dns = MockDns::start();
    let asker = Asker(Site::new("", dns.address));
    let ran = fed(&mut asker.command(), mailing("news@example.com", "News", LINK).as_bytes());
    let expected = "\
Not unsubscribed. The sender did not sign the unsubscribe link with DKIM, so it may be forged.
Server: news.example.com
To unsubscribe by hand: https://news.example.com/u/ann
";
    assert_eq!((ran.status, ran.out.as_str()), (1, expected));

    let ran = fed(&mut asker.command(), b"");
    assert_eq!(ran.status, 66);
    assert_has(&ran.err, "cannot read the message on standard input: it is empty");
}
