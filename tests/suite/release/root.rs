//! A fresh Debian system, whose changes are thrown away.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use harness::process::{TempDir, require_sandbox, run, scratch};

use super::prepared;

/// Mounts a copy-on-write view of the system `$0`, which only this shell sees, and runs `$1` there.
const ENTER: &str = r#"mount -t overlay -o "lowerdir=$0,upperdir=upper,workdir=work" overlay root
    mount -t proc proc root/proc; mount --rbind /dev root/dev
    cp --remove-destination /etc/hosts /etc/resolv.conf root/etc/
    exec chroot root env -i PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 bash -ec "$1" 2>&1"#;

pub struct Root {
    system: PathBuf,
    folder: TempDir,
}

impl Root {
    /// Debian 12 and Debian 13, one after the other.
    pub fn each() -> impl Iterator<Item = Self> {
        [12, 13].into_iter().map(Self::of_debian)
    }

    pub fn of_debian(release: u8) -> Self {
        require_sandbox();
        println!("On Debian {release}:");
        let root = Self { system: prepared(&format!("roots/{release}-fresh")), folder: scratch() };
        for name in ["upper", "work", "root"] {
            fs::create_dir(root.folder.path().join(name)).unwrap();
        }
        root
    }

    /// Where the host writes a file that the system is to have at `path`.
    pub fn place(&self, path: &str) -> PathBuf {
        let place = self.folder.path().join(format!("upper{path}"));
        fs::create_dir_all(place.parent().unwrap()).unwrap();
        place
    }

    /// Copies a file of the host into a folder of the system.
    pub fn bring(&self, file: &Path, folder: &str) {
        fs::copy(file, self.place(&format!("{folder}/{}", file.file_name().unwrap().display())))
            .unwrap();
    }

    /// Runs a script that must succeed, and gives all its output. No question gets an answer, and
    /// whatever it starts ends with it.
    pub fn sh(&self, script: &str) -> String {
        let mut command = Command::new("timeout");
        command.args(["--signal=KILL", "600", "unshare", "--mount", "--pid", "--kill-child"]);
        command.args(["sh", "-ec", ENTER]).arg(&self.system).arg(script);
        run(command.current_dir(&self.folder))
    }

    /// The same, in a system that has booted with systemd.
    pub fn booted_sh(&self, script: &str) -> String {
        fs::write(self.place("/script"), script).unwrap();
        let mut boot = Command::new(harness::project("tests/suite/release/boot"));
        run(boot.arg(&self.system).current_dir(&self.folder))
    }

    pub fn has(&self, path: &str) -> bool {
        self.sh(&format!("[ ! -e {path} ] || echo yes")) == "yes\n"
    }

    pub fn read(&self, path: &str) -> String {
        self.sh(&format!("cat {path}"))
    }

    /// Whether an automatic reply gets its class, with the files read as the daemon's user.
    pub fn classes_mail(&self) -> bool {
        let scan = "printf 'Auto-Submitted: auto-replied\\n\\n' | \
                    setpriv --reuid nosolicit --regid nosolicit --clear-groups nosolicit scan";
        self.sh(scan).contains("alt.nosolicit.autoreply")
    }

    pub fn starts_service_at_boot(&self) -> bool {
        self.has("/etc/systemd/system/multi-user.target.wants/nosolicit.service")
    }
}
