//! What the plugin shows in the real Roundcube, in Chromium.

use harness::process::wait_until;
use serde_json::{Value, json};

use crate::{
    cases::{
        ATTACHED, CHOSEN, ELSEWHERE, FRIEND, GERMAN_ROW, Inbox, LOCAL_LINK, OFFER, QUICK_START,
        Shown, UNNAMED_SERVER_ROW, UNWANTED_ROW,
    },
    chromium::{Chromium, ENTER, TAB},
    eventually, screenshot,
    webmail::Roundcube,
};

/// One test, as the servers and the browser take long to start.
#[test]
#[ignore = "needs real servers"]
fn roundcube_shows_what_kind_of_mail_each_message_is() {
    let inbox = Inbox::fill();
    let webmail = Roundcube::start(inbox.site.dovecot.imap);
    let reader = Reader { browser: Chromium::start(), webmail: &webmail, inbox: &inbox };
    reader.logs_in();

    reader.without_a_setting_the_server_is_named();
    webmail.configure_as_the_manual_says("nosolicit_host_ids");
    reader.sees_the_badges();
    reader.sees_the_banners();
    reader.an_attached_message_gets_nothing();
    reader.both_themes_are_legible();
    // A lone name is a likely slip for a list.
    webmail.configure_plugin("'MX.Other.Example'");
    reader.sees_only_the_other_provider();
    webmail.configure_plugin("['backup.example.net', 'mx.example.net']");
    reader.the_keyboard_opens_details_and_links();
    reader.sees_her_choice_only_where_it_is_true();
    reader.reads_her_own_language();
    reader.turns_the_banner_off();
    webmail.assert_no_errors();
}

struct Reader<'a> {
    browser: Chromium,
    webmail: &'a Roundcube,
    inbox: &'a Inbox,
}

