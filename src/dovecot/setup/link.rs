//! The program that Sieve runs: a link to this one, or a copy if mail users cannot safely run that.

use std::{
    env, fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use super::change::Action;

const STICKY: u32 = 0o1000;

/// What is wrong with the program at this path, as the end of a sentence.
pub fn flaw(path: &Path) -> Option<&'static str> {
    let Some(target) = path.canonicalize().ok().filter(|target| target.is_file()) else {
        return Some("is missing");
    };
    // The folder of programs is the site's. Only the way to a link's target is ours to choose.
    let way: Vec<&Path> =
        if path.is_symlink() { target.ancestors().collect() } else { vec![&target] };
    if way.iter().any(|step| is_exposed(step)) {
        Some("can be changed by users other than root")
    } else if !is_this_program(&target) {
        Some("is not this version of nosolicit")
    } else if !way.iter().all(|step| is_open_to_all(step)) {
        Some("cannot be run by every user")
    } else {
        None
    }
}

/// How this program is put into a folder of programs.
pub fn action() -> Action {
    let program = own_path();
    let is_fit = program.ancestors().all(|step| is_open_to_all(step) && !is_exposed(step));
    if is_fit { Action::Link(program) } else { Action::CopyProgram(program) }
}

pub fn own_path() -> PathBuf {
    env::current_exe().unwrap_or_else(|_| "/usr/bin/nosolicit".into())
}

/// Whether another user can change it. The program runs as each mailbox's user, and under some
/// Dovecots it could become root.
fn is_exposed(path: &Path) -> bool {
    path.metadata().is_ok_and(|it| {
        let writers = if it.gid() == 0 { 0o002 } else { 0o022 };
        let is_protected = it.is_dir() && it.mode() & STICKY != 0;
        // A Dovecot that runs without root is set up by its own user.
        let is_trusted = it.uid() == 0 || it.uid() == nix::unistd::geteuid().as_raw();
        !is_trusted || (it.mode() & writers != 0 && !is_protected)
    })
}

fn is_open_to_all(path: &Path) -> bool {
    path.metadata().is_ok_and(|it| it.mode() & 0o001 != 0)
}

/// The bytes are compared, so that an unknown program is never run.
fn is_this_program(path: &Path) -> bool {
    let own = own_path();
    let size = |path: &Path| path.metadata().map(|it| it.len()).ok();
    path == own || (size(path) == size(&own) && fs::read(path).ok() == fs::read(&own).ok())
}
