//! A headless Thunderbird with the packaged add-on, worked through its Marionette protocol.

use std::{
    fs,
    io::{BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpStream},
    os::unix::fs::PermissionsExt,
    process::Command,
};

use harness::{
    daemon::read_lossy,
    process::{PATIENCE, Process, TempDir, free_address, scratch},
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::site::READER;

pub struct Thunderbird {
    connection: BufReader<TcpStream>,
    _process: Process,
    profile: TempDir,
}

impl Thunderbird {
    /// Starts with a new profile, whose one account is the reader's at this IMAP server.
    pub fn start(imap: SocketAddr) -> Self {
        let (profile, address) = (scratch(), free_address());
        write_profile(&profile, imap, address);
        // `tests/sandbox --thunderbird` names another version's folder.
        let root = std::env::var("NOSOLICIT_THUNDERBIRD").unwrap_or_default();
        let mut command = Command::new(format!("{root}/usr/lib/thunderbird/thunderbird"));
        command
            .args(["--headless", "--no-remote", "--marionette", "--remote-allow-system-access"])
            .arg("--profile")
            .arg(profile.path())
            .env("HOME", profile.path())
            .env_remove("XDG_CONFIG_HOME")
            .env("TZ", "UTC");
        let process = Process::serving(address, &profile, &mut command);
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(PATIENCE * 2)).unwrap();
        let mut this = Self { connection: BufReader::new(stream), _process: process, profile };
        let _greeting = this.receive();
        this.command("WebDriver:NewSession", json!({"timeouts": {"script": PATIENCE.as_millis()}}));
        this.command("Marionette:SetContext", json!({"value": "chrome"}));
        this.command("WebDriver:SetWindowRect", json!({"width": 1264, "height": 900}));
        let version: String = this.run("Services.appinfo.version.split('.')[0]");
        assert!(root.is_empty() || root.ends_with(&version), "{root} holds {version}");
        this
    }

    /// Evaluates an expression that may use scripts/thunderbird.js.
    pub fn run<T: DeserializeOwned>(&mut self, expression: &str) -> T {
        let script = format!("{}\nreturn {expression};", include_str!("scripts/thunderbird.js"));
        let mut reply =
            self.command("WebDriver:ExecuteScript", json!({"script": script, "args": []}));
        serde_json::from_value(reply["value"].take()).expect(expression)
    }

    /// Evaluates an expression that may use scripts/page.js in one of the pages.
    pub fn in_page<T: DeserializeOwned>(&mut self, page: &str, expression: &str) -> T {
        let script = format!("{}\nreturn {expression};", include_str!("scripts/page.js"));
        self.run(&format!("inPage('{page}', {})", json!(script)))
    }

    pub fn press_enter(&mut self) {
        let strokes = ["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": "\u{e006}"}));
        let actions = json!([{"type": "key", "id": "keyboard", "actions": strokes}]);
        self.command("WebDriver:PerformActions", json!({"actions": actions}));
    }

    /// Clicks the element of the message that the expression finds.
    pub fn click(&mut self, element: &str) {
        let [x, y]: [i32; 2] = self.in_page("message", &format!("onScreen({element})"));
        let [left, top]: [i32; 2] = self.run("[main.mozInnerScreenX, main.mozInnerScreenY]");
        let strokes = json!([
            {"type": "pointerMove", "x": x - left, "y": y - top},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerUp", "button": 0},
        ]);
        let source = json!({"type": "pointer", "id": "mouse", "actions": strokes});
        self.command("WebDriver:PerformActions", json!({"actions": [source]}));
    }

    /// The URIs that Thunderbird has handed to the web browser.
    pub fn browsed(&self) -> Vec<String> {
        read_lossy(&self.profile.path().join("browser.log")).lines().map(String::from).collect()
    }

    fn command(&mut self, name: &str, parameters: Value) -> Value {
        let packet = json!([0, 1, name, parameters]).to_string();
        let packet = format!("{}:{packet}", packet.len());
        self.connection.get_mut().write_all(packet.as_bytes()).unwrap();
        let mut reply = self.receive();
        assert!(reply[2].is_null(), "{name}: {:#}", reply[2]);
        reply[3].take()
    }

    /// A packet is its length, a colon, and JSON.
    fn receive(&mut self) -> Value {
        let mut length = Vec::new();
        self.connection.read_until(b':', &mut length).unwrap();
        let length = String::from_utf8_lossy(&length).trim_end_matches(':').parse();
        let mut packet = vec![0; length.expect("Thunderbird closed the connection")];
        self.connection.read_exact(&mut packet).unwrap();
        serde_json::from_slice(&packet).unwrap()
    }
}

fn write_profile(profile: &TempDir, imap: SocketAddr, marionette: SocketAddr) {
    let file = |name: &str| profile.path().join(name);
    let preferences = json!({
        "marionette.port": marionette.port(),
        "extensions.autoDisableScopes": 0,
        "mail.accountmanager.accounts": "account1",
        "mail.account.account1.server": "server1",
        "mail.account.account1.identities": "id1",
        "mail.identity.id1.useremail": READER,
        "mail.server.server1.type": "imap",
        "mail.server.server1.hostname": "127.0.0.1",
        "mail.server.server1.port": imap.port(),
        "mail.server.server1.userName": READER,
        "mail.server.server1.login_at_startup": false,
        "mail.shell.checkDefaultClient": false,
        "mail.spotlight.firstRunDone": true,
        "mail.inappnotifications.enabled": false,
        "mail.biff.show_alert": false,
        "mail.biff.play_sound": false,
        "mailnews.start_page.enabled": false,
        "mailnews.database.global.indexer.enabled": false,
        "datareporting.policy.dataSubmissionEnabled": false,
        "network.manage-offline-status": false,
        "offline.autoDetect": false,
    });
    let lines = preferences.as_object().unwrap().iter();
    let lines: String =
        lines.map(|(name, value)| format!("user_pref(\"{name}\", {value});\n")).collect();
    fs::write(file("user.js"), lines).unwrap();

    fs::create_dir(file("extensions")).unwrap();
    let add_on = harness::project("packaging/nosolicit.xpi");
    fs::copy(add_on, file("extensions/nosolicit@nosolicit.alt.xpi")).unwrap();

    // The pictures should not depend on the machine's fonts.
    let family = "<prefer><family>Open Sans</family></prefer>";
    let fonts = ["sans", "sans-serif", "system-ui"]
        .map(|name| format!("<alias binding='strong'><family>{name}</family>{family}</alias>"));
    fs::create_dir_all(file(".config/fontconfig")).unwrap();
    let fonts = format!("<fontconfig>{}</fontconfig>", fonts.concat());
    fs::write(file(".config/fontconfig/fonts.conf"), fonts).unwrap();

    // In place of a web browser, a script that notes what it is asked to open.
    fs::write(file("browser"), "#!/bin/sh\necho \"$1\" >>\"$0.log\"\n").unwrap();
    fs::set_permissions(file("browser"), fs::Permissions::from_mode(0o755)).unwrap();
    let handler = json!({"action": 2, "handlers": [{"name": "browser", "path": file("browser")}]});
    let handlers =
        json!({"defaultHandlersVersion": {}, "mimeTypes": {}, "schemes": {"http": handler}});
    fs::write(file("handlers.json"), handlers.to_string()).unwrap();
}
