//! What the packaged add-on shows in the real Thunderbird.

mod reader;

use harness::process::wait_until;
use reader::Reader;
use serde_json::{Value, json};

use crate::{
    cases::{
        ATTACHED, CHOSEN, Case, ELSEWHERE, FRIEND, GERMAN_ROW, HIDING, Inbox, LOCAL_LINK, OFFER,
        QUICK_START, Shown, UNNAMED_SERVER_ROW, UNWANTED_ROW,
    },
    eventually,
    marionette::Thunderbird,
};

/// One test, as Thunderbird takes long to start.
#[test]
#[ignore = "needs real servers"]
fn thunderbird_shows_what_kind_of_mail_each_message_is() {
    let inbox = Inbox::fill();
    inbox.copy(CHOSEN, "Archive");
    inbox.copy(FRIEND, "Unwanted");
    let mut reader = Reader { app: Thunderbird::start(inbox.site.dovecot.imap), inbox: &inbox };
    reader.open_folder("INBOX", inbox.cases.len());

    reader.without_a_setting_the_server_is_named();
    reader.names_her_server();
    // The tag is made as Thunderbird's settings make it, from its name.
    reader.app.run::<()>("main.MailServices.tags.addTag('nosolicit-chosen', '', '')");
    inbox.cases.iter().for_each(|case| reader.sees(case));
    reader.an_attached_message_gets_nothing();
    reader.the_keyboard_opens_details_and_links();
    reader.the_mouse_opens_the_reasons();
    reader.a_message_window_has_it_too();
    reader.the_add_on_wakes_from_rest();
    reader.both_themes_are_legible();
    reader.turns_the_banner_off();
    reader.sees_her_choice_only_where_it_is_true();
    reader.reads_german();

    assert!(!inbox.was_link_fetched());
    assert_eq!(reader.app.run::<Vec<String>>("addOnErrors()"), [""; 0]);
    // This comes last, as Thunderbird logs an error for each script whose message has gone.
    reader.skimming_leaves_only_the_last_notice();
}

