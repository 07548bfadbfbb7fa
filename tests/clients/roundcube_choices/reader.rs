//! A reader at Roundcube, on a site that learns from moves.

use std::collections::BTreeSet;

use harness::process::wait_until;

use crate::{
    chromium::{Chromium, Point},
    dovecot::by_version,
    eventually, screenshot,
    sieve::NEWSLETTER,
    site::{MailSite, READER},
    webmail::Roundcube,
};

pub const LETTER: &str = "To: ann@example.org\nDate: Mon, 2 Mar 2026 09:00:00 +0000\n\nDear Ann,\n";
pub const UNDO: &str = ".nosolicit-outcome button";
pub const MENU_ENTRY: &str = ".nosolicit-unwanted";

/// The selector of the button that moves a message to this place.
pub fn button(place: &str) -> String {
    format!(".nosolicit-moves button[value$='{place}' i]")
}

pub struct Reader {
    pub browser: Chromium,
    pub webmail: Roundcube,
    pub site: MailSite,
}

impl Reader {
    /// The folders have a prefix, which the plugin must find out by itself.
    pub fn start() -> Self {
        let inbox = by_version("inbox = yes\n", "");
        let namespace = format!("namespace inbox {{\n{inbox}prefix = INBOX.\n}}\n");
        let site = MailSite::start("", &namespace);
        site.dovecot.follow_doctor();
        let webmail = Roundcube::start(site.dovecot.imap);
        webmail.configure_as_the_manual_says("nosolicit_host_ids");
        let reader = Self { browser: Chromium::start(), webmail, site };
        reader.webmail.log_in(&reader.browser);
        reader
    }

    /// Delivers a newsletter, and tells its folder.
    pub fn offer(&self, from: &str, subject: &str) -> String {
        self.deliver(from, subject, &format!("{NEWSLETTER}{LETTER}"))
    }

    /// Delivers a message, and tells its folder.
    pub fn deliver(&self, from: &str, subject: &str, fields: &str) -> String {
        let place = self.site.place_of(from, subject, fields);
        place.split(' ').next().unwrap().to_owned()
    }

    pub fn folder_of(&self, subject: &str) -> String {
        self.fetch("mailbox", subject)
    }

    fn fetch(&self, field: &str, subject: &str) -> String {
        let args = ["-f", "tab", "fetch", "-u", READER, field, "subject", subject];
        let table = self.site.dovecot.tool("doveadm", &args);
        table.lines().skip(1).collect::<Vec<_>>().join(" and ")
    }

    pub fn create_folder(&self, folder: &str) {
        self.site.dovecot.tool("doveadm", &["mailbox", "create", "-s", "-u", READER, folder]);
    }

    pub fn delete_folder(&self, folder: &str) {
        self.site.dovecot.tool("doveadm", &["mailbox", "delete", "-s", "-u", READER, folder]);
    }

    /// Moves a message behind Roundcube's back, which teaches nothing.
    pub fn put(&self, subject: &str, folder: &str) {
        let from = self.folder_of(subject);
        let args = ["move", "-u", READER, folder, "mailbox", &from, "subject", subject];
        self.site.dovecot.tool("doveadm", &args);
    }

    pub fn empty_the_mailbox(&self) {
        let places = self.site.places();
        let folders: BTreeSet<&str> = places.values().flat_map(|it| it.split(' ').next()).collect();
        for folder in folders {
            self.site.dovecot.tool("doveadm", &["expunge", "-u", READER, "mailbox", folder, "all"]);
        }
    }

    /// Shows a message on a page of its own.
    pub fn open(&self, subject: &str) {
        let (folder, uid) = (self.folder_of(subject), self.fetch("uid", subject));
        let query = format!("_task=mail&_action=show&_mbox={folder}&_uid={uid}");
        self.browser.visit(&self.webmail.url(&query));
    }

    pub fn list(&self, folder: &str) {
        self.browser.visit(&self.webmail.url(&format!("_task=mail&_mbox={folder}")));
        self.wait_for_rest();
    }

    /// The subjects in the message list, sorted.
    pub fn rows(&self) -> Vec<String> {
        self.browser.run(
            "[...document.querySelectorAll('tr.message .subject a')]
                .map((link) => link.lastChild.textContent).sort()",
        )
    }

    /// The selector of a message's row in the list.
    pub fn row(&self, subject: &str) -> String {
        wait_until(subject, || self.rows().iter().any(|row| row == subject));
        let id: String = self.browser.run(&format!(
            "[...document.querySelectorAll('tr.message')]
                .find((row) => row.textContent.includes('{subject}')).id"
        ));
        format!("#{id} .fromto")
    }

    /// Selects a message in its folder, and goes into its preview.
    pub fn preview(&self, subject: &str) {
        self.list(&self.folder_of(subject));
        self.select(subject);
    }

    /// Selects a message in the list that is shown, and goes into its preview.
    pub fn select(&self, subject: &str) {
        self.browser.click(&self.row(subject));
        self.enter_preview(subject);
    }

    pub fn enter_preview(&self, subject: &str) {
        self.browser.enter_frame(Some(0));
        wait_until("the preview", || {
            self.browser.run(&format!(
                "document.readyState === 'complete' && document.body.innerText.includes('{subject}')"
            ))
        });
        self.wait_for_rest();
    }

    /// Where an element of this page or frame is. Further commands go to the page.
    pub fn aim_at(&self, selector: &str) -> Point {
        let point = self.browser.run(&format!("centre(\"{selector}\")"));
        self.browser.enter_frame(None);
        point
    }

    /// Clicks one of the banner's buttons. Further commands go to the page.
    pub fn press(&self, place: &str) {
        self.browser.click(&button(place));
        self.browser.enter_frame(None);
    }

    /// Chooses Unwanted in the menu for what is selected.
    pub fn use_menu(&self) {
        self.browser.enter_frame(None);
        self.browser.click("a.more[data-popup=message-menu]");
        wait_until("the menu", || {
            self.browser.run(&format!("isVisible(document.querySelector('{MENU_ENTRY}'))"))
        });
        assert!(self.has_menu_entry());
        self.photograph("roundcube-menu");
        self.browser.click(MENU_ENTRY);
    }

    pub fn has_menu_entry(&self) -> bool {
        self.browser.run(&format!("!!top.document.querySelector('{MENU_ENTRY}.active')"))
    }

    pub fn buttons(&self) -> Vec<String> {
        self.browser.run(
            "[...document.querySelectorAll('.nosolicit button:enabled')].filter(isVisible)
                .map((button) => button.innerText)",
        )
    }

    #[track_caller]
    pub fn expect_outcome(&self, text: &str) {
        eventually("the outcome", Some(text.to_owned()), || {
            self.browser.run(
                "[...document.querySelectorAll('.nosolicit-outcome [role=alert]')]
                    .find(isVisible)?.innerText",
            )
        });
        self.wait_for_rest();
    }

    pub fn undo(&self) {
        self.browser.click(UNDO);
        self.expect_outcome("Moved back. The move no longer counts.");
    }

    /// Waits until Roundcube has no request under way.
    pub fn wait_for_rest(&self) {
        wait_until("the page to come to rest", || {
            self.browser.run("top.rcmail?.busy === false && top.$.active === 0")
        });
    }

    pub fn photograph(&self, name: &str) {
        wait_until("the page to be still", || {
            self.browser.run(
                "!top.document.querySelector('#messagestack .loading')
                    && !top.document.getAnimations().length",
            )
        });
        screenshot::keep(name, &self.browser.picture());
    }
}
