//! A private Roundcube.

use std::{fs, net::SocketAddr, os::unix::fs::symlink, process::Command};

use harness::{
    daemon::read_lossy,
    process::{Process, TempDir, free_address, run, scratch, wait_until},
};

use crate::{
    chromium::{Chromium, ENTER, TAB},
    dovecot::PASSWORD,
    site::READER,
};

/// Debian's Roundcube with the plugin, on PHP's own web server and SQLite.
pub struct Roundcube {
    address: SocketAddr,
    _server: Process,
    folder: TempDir,
}

impl Roundcube {
    pub fn start(imap: SocketAddr) -> Self {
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

    pub fn url(&self, query: &str) -> String {
        format!("http://{}/?{query}", self.address)
    }

    pub fn log_in(&self, browser: &Chromium) {
        browser.visit(&self.url(""));
        browser.click("#rcmloginuser");
        browser.press(&format!("{READER}{TAB}{PASSWORD}{ENTER}"));
        wait_until("the mailbox", || browser.run("window.rcmail?.env.task === 'mail'"));
    }

    /// Changes the reader's language in her settings.
    pub fn use_language(&self, browser: &Chromium, language: &str) {
        browser.visit(&self.url("_task=settings&_action=edit-prefs&_section=general&_framed=1"));
        browser.run::<()>(&format!("choose('#rcmfd_lang', '{language}')"));
        browser.click("button.submit");
        wait_until(language, || {
            browser.run(&format!("window.rcmail?.env.locale === '{language}'"))
        });
    }

    pub fn assert_no_errors(&self) {
        let errors = read_lossy(&self.folder.path().join("logs/errors.log"));
        assert!(!errors.contains("nosolicit"), "{errors}");
    }

    /// Adds the manual's line for this setting.
    pub fn configure_as_the_manual_says(&self, setting: &str) {
        let manual = harness::read("docs/clients.md");
        let start = format!("$config['{setting}']");
        let line = manual.lines().find(|line| line.starts_with(&start)).unwrap();
        self.configure(line);
    }

    /// Adds a line of PHP to Roundcube's configuration.
    pub fn configure(&self, line: &str) {
        let file = self.folder.path().join("config/config.inc.php");
        fs::write(&file, read_lossy(&file) + line).unwrap();
    }

    /// Makes the plugin's own configuration from the one that it ships. `hosts` is PHP.
    pub fn configure_plugin(&self, hosts: &str) {
        let shipped = harness::read("clients/roundcube/config.inc.php.dist");
        let config = shipped.replace("= [];", &format!("= {hosts};"));
        fs::write(self.folder.path().join("plugins/nosolicit/config.inc.php"), config).unwrap();
    }
}
