//! A private Dovecot with LMTP and IMAP, at which every name is a user.

use std::{
    fs,
    net::SocketAddr,
    path::{Path, PathBuf},
    process::Command,
};

use harness::{
    daemon::read_lossy,
    process::{Process, TempDir, free_address, require_sandbox, run, scratch, wait_until},
};

use crate::NOSOLICIT;

pub const PASSWORD: &str = "secret";

/// The first for Dovecot 2.3, and the second for 2.4. Debian 12 has one, and Debian 13 the other.
pub fn by_version<T>(of_2_3: T, of_2_4: T) -> T {
    if run(Command::new("dovecot").arg("--version")).starts_with("2.3") { of_2_3 } else { of_2_4 }
}

/// The shipped settings for this Dovecot.
pub fn shipped_settings() -> String {
    let file = by_version("clients/sieve/dovecot.conf", "clients/sieve/dovecot-2.4.conf");
    harness::read(file).replace("/etc/dovecot", "DIR")
}

pub struct Dovecot {
    pub imap: SocketAddr,
    pub lmtp: SocketAddr,
    _master: Process,
    folder: TempDir,
}

impl Dovecot {
    /// `settings` are further lines of dovecot.conf, in which `DIR` stands for its folder.
    pub fn start(settings: &str) -> Self {
        require_sandbox();
        let (folder, imap, lmtp) = (scratch(), free_address(), free_address());
        let dir = folder.path().display();
        let of_version = by_version(
            format!(
                "disable_plaintext_auth = no\nmail_location = maildir:~/Maildir\n\
                 passdb {{\n driver = static\n args = password={PASSWORD}\n}}\n\
                 userdb {{\n driver = static\n args = uid=nobody gid=nogroup home={dir}/home/%n\n}}"
            ),
            format!(
                "dovecot_config_version = 2.4.0\ndovecot_storage_version = 2.4.0\n\
                 auth_allow_cleartext = yes\nmail_driver = maildir\nmail_path = ~/Maildir\n\
                 passdb static {{\n password = {PASSWORD}\n}}\n\
                 userdb static {{\n fields {{\n uid = nobody\n gid = nogroup\n\
                 home = {dir}/home/%{{user | username}}\n }}\n}}\n\
                 namespace inbox {{\n inbox = yes\n}}\n\
                 sieve_script personal {{\n path = ~/sieve\n active_path = ~/.dovecot.sieve\n}}"
            ),
        );
        let config = format!(
            "{of_version}\nbase_dir = {dir}/run\nstate_dir = {dir}/state\nlog_path = {dir}/log\n\
             protocols = imap lmtp\nlisten = 127.0.0.1\nssl = no\nmail_fsync = never\n\
             service imap-login {{\n inet_listener imap {{\n port = {}\n }}\n}}\n\
             service lmtp {{\n inet_listener lmtp {{\n port = {}\n }}\n}}\n{}",
            imap.port(),
            lmtp.port(),
            settings.replace("DIR", &dir.to_string()),
        );
        fs::write(folder.path().join("dovecot.conf"), config).unwrap();
        make_folder(&folder.path().join("home"));
        let mut master = Command::new("dovecot");
        master.arg("-Fc").arg(folder.path().join("dovecot.conf"));
        let master = Process::serving(lmtp, &folder, &mut master);
        Self { imap, lmtp, _master: master, folder }
    }

    /// The home of the user with this local part.
    pub fn home(&self, name: &str) -> PathBuf {
        let home = self.folder.path().join("home").join(name);
        make_folder(&home);
        home
    }

    /// Runs one of Dovecot's programs with this instance's configuration.
    pub fn tool(&self, program: &str, args: &[&str]) -> String {
        run(Command::new(program).arg("-c").arg(self.folder.path().join("dovecot.conf")).args(args))
    }

    /// A path in the folder of dovecot.conf.
    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes a script into that folder, and compiles it.
    pub fn add_script(&self, name: &str, text: &str) {
        fs::create_dir_all(self.file(name).parent().unwrap()).unwrap();
        fs::write(self.file(name), text).unwrap();
        self.tool("sievec", &[self.file(name).to_str().unwrap()]);
    }

    /// What `doctor --dovecot` prints, with each run of spaces outside the fixes as one.
    pub fn doctor(&self) -> String {
        let mut doctor = Command::new(NOSOLICIT);
        let output = doctor.args(["doctor", "--dovecot"]).arg(self.file("dovecot.conf")).output();
        let (output, mut report) = (output.unwrap(), String::new());
        for line in String::from_utf8(output.stdout).unwrap().lines() {
            let words = line.split_whitespace().collect::<Vec<_>>().join(" ");
            report += &format!("{}\n", if line.starts_with(' ') { line } else { &words });
        }
        assert_eq!(output.status.success(), report.contains("\n0 faults"), "{report}");
        report
    }

    /// Runs a script as root would, and waits for each reload that it reports. It gives all the
    /// output, which ends with the exit status if that is not 0.
    pub fn shell(&self, script: &str) -> String {
        let reloads = || self.log().matches("reloading configuration").count();
        let before = reloads();
        let wrapper = r#"umask 077; sh -euc "$0" 2>&1 || echo "exit $?""#;
        let output = run(Command::new("sh").args(["-c", wrapper, script]));
        if output.contains("Reloaded Dovecot") {
            wait_until("Dovecot to reload", || reloads() > before);
        }
        output
    }

    /// Runs the commands in a report, as root would paste them.
    pub fn run_fixes(&self, report: &str) {
        let lines: Vec<&str> = report.lines().filter(|line| line.starts_with(' ')).collect();
        let output = self.shell(&lines.join("\n"));
        assert!(!output.contains("\nexit "), "{output}");
    }

    /// What `setup` prints with these flags, as [`Self::shell`] gives it.
    pub fn try_set_up(&self, flags: &[&str]) -> String {
        let file = self.file("dovecot.conf");
        self.shell(&format!("'{NOSOLICIT}' setup --dovecot {} {}", file.display(), flags.join(" ")))
    }

    /// Runs `setup`, which must succeed, and gives what it prints.
    #[track_caller]
    pub fn set_up(&self, flags: &[&str]) -> String {
        let output = self.try_set_up(flags);
        assert!(!output.contains("\nexit "), "{output}");
        output
    }

    /// Sets this Dovecot up by the doctor's commands alone, after which nothing is left to fix.
    #[track_caller]
    pub fn follow_doctor(&self) {
        self.run_fixes(&self.doctor());
        self.assert_sound();
    }

    /// The doctor finds nothing, except that no timer runs `upkeep` here.
    #[track_caller]
    pub fn assert_sound(&self) {
        let report = self.doctor();
        let is_trouble = |line: &str| line.starts_with("fault") || line.starts_with("warning");
        let mut troubles = report.lines().filter(|line| is_trouble(line));
        assert!(troubles.all(|line| line.starts_with("warning upkeep")), "{report}");
    }

    #[track_caller]
    pub fn assert_quiet(&self) {
        let log = self.log();
        let is_loud = |line: &&str| !line.contains("Info:") && !line.contains("SIGHUP received");
        assert_eq!(log.lines().filter(is_loud).collect::<Vec<_>>(), [""; 0]);
    }

    pub fn log(&self) -> String {
        read_lossy(&self.folder.path().join("log"))
    }
}

impl Drop for Dovecot {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let log = self.log();
            log.lines().filter(|line| !line.contains("Info:")).for_each(|line| eprintln!("{line}"));
        }
    }
}

fn make_folder(path: &Path) {
    run(Command::new("install").args(["-d", "-o", "nobody", "-g", "nogroup"]).arg(path));
}
