//! The packages of earlier releases, as packaging/record has kept them in released/.
//!
//! Their control files, scripts, configuration and units are the released ones. The current
//! program stands in for theirs, and their other files are empty.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use harness::process::{run, scratch};

use super::{VERSION, built};

const RECORDS: &str = "tests/suite/release/released";

/// Packs the record `$0` in the current folder, with the program of the package `$1`, into `$2`.
const PACK: &str = r#"cp -R "$0/tree/." .
    while read -r path; do mkdir -p ".${path%/*}"; touch ".$path"; done <"$0/paths"
    dpkg-deb --fsys-tarfile "$1" | tar --extract ./usr/bin/nosolicit
    sed -i "s/^Architecture:.*/Architecture: $(dpkg --print-architecture)/" DEBIAN/control
    chmod -R u=rwX,go=rX .
    dpkg-deb -Znone --build . "$2""#;

pub struct Released {
    pub version: String,
    record: PathBuf,
}

impl Released {
    pub fn of(version: &str) -> Self {
        Self { version: version.to_owned(), record: harness::project(RECORDS).join(version) }
    }

    pub fn all() -> Vec<Self> {
        let records = fs::read_dir(harness::project(RECORDS)).unwrap();
        let all: Vec<Self> = records
            .map(|entry| Self::of(entry.unwrap().file_name().to_str().unwrap()))
            .filter(|released| released.version != VERSION)
            .collect();
        assert!(all.len() >= 2);
        all
    }

    pub fn write_package(&self, deb: &Path) {
        println!("From {}:", self.version);
        let tree = scratch();
        let mut pack = Command::new("sh");
        run(pack.args(["-ec", PACK]).args([&self.record, &built(".deb"), deb]).current_dir(&tree));
    }

    pub fn configuration(&self) -> String {
        fs::read_to_string(self.record.join("tree/etc/nosolicit/nosolicit.toml")).unwrap()
    }

    /// The path of each file that it installed, one to a line.
    pub fn paths(&self) -> String {
        fs::read_to_string(self.record.join("paths")).unwrap()
    }
}
