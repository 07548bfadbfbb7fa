//! Asks systemd about nosolicit's two units.

use crate::{config::Socket, dovecot::program};

/// What systemd knows of `nosolicit.service`.
#[derive(Debug, PartialEq, Eq)]
pub struct ServiceUnit {
    /// Such as `active`, `activating` or `failed`.
    pub state: String,
    /// Empty if the service runs as root.
    pub user: String,
    /// The groups that the unit gives the user besides its own.
    pub extra_groups: Vec<String>,
}

/// The socket of `nosolicit.socket`, which takes the place of `milter.socket`. None if the unit is
/// not active, or there is no systemd.
pub fn active_socket() -> Option<Socket> {
    parse_socket(&show("nosolicit.socket", "ActiveState,Listen")?)
}

/// None if the unit is neither enabled nor started, or there is no systemd.
pub fn service() -> Option<ServiceUnit> {
    parse_service(&show("nosolicit.service", "ActiveState,UnitFileState,User,SupplementaryGroups")?)
}

/// Whether systemd runs this host, and has `nosolicit.service`. In a chroot, `systemctl` succeeds
/// and prints nothing.
pub fn has_service() -> bool {
    show("nosolicit.service", "LoadState")
        .is_some_and(|properties| property(&properties, "LoadState") == Some("loaded"))
}

/// These properties of a unit, each as a line `Name=value`.
fn show(unit: &str, names: &str) -> Option<String> {
    let args = ["show".to_owned(), format!("--property={names}"), unit.to_owned()];
    program::output("systemctl", &args).ok()
}

fn property<'a>(properties: &'a str, name: &str) -> Option<&'a str> {
    properties.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='))
}

fn parse_socket(properties: &str) -> Option<Socket> {
    if property(properties, "ActiveState")? != "active" {
        return None;
    }
    let address = property(properties, "Listen")?.strip_suffix(" (Stream)")?;
    Some(address.parse().map_or_else(|_| Socket::Unix(address.into()), Socket::Inet))
}

fn parse_service(properties: &str) -> Option<ServiceUnit> {
    let state = property(properties, "ActiveState")?;
    if state == "inactive" && property(properties, "UnitFileState") != Some("enabled") {
        return None;
    }
    let groups = property(properties, "SupplementaryGroups").unwrap_or_default();
    Some(ServiceUnit {
        state: state.to_owned(),
        user: property(properties, "User")?.to_owned(),
        extra_groups: groups.split_whitespace().map(str::to_owned).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_active_unit_has_a_socket() {
        let socket = |address: &str, state: &str| {
            parse_socket(&format!("Listen={address} (Stream)\nActiveState={state}\n"))
                .map(|socket| socket.to_string())
        };
        assert_eq!(socket("127.0.0.1:8865", "active").unwrap(), "inet:127.0.0.1:8865");
        assert_eq!(socket("[::]:8865", "active").unwrap(), "inet6:[::]:8865");
        assert_eq!(socket("/run/a b", "active").unwrap(), "unix:/run/a b");
        assert_eq!(socket("127.0.0.1:8865", "inactive"), None);
    }

    #[test]
    fn a_service_counts_if_it_is_enabled_or_started() {
        let counts = |state: &str, file: &str| {
            parse_service(&format!("User=\nActiveState={state}\nUnitFileState={file}\n")).is_some()
        };
        assert!(counts("inactive", "enabled") && counts("failed", "disabled"));
        assert!(!counts("inactive", "disabled") && !counts("inactive", ""));
    }
}
