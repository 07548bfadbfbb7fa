//! Gives up root for good, and with it the way to every mailbox.

use std::{env, io, ops::RangeInclusive, path::PathBuf};

use nix::{
    sys::{
        prctl,
        resource::{Resource, setrlimit},
    },
    unistd::{
        Gid, Group, Uid, User, chroot, geteuid, getuid, mkdtemp, seteuid, setgroups, setresgid,
        setresuid,
    },
};

/// The milter's user, which the package adds. `nobody` will not do: it may own the mailboxes.
const USER: &str = "nosolicit";
/// Debian and systemd give these ids to no one, and a container usually has them.
const SPARE_IDS: RangeInclusive<u32> = 65_520..=65_533;
const ROOT: Uid = Uid::from_raw(0);

struct Identity {
    user: Uid,
    group: Gid,
}

/// Does nothing for a user other than root. Afterwards no file can be opened and no thread started.
pub fn give_up_root() -> io::Result<()> {
    if !getuid().is_root() && !geteuid().is_root() {
        return Ok(());
    }
    // Dovecot's children can have root as their real user alone.
    seteuid(ROOT)?;
    let Identity { user, group } = identity()?;
    // This may be forbidden, as in a container. The mailboxes' permissions then keep us out.
    let _ = enter_empty_folder();
    setgroups(&[])?;
    setresgid(group, group, group)?;
    setresuid(user, user, user)?;
    prctl::set_no_new_privs()?;
    setrlimit(Resource::RLIMIT_NPROC, 0, 0)?;
    match seteuid(ROOT) {
        Ok(()) => Err(io::Error::other("the process could become root again")),
        Err(_) => Ok(()),
    }
}

fn identity() -> io::Result<Identity> {
    let own: Option<User> = User::from_name(USER).ok().flatten();
    if let Some(own) = own.filter(|own| !own.uid.is_root() && own.gid.as_raw() != 0) {
        return Ok(Identity { user: own.uid, group: own.gid });
    }
    let mut spare = SPARE_IDS.rev().map(|id| Identity { user: id.into(), group: id.into() });
    let is_free = |Identity { user, group }: &Identity| {
        !matches!(User::from_uid(*user), Ok(Some(_)))
            && !matches!(Group::from_gid(*group), Ok(Some(_)))
    };
    spare.find(is_free).ok_or_else(|| io::Error::other(format!("add a system user named {USER}")))
}

/// Makes a new folder the root of all paths. It is removed first, so it stays empty and is not left
/// behind.
fn enter_empty_folder() -> io::Result<()> {
    let parents: [PathBuf; 3] = ["/run".into(), env::temp_dir(), "/dev/shm".into()];
    let folder = parents.iter().find_map(|parent| mkdtemp(&parent.join("nosolicit.XXXXXX")).ok());
    let folder: PathBuf = folder.ok_or(io::ErrorKind::PermissionDenied)?;
    env::set_current_dir(&folder)?;
    std::fs::remove_dir(&folder)?;
    Ok(chroot(".")?)
}
