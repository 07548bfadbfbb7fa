//! The Debian package: a first install, upgrades and a purge.