impl Reader<'_> {
    fn logs_in(&self) {
        self.webmail.log_in(&self.browser);
        self.wait_for_list();
    }

    fn without_a_setting_the_server_is_named(&self) {
        self.open(ELSEWHERE);
        assert_eq!(self.shown().unwrap().rows, [UNNAMED_SERVER_ROW]);
    }

    fn sees_the_badges(&self) {
        self.visit("_task=mail&_mbox=INBOX");
        self.wait_for_list();
        let badges: Vec<String> = self.browser.run(
            "[...document.querySelectorAll('tr.message')]
                .map((row) => [...row.querySelectorAll('.nosolicit-badge')].filter(isVisible))
                .map((badges) => badges.map((badge) => badge.innerText).join())",
        );
        let labels: Vec<&str> = self.inbox.cases.iter().map(|case| case.label.as_str()).collect();
        assert_eq!(badges, labels);
    }

    fn sees_the_banners(&self) {
        for case in &self.inbox.cases {
            self.open(&case.subject);
            assert_eq!(self.shown(), case.shown(), "{}", case.subject);
            if case.opened.is_some() {
                self.browser.run::<()>("openAll()");
                assert_eq!(self.shown(), case.opened, "{}", case.subject);
            }
        }
    }

    fn an_attached_message_gets_nothing(&self) {
        self.visit(&format!(
            "_task=mail&_action=show&_mbox=INBOX&_uid={}.2",
            self.inbox.uid(ATTACHED)
        ));
        let text: String = self.browser.run("document.body.innerText");
        assert!(
            text.contains("The forged message.") && !text.contains("See the attached"),
            "{text}"
        );
        assert!(self.browser.run::<bool>("notice() === null"));
    }

    fn both_themes_are_legible(&self) {
        for (theme, suffix) in [("dark", "-dark"), ("light", "")] {
            self.browser.use_theme(theme);
            self.visit("_task=mail");
            self.wait_for_list();
            self.browser.click("tr.message .fromto");
            self.browser.enter_frame(Some(0));
            eventually("the preview", self.inbox.case(OFFER).shown(), || self.shown());
            let contrast: Value = self.browser.run("contrast()");
            assert_eq!(contrast, json!({"isDark": theme == "dark", "isLegible": true}));
            wait_until("the page to come to rest", || {
                self.browser.run("document.readyState === 'complete' && !top.document.querySelector('#messagestack div')")
            });
            screenshot::keep(&format!("roundcube-preview{suffix}"), &self.browser.picture());
            self.browser.run::<()>("openAll()");
            screenshot::keep(&format!("roundcube-details{suffix}"), &self.browser.picture());
        }
    }

    fn sees_only_the_other_provider(&self) {
        self.open(ELSEWHERE);
        assert!(self.shown().unwrap().rows[0].starts_with("Newsletter. Your mail server"));
        self.open(OFFER);
        assert_eq!(self.shown(), None);
    }

    fn the_keyboard_opens_details_and_links(&self) {
        self.open(LOCAL_LINK);
        assert_eq!(self.browser.announced(".nosolicit"), ["region", "What kind of mail this is"]);
        self.browser.run::<()>("focusOn('a')");
        self.browser.press(&format!("{TAB}{ENTER}"));
        assert!(self.shown().unwrap().rows[0].ends_with("DNSSEC did not validate this link."));

        assert!(!self.inbox.was_link_fetched());
        self.browser.run::<()>("focusOn('a')");
        self.browser.press(ENTER);
        wait_until("the link to be followed", || self.inbox.was_link_fetched());
    }

    fn sees_her_choice_only_where_it_is_true(&self) {
        let class_row = self.inbox.case(CHOSEN).shown().unwrap().rows.remove(0);
        for (subject, folder, row) in
            [(CHOSEN, "Archive", class_row.as_str()), (FRIEND, "Unwanted", UNWANTED_ROW)]
        {
            self.inbox.copy(subject, folder);
            self.visit(&format!("_task=mail&_action=show&_mbox={folder}&_uid=1"));
            assert_eq!(self.shown().unwrap().rows, [row]);
        }
    }

    fn reads_her_own_language(&self) {
        for (language, start) in [
            ("de_CH", GERMAN_ROW),
            ("fr_FR", "Newsletter. Votre serveur"),
            ("es_419", "Boletín. Su servidor"),
            ("en_US", "Newsletter. Your mail server"),
        ] {
            self.webmail.use_language(&self.browser, language);
            self.open(QUICK_START);
            self.browser.run::<()>("openAll()");
            let row = self.shown().unwrap().rows.remove(0);
            assert!(row.starts_with(start), "{row}");
        }
    }

    fn turns_the_banner_off(&self) {
        let automated = self.inbox.cases.iter().find(|case| case.label == "Automated").unwrap();
        for (mode, shown) in [("unlessautomated", [false, true]), ("never", [false, false])] {
            self.visit("_task=settings&_action=edit-prefs&_section=mailview&_framed=1");
            screenshot::keep("roundcube-preferences", &self.browser.picture());
            self.browser.run::<()>(&format!("choose('#nosolicit-banner', '{mode}')"));
            self.browser.click("button.submit");
            wait_until("the preference to be saved", || {
                self.browser
                    .run(&format!("!!document.querySelector('option[value={mode}][selected]')"))
            });
            for (case, is_shown) in [automated, self.inbox.case(OFFER)].into_iter().zip(shown) {
                self.open(&case.subject);
                assert_eq!(self.shown().is_some(), is_shown, "{mode}: {}", case.subject);
            }
        }
        self.sees_the_badges();
    }

    fn visit(&self, query: &str) {
        self.browser.visit(&self.webmail.url(query));
    }

    fn open(&self, subject: &str) {
        self.visit(&format!(
            "_task=mail&_action=show&_mbox=INBOX&_uid={}",
            self.inbox.uid(subject)
        ));
        let title: String = self.browser.run("document.title");
        assert!(title.ends_with(subject), "{title}");
    }

    fn wait_for_list(&self) {
        eventually("the message list", self.inbox.cases.len(), || {
            self.browser.run("document.querySelectorAll('tr.message').length")
        });
    }

    fn shown(&self) -> Option<Shown> {
        self.browser.run("shown()")
    }
}
