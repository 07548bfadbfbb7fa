//! The files that packaging/build has written, used as the manual says. tests/release runs these.

mod dovecot;
mod image;
mod package;
mod quickstart;
mod released;
mod root;
mod tarball;

use std::{
    env::consts::ARCH,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use harness::process::run;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A path under cargo's target folder, where tests/release has put something.
fn prepared(path: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name(path);
    assert!(path.exists(), "there is no {}: run this with tests/release", path.display());
    path
}

/// The file of the release whose name ends so.
fn built(ending: &str) -> PathBuf {
    let files = fs::read_dir(prepared("dist")).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<PathBuf> =
        files.filter(|path| path.to_string_lossy().ends_with(ending)).collect();
    assert_eq!(files.len(), 1, "{ending}: {files:?}");
    files[0].clone()
}

#[test]
#[ignore = "needs tests/release"]
fn each_file_has_the_version_in_its_name_and_a_checksum() {
    let architecture = run(Command::new("dpkg").arg("--print-architecture"));
    let checked = run(Command::new("sha256sum")
        .args(["--check", "SHA256SUMS"])
        .current_dir(prepared("dist")));
    let mut lines: Vec<&str> = checked.lines().collect();
    lines.sort_unstable();
    assert_eq!(
        lines,
        [
            format!("nosolicit-{VERSION}-linux-{ARCH}.oci.tar: OK"),
            format!("nosolicit-{VERSION}-linux-{ARCH}.tar.gz: OK"),
            format!("nosolicit_{VERSION}-1_{}.deb: OK", architecture.trim()),
        ]
    );
}
