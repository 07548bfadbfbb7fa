//! A headless Chromium, worked through ChromeDriver by the W3C WebDriver protocol.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::{SocketAddr, TcpStream},
    process::Command,
};

use harness::process::{PATIENCE, Process, TempDir, free_address, scratch};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};

pub const ENTER: &str = "\u{e007}";
pub const TAB: &str = "\u{e004}";

#[derive(Clone, Copy, PartialEq)]
pub enum Screen {
    Desktop,
    /// Narrow, and worked by touch.
    Phone,
}

/// A place in the window, in CSS pixels.
#[derive(Clone, Copy, Deserialize)]
pub struct Point {
    x: i32,
    y: i32,
}

pub struct Chromium {
    address: SocketAddr,
    /// The path of the session's commands.
    session: String,
    _driver: Process,
    _home: TempDir,
}

impl Chromium {
    pub fn start() -> Self {
        let (home, address) = (scratch(), free_address());
        let mut command = Command::new("chromedriver");
        command.arg(format!("--port={}", address.port())).env("HOME", home.path()).env("TZ", "UTC");
        let driver = Process::serving(address, &home, &mut command);
        let mut this = Self { address, session: "/session".into(), _driver: driver, _home: home };
        // The tests' sandbox runs as root, and Chromium's own sandbox refuses that.
        let args = "--headless --no-sandbox --disable-gpu --disable-dev-shm-usage --no-proxy-server \
                    --disable-background-networking --disable-component-update --hide-scrollbars";
        let options = json!({
            "binary": "/usr/lib/chromium/chromium",
            "args": args.split(' ').collect::<Vec<_>>(),
        });
        let capabilities = json!({"alwaysMatch": {"goog:chromeOptions": options}});
        let session = this.post("", json!({"capabilities": capabilities}));
        this.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        this.use_screen(Screen::Desktop);
        this
    }

    pub fn visit(&self, url: &str) {
        self.post("/url", json!({"url": url}));
    }

    /// Evaluates an expression that may use scripts/page.js.
    pub fn run<T: DeserializeOwned>(&self, expression: &str) -> T {
        let script = format!("{}\nreturn {expression};", include_str!("scripts/page.js"));
        let value = self.post("/execute/sync", json!({"script": script, "args": []}));
        serde_json::from_value(value).expect(expression)
    }

    /// Has further commands go to the page's first frame, or to the page itself again.
    pub fn enter_frame(&self, index: Option<u32>) {
        self.post("/frame", json!({"id": index}));
    }

    pub fn click(&self, selector: &str) {
        self.post(&format!("{}/click", self.element(selector)), json!({}));
    }

    /// Clicks or taps twice in one place, whatever is there by then. `pointer` is "mouse" or "touch".
    pub fn hit_twice(&self, pointer: &str, at: Point, pause_ms: u32) {
        self.hit(pointer, at, &[0, pause_ms]);
    }

    pub fn tap(&self, at: Point) {
        self.hit("touch", at, &[0]);
    }

    fn hit(&self, pointer: &str, Point { x, y }: Point, pauses: &[u32]) {
        let stroke = |pause: &u32| {
            [
                json!({"type": "pause", "duration": pause}),
                json!({"type": "pointerMove", "x": x, "y": y, "duration": 0}),
                json!({"type": "pointerDown", "button": 0}),
                json!({"type": "pointerUp", "button": 0}),
            ]
        };
        let strokes: Vec<Value> = pauses.iter().flat_map(stroke).collect();
        let parameters = json!({"pointerType": pointer});
        let source =
            json!({"type": "pointer", "id": pointer, "parameters": parameters, "actions": strokes});
        self.post("/actions", json!({"actions": [source]}));
    }

    /// The handle of each open window.
    pub fn windows(&self) -> Vec<String> {
        serde_json::from_value(self.request("GET", "/window/handles", "").unwrap()).unwrap()
    }

    pub fn enter_window(&self, handle: &str) {
        self.post("/window", json!({"handle": handle}));
    }

    pub fn close_window(&self) {
        self.request("DELETE", "/window", "").unwrap();
    }

    pub fn use_screen(&self, screen: Screen) {
        let is_phone = screen == Screen::Phone;
        let (width, height) = if is_phone { (375, 700) } else { (1280, 600) };
        let metrics =
            json!({"width": width, "height": height, "deviceScaleFactor": 1.5, "mobile": is_phone});
        self.dev_tools("Emulation.setDeviceMetricsOverride", metrics);
        self.dev_tools("Emulation.setTouchEmulationEnabled", json!({"enabled": is_phone}));
    }

    /// Types into whatever has the focus.
    pub fn press(&self, keys: &str) {
        let stroke = |key| ["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key}));
        let strokes: Vec<Value> = keys.chars().flat_map(stroke).collect();
        let actions = json!([{"type": "key", "id": "keyboard", "actions": strokes}]);
        self.post("/actions", json!({"actions": actions}));
    }

    /// The role and the name by which a screen reader announces an element.
    pub fn announced(&self, selector: &str) -> [Value; 2] {
        let element = self.element(selector);
        ["computedrole", "computedlabel"]
            .map(|what| self.request("GET", &format!("{element}/{what}"), "").unwrap())
    }

    pub fn use_theme(&self, theme: &str) {
        let features = json!([{"name": "prefers-color-scheme", "value": theme}]);
        self.dev_tools("Emulation.setEmulatedMedia", json!({"features": features}));
    }

    /// A PNG of the window, in base64.
    pub fn picture(&self) -> String {
        self.dev_tools("Page.captureScreenshot", json!({}))["data"].as_str().unwrap().to_owned()
    }

    fn dev_tools(&self, command: &str, parameters: Value) -> Value {
        self.post("/goog/cdp/execute", json!({"cmd": command, "params": parameters}))
    }

    /// The path of an element's commands.
    fn element(&self, selector: &str) -> String {
        let found = self.post("/element", json!({"using": "css selector", "value": selector}));
        let id = found.as_object().unwrap().values().next().unwrap();
        format!("/element/{}", id.as_str().unwrap())
    }

    fn post(&self, path: &str, parameters: Value) -> Value {
        let value = self.request("POST", path, &parameters.to_string()).unwrap();
        assert!(value.get("error").is_none(), "{path}: {}", value["message"]);
        value
    }

    fn request(&self, method: &str, path: &str, body: &str) -> io::Result<Value> {
        let mut stream = TcpStream::connect(self.address)?;
        stream.set_read_timeout(Some(PATIENCE * 2))?;
        let (session, length) = (&self.session, body.len());
        let head = format!("Host: {}\r\nContent-Length: {length}\r\n", self.address);
        stream.write_all(
            format!("{method} {session}{path} HTTP/1.1\r\n{head}\r\n{body}").as_bytes(),
        )?;
        let mut response = BufReader::new(stream);
        for line in (&mut response).lines() {
            if line?.is_empty() {
                break;
            }
        }
        // The driver keeps the connection open, so this reads one value and no further.
        let mut body = serde_json::Deserializer::from_reader(response);
        Ok(Value::deserialize(&mut body)?["value"].take())
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        // Ending the session closes the browser, which would outlive its driver.
        let _ = self.request("DELETE", "", "");
    }
}
