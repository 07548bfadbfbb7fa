//! Follows the path of a unix socket as a Postfix process does: from the queue directory, perhaps
//! in a chroot, and with the rights of Postfix's user.

use std::{
    ffi::{CString, OsString},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use nix::unistd::{Gid, Group, User, getgrouplist};

/// The kernel's limit on the symbolic links in one path.
const MAX_LINKS: usize = 40;
const SEARCH: u32 = 0o1;
const WRITE: u32 = 0o2;

/// Where a path leads. All paths here are as they are seen from outside the chroot.
pub struct Route {
    /// The folders in which a name is looked up on the way.
    folders: Vec<PathBuf>,
    pub end: PathBuf,
}

/// What keeps a user from connecting.
pub enum Obstacle<'a> {
    Folder(&'a Path),
    Socket,
}

/// The user as whom Postfix's processes run.
pub struct MailOwner {
    user: User,
    groups: Vec<Gid>,
}

impl Route {
    pub fn follow(path: &str, queue: &Path, is_chrooted: bool) -> Self {
        let queue = queue.canonicalize().unwrap_or(queue.to_owned());
        let root = if is_chrooted { queue.clone() } else { PathBuf::from("/") };
        let reversed =
            |path: &Path| -> Vec<OsString> { path.iter().rev().map(OsString::from).collect() };
        let (mut route, mut links) = (Self { folders: Vec::new(), end: queue }, 0);
        let mut rest = reversed(Path::new(path));
        while let Some(name) = rest.pop() {
            if name == "/" {
                route.end = root.clone();
            } else if name == ".." {
                if route.end != root {
                    route.end.pop();
                }
            } else if name != "." {
                route.folders.push(route.end.clone());
                match route.end.join(&name).read_link() {
                    Ok(target) if links < MAX_LINKS => {
                        links += 1;
                        rest.extend(reversed(&target));
                    }
                    _ => route.end.push(name),
                }
            }
        }
        route
    }

    /// Whether it ends at this socket, also by way of a bind mount. While the daemon is down and
    /// the socket is missing, the paths are compared.
    pub fn ends_at(&self, socket: &Path) -> bool {
        let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
        match identity(socket) {
            Some(wanted) => identity(&self.end) == Some(wanted),
            None => self.end == real_path(socket),
        }
    }

    pub fn obstacle(&self, owner: &MailOwner) -> Option<Obstacle<'_>> {
        match self.folders.iter().find(|folder| owner.is_denied(folder, SEARCH)) {
            Some(folder) => Some(Obstacle::Folder(folder)),
            None => owner.is_denied(&self.end, WRITE).then_some(Obstacle::Socket),
        }
    }
}

/// The path without symbolic links, even if its last parts do not exist.
pub fn real_path(path: &Path) -> PathBuf {
    Route::follow(&path.to_string_lossy(), Path::new("/"), false).end
}

impl MailOwner {
    pub fn find(name: &str) -> Option<Self> {
        let user = User::from_name(name).ok()??;
        let groups = getgrouplist(&CString::new(name).ok()?, user.gid).ok()?;
        Some(Self { user, groups })
    }

    /// The name of the user's first group.
    pub fn group(&self) -> String {
        let group = Group::from_gid(self.user.gid).ok().flatten();
        group.map_or(self.user.gid.to_string(), |group| group.name)
    }

    /// Whether the file's mode withholds this right. Access control lists are not read.
    fn is_denied(&self, path: &Path, right: u32) -> bool {
        let Ok(file) = path.metadata() else {
            return false;
        };
        let rights = if file.uid() == self.user.uid.as_raw() {
            file.mode() >> 6
        } else if self.groups.contains(&Gid::from_raw(file.gid())) {
            file.mode() >> 3
        } else {
            file.mode()
        };
        rights & right == 0
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn no_path_or_link_leads_out_of_a_chroot() {
        let folder = harness::process::scratch();
        let queue = folder.path().canonicalize().unwrap();
        symlink("/nowhere/a", queue.join("link")).unwrap();
        symlink("loop", queue.join("loop")).unwrap();
        let end = |path: &str, is_chrooted: bool| Route::follow(path, &queue, is_chrooted).end;
        for path in ["link/s", "/nowhere/a/s", "../.././nowhere/a/s"] {
            assert_eq!(end(path, true), queue.join("nowhere/a/s"), "{path}");
        }
        assert_eq!(end("link/s", false), Path::new("/nowhere/a/s"));
        assert_eq!(end("loop", true), queue.join("loop"));
    }
}
