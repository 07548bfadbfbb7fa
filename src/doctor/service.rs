//! Checks that `nosolicit.service` is what runs, and that it could start again.

use std::ffi::CString;

use nix::unistd::{
    Gid, Group, User, getegid, geteuid, getgrouplist, getgroups, setegid, seteuid, setgroups,
};

use super::{check::Check, systemd::ServiceUnit};
use crate::config::Config;
use crate::dovecot::program::quoted;

const NAME: &str = "service";

/// `daemon_answers` tells whether any nosolicit answers on the socket.
pub fn check(unit: &ServiceUnit, daemon_answers: bool) -> Option<Check> {
    // Root can read files that the service cannot, and the next restart would then fail.
    if let Some(Err(errors)) = as_user_of(unit, || Config::load(None)) {
        let message = format!("The user {} cannot load the configuration: {errors}", unit.user);
        let fault = Check::fault(NAME, message)
            .with_step("Let that user read each file that this command names:")
            .with_command(format!("runuser -u {} -- nosolicit check", quoted(&unit.user)));
        return Some(fault);
    }
    if matches!(unit.state.as_str(), "active" | "reloading") {
        return Some(Check::ok(NAME, "nosolicit.service runs."));
    }
    // If nothing answers, the check of the daemon has said so.
    daemon_answers.then(|| {
        let message = format!("nosolicit.service is {}, but another copy answers.", unit.state);
        Check::warning(NAME, message)
            .with_step("Stop the copy that was started by hand.")
            .with_command("systemctl restart nosolicit.service")
    })
}

/// Does the work with the rights of the unit's user. None if we are not root, or it has no user.
fn as_user_of<T>(unit: &ServiceUnit, work: impl FnOnce() -> T) -> Option<T> {
    let user = User::from_name(&unit.user).ok()??;
    let mut groups: Vec<Gid> = getgrouplist(&CString::new(user.name).ok()?, user.gid).ok()?;
    groups.extend(unit.extra_groups.iter().filter_map(|name| group_id(name)));

    let (own_user, own_group, own_groups) = (geteuid(), getegid(), getgroups().ok()?);
    setgroups(&groups).ok()?;
    let result = setegid(user.gid).and_then(|()| seteuid(user.uid)).ok().map(|()| work());
    seteuid(own_user)
        .and_then(|()| setegid(own_group))
        .and_then(|()| setgroups(&own_groups))
        .ok()?;
    result
}

/// systemd takes a group's name or its number.
fn group_id(name: &str) -> Option<Gid> {
    name.parse().map(Gid::from_raw).ok().or_else(|| Some(Group::from_name(name).ok()??.gid))
}
