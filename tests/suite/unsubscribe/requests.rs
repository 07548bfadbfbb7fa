//! The request as a web server sees it, and what becomes of each kind of answer.

use std::net::{SocketAddr, TcpListener};

use harness::{
    daemon::Site,
    process::free_address,
    unsubscribing::{Answer, Mailer, WebServer},
};
use serde_json::json;

use super::{Asker, linking_to, report_of};

#[test]
#[ignore = "needs real servers"]
fn the_request_is_one_bare_post_and_a_dry_run_makes_none() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let message: String = mailer.mailing("news@example.com", "News", "/u?id=a%2Fb|c#top");
    let report = report_of(asker.command().arg("--dry-run"), &message);
    assert_eq!(json!([report["result"], report["status"]]), json!(["possible", null]));
    assert_eq!(mailer.web.connections(), 0);

    let proxy = WebServer::start();
    let variables = ["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"];
    let proxies = variables.map(|name| (name, format!("http://{}", proxy.address)));
    let expected = json!({
        "result": "sent",
        "reason": null,
        "message": "The sender was asked to stop.",
        "host": "news.example.com",
        "status": 200,
        "by_hand": mailer.web.link("/u?id=a%2Fb|c#top"),
    });
    assert_eq!(report_of(asker.command().envs(proxies), &message), expected);
    let request = format!(
        "POST /u?id=a%2Fb|c HTTP/1.1\r\nHost: news.example.com:{}\r\nUser-Agent: nosolicit\r\n\
         Accept: */*\r\nContent-Type: application/x-www-form-urlencoded\r\nConnection: close\r\n\
         Content-Length: 26\r\n\r\nList-Unsubscribe=One-Click",
        mailer.web.address.port()
    );
    assert_eq!((mailer.web.requests(), proxy.connections()), (vec![request], 0));
}

#[test]
#[ignore = "needs real servers"]
fn each_answer_has_its_result_and_causes_no_second_request() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let message: String = mailer.mailing("news@example.com", "News", "/u");
    let endless_body = Answer::Endless("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n\r\n", "a");
    let endless_head =
        Answer::Endless("HTTP/1.1 200 OK\r\nX: ", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa");
    let cases = [
        (Answer::Status(204), json!(["sent", null, 204])),
        (Answer::Status(302), json!(["sent", null, 302])),
        (Answer::Status(307), json!(["sent", null, 307])),
        (Answer::Status(404), json!(["impossible", "refused", 404])),
        (Answer::Status(405), json!(["impossible", "refused", 405])),
        (Answer::Status(429), json!(["try-again", "server-error", 429])),
        (Answer::Status(503), json!(["try-again", "server-error", 503])),
        (Answer::HangUp, json!(["try-again", "server-error", null])),
        (Answer::Endless("220 Hello\r\n", "a"), json!(["try-again", "server-error", null])),
        (endless_head, json!(["try-again", "server-error", null])),
        (endless_body, json!(["sent", null, 200])),
    ];
    for (number, (answer, expected)) in cases.into_iter().enumerate() {
        mailer.web.set_answer(answer);
        let report = asker.report(&message);
        assert_eq!(
            json!([report["result"], report["reason"], report["status"]]),
            expected,
            "{answer:?}"
        );
        assert_eq!(mailer.web.connections(), number + 1);
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_server_that_never_finishes_is_given_up() {
    let mailers =
        [Answer::Silence, Answer::Endless("", "HTTP/1.1 102 Processing\r\n\r\n")].map(|answer| {
            let mailer = Mailer::start();
            mailer.web.set_answer(answer);
            mailer
        });
    let no_handshake = TcpListener::bind("127.0.0.1:0").unwrap();
    let cases = [
        (&mailers[0], mailers[0].web.link("/u")),
        (&mailers[1], mailers[1].web.link("/u")),
        (&mailers[0], format!("https://{}/u", no_handshake.local_addr().unwrap())),
    ];
    std::thread::scope(|scope| {
        for (mailer, link) in cases {
            scope.spawn(move || {
                let report = Asker::of(mailer, "").report(&linking_to(mailer, &link));
                assert_eq!(report["result"], "try-again", "{link}");
                assert_eq!(report["message"], "The sender's server did not answer in time.");
            });
        }
    });
}

#[test]
#[ignore = "needs real servers"]
fn a_request_goes_only_to_an_address_that_is_allowed() {
    let mailer = Mailer::start();
    let allowing = |networks: &str| {
        Asker(Site::new(&mailer.config().replace("['127.0.0.1']", networks), mailer.dns.address))
    };
    let port: u16 = mailer.web.address.port();
    let at = |host: &str| linking_to(&mailer, &format!("https://{host}:{port}/u"));
    let by_default = allowing("[]");
    for host in ["news.example.com", "alias.example.com", "127.0.0.1", "[::ffff:127.0.0.1]"] {
        assert_eq!(by_default.outcome(&at(host)), "private-address", "{host}");
    }
    assert_eq!(by_default.outcome(&at("2130706433")), "bad-link");
    assert_eq!(by_default.outcome(&at("gone.example.com")), "bad-link");

    // The second server is reached, though its certificate is from another authority.
    let second = WebServer::at(SocketAddr::from(([127, 0, 0, 2], port)));
    assert_eq!(allowing("['127.0.0.2']").outcome(&at("both.example.com")), "certificate");
    assert_eq!((mailer.web.connections(), second.connections()), (0, 1));

    for host in ["both.example.com", "alias.example.com", "127.0.0.1"] {
        assert_eq!(allowing("['127.0.0.1']").outcome(&at(host)), "sent", "{host}");
    }
    assert_eq!((mailer.web.connections(), second.connections()), (3, 1));
}

#[test]
#[ignore = "needs real servers"]
fn a_server_must_be_up_and_show_a_trusted_certificate_for_its_name() {
    let mailer = Mailer::start();
    let asker = Asker::of(&mailer, "");
    let closed = format!("https://news.example.com:{}/u", free_address().port());
    assert_eq!(asker.outcome(&linking_to(&mailer, &closed)), "unreachable");
    let other_name = mailer.web.link("/u").replace("news.", "a.b.");
    assert_eq!(asker.outcome(&linking_to(&mailer, &other_name)), "certificate");
    assert_eq!(mailer.web.paths(), [""; 0]);

    // `ca_file` adds to the system's authorities.
    let other = WebServer::start();
    let message: String = linking_to(&mailer, &other.link("/u"));
    assert_eq!(asker.outcome(&message), "certificate");
    let report = report_of(asker.command().env("SSL_CERT_FILE", other.authority()), &message);
    assert_eq!((report["result"].as_str(), other.paths().len()), (Some("sent"), 1));
}