impl Reader<'_> {
    fn without_a_setting_the_server_is_named(&mut self) {
        eventually("the add-on", true, || self.app.run("Boolean(addOn()?.backgroundState)"));
        self.select(ELSEWHERE);
        self.expect_button("Newsletter");
        let shown = Shown { rows: vec![UNNAMED_SERVER_ROW.to_owned()], links: Vec::new() };
        self.expect("message", Some(shown));
    }

    fn names_her_server(&mut self) {
        self.app.run::<()>("openPreferences()");
        self.wait_for_text("preferences", "Your mail servers");
        for (typed, answer) in [
            ("mx.example.net, ann@example.org", "Not saved: “ann@example.org”"),
            (" mx.example.net;backup.example.net ", "Saved."),
        ] {
            let typing = format!("void (document.forms[0].hosts.value = '{typed}')");
            self.app.in_page::<()>("preferences", &typing);
            self.app.in_page::<()>("preferences", "document.querySelector('button').click()");
            self.wait_for_text("preferences", answer);
        }
        self.app.run::<()>("closeTab()");
    }

    fn sees(&mut self, case: &Case) {
        self.select(&case.subject);
        if case.label.is_empty() {
            return self.expect_nothing();
        }
        self.expect_button(&case.label);
        self.expect("message", case.shown().filter(|_| case.subject != HIDING));
        if case.opened.is_some() {
            self.app.in_page::<()>("message", "openAll()");
            self.expect("message", case.opened.clone());
        }
        self.app.run::<()>("clickButton()");
        self.expect("popup", case.shown());
        self.app.run::<()>("closePopup()");
    }

    fn an_attached_message_gets_nothing(&mut self) {
        self.select(ATTACHED);
        wait_until("the attachment", || self.app.run("openAttachment()"));
        eventually("the attached message", Some("Your account".to_owned()), || {
            self.app.run("aboutMessage()?.gMessage?.subject")
        });
        self.wait_for_text("message", "The forged message.");
        self.expect_nothing();
        self.app.run::<()>("closeTab()");
    }

    fn the_keyboard_opens_details_and_links(&mut self) {
        let case = self.inbox.case(LOCAL_LINK);
        self.select(LOCAL_LINK);
        self.expect("message", case.shown());
        self.press("message", "summary");
        eventually("the details", true, || {
            self.app.in_page("message", "shown().rows[0].includes('DNSSEC')")
        });

        let uri = &case.shown().unwrap().links[0];
        assert_eq!(self.app.browsed(), [""; 0]);
        self.press("message", "a");
        eventually("the banner's link", vec![uri.clone()], || self.app.browsed());
        self.app.run::<()>("clickButton()");
        self.expect("popup", case.shown());
        self.press("popup", "a");
        eventually("the popup's link", vec![uri.clone(); 2], || self.app.browsed());
        self.app.run::<()>("closePopup()");
    }

    fn the_mouse_opens_the_reasons(&mut self) {
        self.select(QUICK_START);
        self.expect("message", self.inbox.case(QUICK_START).shown());
        for (index, end) in ["wrong. Details", "X-Campaign."].into_iter().enumerate() {
            self.app.click(&format!("notice().querySelectorAll('summary')[{index}]"));
            eventually(end, true, || {
                self.app.in_page("message", &format!("shown().rows[0].endsWith('{end}')"))
            });
        }
    }

    fn a_message_window_has_it_too(&mut self) {
        let case = self.inbox.case(OFFER);
        self.select(OFFER);
        self.app.run::<()>("void main.MailUtils.openMessageInNewWindow(aboutMessage().gMessage)");
        wait_until("the window", || self.app.run("(aboutMessage()?.top ?? main) !== main"));
        self.expect_button(&case.label);
        self.expect("message", case.shown());
        self.app.run::<()>("clickButton()");
        self.expect("popup", case.shown());
        self.app.run::<()>("closePopup()");
        self.app.run::<()>("closeTab()");
        wait_until("the window to close", || self.app.run("aboutMessage()?.top === main"));
    }

    fn the_add_on_wakes_from_rest(&mut self) {
        eventually("the add-on", "stopped".to_owned(), || self.app.run("suspendAddOn()"));
        self.sees(self.inbox.case(LOCAL_LINK));
    }

    fn both_themes_are_legible(&mut self) {
        let case = self.inbox.case(OFFER);
        for (theme, suffix) in [("light", ""), ("dark", "-dark")] {
            self.app.run::<()>(&format!("useTheme('{theme}')"));
            self.select(ELSEWHERE);
            self.expect_button("");
            self.photograph("message", &format!("thunderbird-nothing{suffix}"), 200);
            self.sees(self.inbox.case(QUICK_START));
            self.photograph("message", &format!("thunderbird-newsletter{suffix}"), 246);
            self.select(OFFER);
            self.expect_button(&case.label);
            self.expect("message", case.shown());
            eventually(theme, json!({"isDark": theme == "dark", "isLegible": true}), || {
                self.app.in_page::<Value>("message", "contrast()")
            });
            self.photograph("message", &format!("thunderbird{suffix}"), 348);

            self.app.in_page::<()>("message", "openAll()");
            self.photograph("message", &format!("thunderbird-details{suffix}"), 440);
            self.app.run::<()>("clickButton()");
            self.expect("popup", case.shown());
            self.photograph("popup", &format!("thunderbird-popup{suffix}"), 400);
            self.app.run::<()>("closePopup()");

            self.app.run::<()>("openPreferences()");
            self.wait_for_text("preferences", "Your mail servers");
            let stored: String = self.app.in_page("preferences", "document.forms[0].hosts.value");
            assert_eq!(stored, "mx.example.net, backup.example.net");
            self.photograph("preferences", &format!("thunderbird-preferences{suffix}"), 270);
            self.app.run::<()>("closeTab()");
        }
    }

    fn turns_the_banner_off(&mut self) {
        let automated = self.inbox.cases.iter().find(|case| case.label == "Automated").unwrap();
        for (mode, shown) in [
            ("unlessAutomated", [false, true]),
            ("never", [false, false]),
            ("always", [true, true]),
        ] {
            self.app.run::<()>("openPreferences()");
            self.wait_for_text("preferences", "Show the banner");
            self.app.in_page::<()>("preferences", &format!("choose('#banner', '{mode}')"));
            self.app.run::<()>("closeTab()");
            for (case, is_shown) in [automated, self.inbox.case(OFFER)].into_iter().zip(shown) {
                self.select(&case.subject);
                self.expect_answer(if is_shown { "notice" } else { "none" });
                self.expect_button(&case.label);
            }
        }
    }

    fn sees_her_choice_only_where_it_is_true(&mut self) {
        let class_row = self.inbox.case(CHOSEN).shown().unwrap().rows.remove(0);
        for (folder, row) in [("Archive", class_row), ("Unwanted", UNWANTED_ROW.to_owned())] {
            self.open_folder(folder, 1);
            self.app.run::<()>("select(1)");
            self.expect("message", Some(Shown { rows: vec![row], links: Vec::new() }));
        }
        self.expect_button("You chose this");
        self.photograph("message", "thunderbird-chosen", 246);
        self.open_folder("INBOX", self.inbox.cases.len());
    }

    fn reads_german(&mut self) {
        self.app.run::<()>("useLanguage('de')");
        self.app.run::<()>("openPreferences()");
        self.wait_for_text("preferences", "Ihre Mailserver");
        self.photograph("preferences", "thunderbird-preferences-german", 330);
        self.app.run::<()>("closeTab()");
        self.select(QUICK_START);
        self.expect_answer("notice");
        self.app.in_page::<()>("message", "openAll()");
        let row: String = self.app.in_page("message", "shown().rows[0]");
        assert!(row.starts_with(GERMAN_ROW), "{row}");
        self.photograph("message", "thunderbird-german", 330);
        self.app.run::<()>("useLanguage('en-US')");
    }

    fn skimming_leaves_only_the_last_notice(&mut self) {
        for uid in (1..=self.inbox.cases.len()).rev() {
            self.app.run::<()>(&format!("select({uid})"));
        }
        self.sees(&self.inbox.cases[0]);
        let banners = "document.querySelectorAll('nosolicit-banner').length";
        assert_eq!(self.app.in_page::<usize>("message", banners), 1);
    }
}
