//! Servers, clients and scenarios for the tests and the benchmark. Everything stays on loopback,
//! every wait is bounded, and whatever is started ends when it is dropped.

pub mod daemon;
pub mod dns;
pub mod mail;
pub mod manual;
pub mod milter;
pub mod mta;
pub mod nameservers;
pub mod peers;
pub mod postfix;
pub mod process;
pub mod scenario;
pub mod sendmail;
pub mod sink;
pub mod smtp;
pub mod traffic;
pub mod unsubscribing;
pub mod zone;

use std::path::{Path, PathBuf};

/// A path in the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The files of a folder of the project that have this extension, sorted.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<PathBuf> =
        entries.filter(|path| path.extension().is_some_and(|e| e == extension)).collect();
    paths.sort();
    assert!(!paths.is_empty(), "no .{extension} file in {folder}");
    paths
}
