//! Builds the packages under test with dpkg-deb.
//!
//! The current one is put together from Cargo.toml as cargo-deb does it, but around the program
//! that is being tested. `NOSOLICIT_DEB` names a package to test in its place.

use std::{
    fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::Command,
};

use harness::process::{run, scratch};

use crate::NOSOLICIT;

/// The configuration and the maintainer scripts of the first release.
pub const FIRST_RELEASE: &str = "tests/suite/package/0.1.0";

/// A file of the project, its path in the package, and its mode.
type Asset = (PathBuf, String, u32);

pub fn write_current(deb: &Path) {
    if let Some(built) = std::env::var_os("NOSOLICIT_DEB") {
        fs::copy(built, deb).unwrap();
        return;
    }
    let manifest: toml::Table = harness::read("Cargo.toml").parse().unwrap();
    let settings = &manifest["package"]["metadata"]["deb"];
    let assets: Vec<Asset> =
        settings["assets"].as_array().unwrap().iter().flat_map(expand).collect();
    let scripts = settings["maintainer-scripts"].as_str().unwrap();
    build(deb, env!("CARGO_PKG_VERSION"), scripts, &assets);
}

/// Only what matters to an upgrade: the configuration, the service and the scripts.
pub fn write_first_release(deb: &Path) {
    let assets = [
        (&format!("{FIRST_RELEASE}/nosolicit.toml")[..], "etc/nosolicit/nosolicit.toml"),
        ("systemd/nosolicit.service", "lib/systemd/system/nosolicit.service"),
    ]
    .map(|(source, target)| (harness::project(source), target.to_owned(), 0o644));
    build(deb, "0.1.0", FIRST_RELEASE, &assets);
}

/// The files of one line of the asset list. Those of a pattern keep their paths from the first
/// wildcard on.
fn expand(line: &toml::Value) -> Vec<Asset> {
    let [source, target, mode] = [0, 1, 2].map(|index| line[index].as_str().unwrap());
    let mode = u32::from_str_radix(mode, 8).unwrap();
    if source == "target/release/nosolicit" {
        return vec![(NOSOLICIT.into(), format!("{target}nosolicit"), mode)];
    }
    let project = harness::project("").canonicalize().unwrap();
    let fixed = source.split('*').next().unwrap().rsplit_once('/').map_or("", |(folder, _)| folder);
    let pattern = format!("{}/{source}", glob::Pattern::escape(project.to_str().unwrap()));
    let files = glob::glob(&pattern).unwrap().map(Result::unwrap).filter(|path| path.is_file());
    let assets: Vec<Asset> = files
        .map(|file| {
            let rest = file.strip_prefix(project.join(fixed)).unwrap().display().to_string();
            let path =
                if target.ends_with('/') { format!("{target}{rest}") } else { target.into() };
            (file, path, mode)
        })
        .collect();
    assert!(!assets.is_empty(), "no file matches {source}");
    assets
}

fn build(deb: &Path, version: &str, scripts: &str, assets: &[Asset]) {
    let tree = scratch();
    let scripts = ["postinst", "prerm", "postrm"]
        .map(|name| (harness::project(scripts).join(name), format!("DEBIAN/{name}"), 0o755));
    let mut conffiles = String::new();
    for (source, target, mode) in assets.iter().chain(&scripts) {
        let path = tree.path().join(target);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::copy(source, &path).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(*mode)).unwrap();
        if target.starts_with("etc/") {
            conffiles += &format!("/{target}\n");
        }
    }
    let control = format!(
        "Package: nosolicit\nVersion: {version}-1\nArchitecture: all\n\
         Maintainer: The nosolicit project\nDescription: The package under test\n"
    );
    fs::write(tree.path().join("DEBIAN/control"), control).unwrap();
    fs::write(tree.path().join("DEBIAN/conffiles"), conffiles).unwrap();
    run(Command::new("dpkg-deb").args(["-Znone", "--build"]).arg(tree.path()).arg(deb));
}
