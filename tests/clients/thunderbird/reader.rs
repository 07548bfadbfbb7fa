//! A reader at Thunderbird: what she can do, and wait for.

use harness::process::wait_until;

use crate::{
    cases::{Inbox, Shown},
    dovecot::PASSWORD,
    eventually,
    marionette::Thunderbird,
    screenshot,
};

pub struct Reader<'a> {
    pub app: Thunderbird,
    pub inbox: &'a Inbox,
}

impl Reader<'_> {
    pub fn open_folder(&mut self, name: &str, count: usize) {
        eventually(name, count, || self.app.run(&format!("openFolder('{name}', '{PASSWORD}')")));
    }

    /// Selects a message, and waits until Thunderbird has loaded it.
    pub fn select(&mut self, subject: &str) {
        let uid = self.inbox.uid(subject);
        self.app.run::<()>(&format!("select({uid})"));
        eventually(subject, true, || self.app.run(&format!("isLoaded({uid})")));
    }

    pub fn expect(&mut self, page: &str, shown: Option<Shown>) {
        eventually(page, shown, || self.app.in_page(page, "shown()"));
    }

    pub fn expect_button(&mut self, label: &str) {
        eventually("the button", Some(label.to_owned()), || self.app.run("button()"));
    }

    /// Waits for the add-on's answer, since nothing is also what shows before it.
    pub fn expect_answer(&mut self, answer: &str) {
        eventually("the add-on's answer", Some(answer.to_owned()), || {
            self.app.in_page("message", "document.documentElement.dataset.nosolicit")
        });
        assert_eq!(self.app.in_page::<bool>("message", "notice() === null"), answer == "none");
    }

    pub fn expect_nothing(&mut self) {
        self.expect_answer("none");
        self.expect_button("");
    }

    pub fn wait_for_text(&mut self, page: &str, part: &str) {
        wait_until(part, || {
            let text: Option<String> = self.app.in_page(page, "document.body?.innerText");
            text.is_some_and(|text| text.contains(part))
        });
    }

    /// Presses Enter on the notice's first element of this kind.
    pub fn press(&mut self, page: &str, tag: &str) {
        self.app.run::<()>(&format!("focusPage('{page}')"));
        self.app.in_page::<()>(page, &format!("focusOn('{tag}')"));
        self.app.press_enter();
    }

    pub fn photograph(&mut self, page: &str, name: &str, height: u32) {
        screenshot::keep(name, &self.app.run::<String>(&format!("picture('{page}', {height})")));
    }
}
