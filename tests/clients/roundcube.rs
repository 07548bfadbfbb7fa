//! What the plugin shows in the real Roundcube, in Chromium.

use std::{fs, net::SocketAddr, os::unix::fs::symlink, process::Command};

use harness::{
    daemon::read_lossy,
    process::{Process, TempDir, free_address, run, scratch, wait_until},
};
use serde_json::{Value, json};

use crate::{
    cases::{ATTACHED, ELSEWHERE, Inbox, LOCAL_LINK, OFFER, Shown, UNNAMED_SERVER_ROW},
    chromium::{Chromium, ENTER, TAB},
    dovecot::PASSWORD,
    eventually, screenshot,
    site::READER,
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
    webmail.configure_as_the_manual_says();
    reader.sees_the_badges();
    reader.sees_the_banners();
    reader.an_attached_message_gets_nothing();
    reader.both_themes_are_legible();
    // A lone name is a likely slip for a list.
    webmail.configure_plugin("'MX.Other.Example'");
    reader.sees_only_the_other_provider();
    webmail.configure_plugin("['backup.example.net', 'mx.example.net']");
    reader.the_keyboard_opens_details_and_links();

    let errors = read_lossy(&webmail.folder.path().join("logs/errors.log"));
    assert!(!errors.contains("nosolicit"), "{errors}");
}

/// Debian's Roundcube with the plugin, on PHP's own web server and SQLite.
struct Roundcube {
    address: SocketAddr,
    _server: Process,
    folder: TempDir,
}

impl Roundcube {
    fn start(imap: SocketAddr) -> Self {
        let (folder, address) = (scratch(), free_address());
        let (dir, file) = (folder.path().display(), |name: &str| folder.path().join(name));
        for name in ["config", "logs", "temp", "plugins"] {
            fs::create_dir_all(file(name)).unwrap();
        }
        let shared = "index.php program skins SQL plugins/jqueryui plugins/filesystem_attachments";
        for name in shared.split(' ') {
            symlink(format!("/usr/share/roundcube/{name}"), file(name)).unwrap();
        }
        for name in ["defaults.inc.php", "mimetypes.php"] {
            symlink(format!("/etc/roundcube/{name}"), file("config").join(name)).unwrap();
        }
        run(Command::new("cp")
            .arg("-r")
            .arg(harness::project("clients/roundcube"))
            .arg(file("copy")));
        symlink(file("copy"), file("plugins/nosolicit")).unwrap();
        let config = format!(
            "<?php\n$config = ['db_dsnw' => 'sqlite:///{dir}/db', 'imap_host' => '{imap}',\n\
             'plugins' => [], 'log_dir' => '{dir}/logs', 'temp_dir' => '{dir}/temp',\n\
             'message_sort_col' => 'date', 'enable_spellcheck' => false];\n\
             $config['plugins'][] = 'nosolicit';\n"
        );
        fs::write(file("config/config.inc.php"), config).unwrap();
        // Debian's Roundcube would look for all of this in /var/lib.
        fs::write(file("first.php"), format!("<?php define('INSTALL_PATH', '{dir}/');")).unwrap();

        let mut php = Command::new("php");
        php.args(["-d", &format!("auto_prepend_file={dir}/first.php")])
            .args(["-d", "opcache.revalidate_freq=0", "-S", &address.to_string()])
            .current_dir(&folder);
        Self { address, _server: Process::serving(address, &folder, &mut php), folder }
    }

    fn configure_as_the_manual_says(&self) {
        let manual = harness::read("docs/clients.md");
        let line = manual.lines().find(|line| line.starts_with("$config['nosolicit")).unwrap();
        let file = self.folder.path().join("config/config.inc.php");
        fs::write(&file, read_lossy(&file) + line).unwrap();
    }

    /// Makes the plugin's own configuration from the one that it ships. `hosts` is PHP.
    fn configure_plugin(&self, hosts: &str) {
        let shipped = harness::read("clients/roundcube/config.inc.php.dist");
        let config = shipped.replace("= [];", &format!("= {hosts};"));
        fs::write(self.folder.path().join("plugins/nosolicit/config.inc.php"), config).unwrap();
    }
}

struct Reader<'a> {
    browser: Chromium,
    webmail: &'a Roundcube,
    inbox: &'a Inbox,
}

impl Reader<'_> {
    fn logs_in(&self) {
        self.visit("");
        self.browser.click("#rcmloginuser");
        self.browser.press(&format!("{READER}{TAB}{PASSWORD}{ENTER}"));
        self.wait_for_list();
    }

    fn without_a_setting_the_server_is_named(&self) {
        self.open(ELSEWHERE);
        assert_eq!(self.shown().unwrap().rows, [UNNAMED_SERVER_ROW]);
    }

    fn sees_the_badges(&self) {
        self.visit("_task=mail");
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
            screenshot::keep(&format!("roundcube{suffix}"), &self.browser.picture());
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

    fn visit(&self, query: &str) {
        self.browser.visit(&format!("http://{}/?{query}", self.webmail.address));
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
