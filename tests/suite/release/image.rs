//! The image, unpacked and started as its own configuration says, without a container engine.

use std::{fs, path::PathBuf, process::Command};

use harness::{
    daemon::{Daemon, read_lossy},
    dns::{MockDns, Mood},
    mail::{Client, Fate, Mail},
    manual,
    milter::Milter,
    mta::Mta,
    postfix::Postfix,
    process::{Signal, TempDir, own_network, run, scratch},
};
use nix::{sys::signal::kill, unistd::Pid};
use serde_json::Value;

use super::{VERSION, built};
use crate::{assert_has, ran};

/// An address of the container that is not loopback's.
const SOCKET: &str = "inet:192.0.2.1:8865";

struct Image {
    root: TempDir,
    /// What an engine starts it with.
    config: Value,
}

impl Image {
    /// Also gives the test a network of its own, since the port is fixed.
    fn unpack() -> Self {
        own_network();
        let (layout, root) = (scratch(), scratch());
        run(Command::new("tar").arg("-xf").arg(built(".oci.tar")).current_dir(&layout));
        let blob = |descriptor: &Value| -> PathBuf {
            let digest = descriptor["digest"].as_str().unwrap().strip_prefix("sha256:").unwrap();
            let path = layout.path().join("blobs/sha256").join(digest);
            assert!(run(Command::new("sha256sum").arg(&path)).starts_with(digest));
            assert_eq!(descriptor["size"], fs::metadata(&path).unwrap().len());
            path
        };
        let json = |path: PathBuf| serde_json::from_str::<Value>(&read_lossy(&path)).unwrap();
        let manifest = json(blob(&json(layout.path().join("index.json"))["manifests"][0]));
        for layer in manifest["layers"].as_array().unwrap() {
            run(Command::new("tar").arg("-xf").arg(blob(layer)).current_dir(&root));
        }
        Self { root, config: json(blob(&manifest["config"]))["config"].take() }
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// A command as process 1, with the image's files, user and environment.
    fn command(&self, words: &[&str]) -> Command {
        let (user, group) = self.config["User"].as_str().unwrap().split_once(':').unwrap();
        let environment = strings(&self.config["Env"]);
        let mut command = Command::new("unshare");
        command.env_clear().envs(environment.iter().map(|pair| pair.split_once('=').unwrap()));
        command.args(["--pid", "--fork", "--setuid", user, "--setgid", group, "--root"]);
        command.arg(self.root.path()).args(words);
        command
    }

    fn start(&self) -> Container {
        let words = ["Entrypoint", "Cmd"].map(|key| strings(&self.config[key])).concat();
        let daemon = Daemon::run(&mut self.command(&words));
        let first = daemon.process.children().into_iter().next().unwrap();
        Container { daemon, first: Pid::from_raw(first.parse().unwrap()) }
    }

    fn is_healthy(&self) -> bool {
        let check = strings(&self.config["Healthcheck"]["Test"]);
        assert_eq!(check[0], "CMD");
        let status = ran(&mut self.command(&check[1..])).status;
        // Docker gives a meaning only to these two.
        assert!(status == 0 || status == 1, "{status}");
        status == 0
    }
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

struct Container {
    daemon: Daemon,
    /// Its process 1, as we see it.
    first: Pid,
}

impl Container {
    fn signal(&mut self, signal: Signal) {
        if self.daemon.process.is_running() {
            let _ = kill(self.first, signal);
        }
    }
}

impl Drop for Container {
    fn drop(&mut self) {
        self.signal(Signal::SIGKILL);
    }
}

fn newsletter() -> Mail {
    Mail::new(harness::read("etc/examples/offer.eml").replace("Solicitation:", "X-Was:"))
}

#[test]
#[ignore = "needs tests/release"]
fn it_is_small_and_holds_only_the_program_and_ca_roots() {
    let image = Image::unpack();
    let files = run(Command::new("find")
        .args([".", "!", "-type", "d", "-printf", "%P\n"])
        .current_dir(&image.root));
    let mut files: Vec<&str> = files.lines().collect();
    files.sort_unstable();
    assert_eq!(
        files,
        [
            "etc/ssl/certs/ca-certificates.crt",
            "usr/bin/nosolicit",
            "usr/share/doc/nosolicit/copyright"
        ]
    );
    let size: u64 =
        files.iter().map(|file| fs::metadata(image.root.path().join(file)).unwrap().len()).sum();
    assert!(size <= 15_000_000, "{size} bytes");
    assert_eq!(image.config["StopSignal"], "SIGTERM");
    assert_eq!(image.config["Labels"]["org.opencontainers.image.version"], VERSION);

    let roots = read_lossy(&image.root.path().join("etc/ssl/certs/ca-certificates.crt"));
    assert!(roots.matches("\n-----BEGIN CERTIFICATE-----\n").count() > 100);
}

#[test]
#[ignore = "needs tests/release"]
fn behind_postfix_it_classes_mail_whatever_is_mounted() {
    let image = Image::unpack();
    let postfix = Postfix::with_milter(&format!("{{ {SOCKET}, default_action=accept }}"));
    let send = || postfix.send(&Client::default(), &[newsletter()])[0].fate.delivered();
    let shipped = harness::read("etc/nosolicit.toml");
    for (path, text) in [
        ("etc/hosts", ""),
        ("etc/nosolicit/empty", ""),
        ("etc/nosolicit/nosolicit.toml", &shipped),
        (
            "etc/nosolicit/nosolicit.toml",
            "milter.socket = 'inet:127.0.0.1:1'\nclassify.enabled = false",
        ),
    ] {
        image.write(path, text);
        let container = image.start();
        assert_eq!(container.daemon.socket, "inet:0.0.0.0:8865");
        let status = read_lossy(format!("/proc/{}/status", container.first).as_ref());
        assert_has(&status, "Uid:\t65532\t65532\t65532");
        assert_has(&status, &format!("NSpid:\t{}\t1\n", container.first));
        assert_has(&send(), "class=\"alt.nosolicit.newsletter\"");
    }
    assert!(!send().contains("Solicitation-Results"), "mail must flow without the container");
}

#[test]
#[ignore = "needs tests/release"]
fn as_process_1_it_reloads_on_sighup_and_drains_on_sigterm() {
    let image = Image::unpack();
    let mut container = image.start();
    let rule = "rule = { keywords = 'alt.nosolicit:newsletter', action = 'quarantine' }";
    image.write("etc/nosolicit/nosolicit.toml", rule);
    container.signal(Signal::SIGHUP);
    container.daemon.wait_for_line("reloaded");

    let mut under_way = Milter::connect(SOCKET);
    // The first message's reply shows that the daemon has taken the connection.
    assert!(matches!(under_way.send(&newsletter()).unwrap().fate, Fate::Held(_)));
    under_way.begin(&newsletter()).unwrap();
    container.signal(Signal::SIGTERM);
    container.daemon.wait_for_line("stopping");
    assert!(matches!(under_way.finish(&newsletter()).unwrap(), Fate::Held(_)));
    assert!(container.daemon.process.wait().success());
}

#[test]
#[ignore = "needs tests/release"]
fn its_health_is_only_that_the_daemon_answers() {
    let image = Image::unpack();
    let dns = MockDns::at("127.0.0.1:53".parse().unwrap());
    image.write("etc/resolv.conf", "nameserver 127.0.0.1\n");
    assert!(!image.is_healthy());
    let _container = image.start();
    let exec = manual::block("docs/containers.md", "--no-mta");
    let doctor = exec.lines().last().unwrap().split_once("exec nosolicit ").unwrap().1;
    let doctor = || ran(&mut image.command(&doctor.split(' ').collect::<Vec<_>>())).out;
    assert_has(&doctor(), "0 faults, 0 warnings");

    dns.set_mood(Mood::Refused);
    assert_has(&doctor(), "1 fault");
    image.write("etc/nosolicit/nosolicit.toml", "[milter");
    assert!(image.is_healthy());
}

#[test]
#[ignore = "needs tests/release"]
fn the_manuals_lines_change_the_socket_and_turn_classes_off() {
    let mut image = Image::unpack();
    let lines = manual::block("docs/containers.md", "command:");
    let list = |key: &str| -> Value {
        let list = lines.lines().find_map(|line| line.trim().strip_prefix(key)).unwrap();
        serde_json::from_str(list).unwrap()
    };
    image.config["Cmd"] = list("command:");
    image.config["Healthcheck"]["Test"] = list("test:");
    let _container = image.start();
    assert!(image.is_healthy());
    assert!(!Milter::connect("inet:192.0.2.1:9000").deliver(&newsletter()).contains("newsletter"));
}
