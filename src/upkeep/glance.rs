//! A quick look at many mailboxes, which tells whether any of them has changed.
//!
//! It takes the status of our two folders, and the size and time of our two files. Two calls of
//! `doveadm` serve hundreds of mailboxes, and no file of a home is opened.

use std::{
    collections::HashMap,
    fs, io,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    sync::mpsc,
    thread,
    time::Duration,
};

use crate::{
    dovecot::{
        Site,
        doveadm::{Doveadm, FolderStatus, statuses},
    },
    home::{Home, id_of},
};

/// How long a home may take to tell a file's size.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Glance {
    /// It is the same as long as nothing changes. `None` means that the look failed.
    pub id: Option<String>,
    /// Whether the mailbox has neither of our files, and so no choice, note or request.
    pub is_unused: bool,
    pub has_queue: bool,
}

/// One for each user. `settings` is all else on which the work depends.
pub fn at(site: &Site, doveadm: &Doveadm, users: &[String], settings: &str) -> Vec<Glance> {
    let homes = by_halves(users, &|users| doveadm.homes(users));
    let stamps = stamps(&homes);
    // A mailbox without our files is not opened. Most system accounts have none that could be.
    let is_unused = |stamp: &Option<String>| stamp.as_ref().is_some_and(String::is_empty);
    let used = users.iter().zip(&homes).zip(&stamps);
    let used = used.filter(|((_, home), stamp)| home.is_some() && !is_unused(stamp));
    let used: Vec<&str> = used.map(|((user, _), _)| user.as_str()).collect();

    let folders = [site.folders.choices.as_str(), &site.folders.unsubscribe];
    let statuses_by_user = |users: &[&str]| {
        let all = statuses(site, doveadm, users, &folders).ok()?;
        let own = |user: &&str| all.iter().filter(|it| it.user == *user).cloned().collect();
        Some(users.iter().map(own).collect())
    };
    let statuses: Vec<Option<Vec<FolderStatus>>> = by_halves(&used, &statuses_by_user);
    let mut statuses: HashMap<&str, _> = used.into_iter().zip(statuses).collect();

    let glance = |(user, stamp): (&String, Option<String>)| {
        let own = statuses.remove(user.as_str()).flatten();
        let is_queue =
            |it: &FolderStatus| it.folder == site.folders.unsubscribe && it.messages() > 0;
        Glance {
            is_unused: is_unused(&stamp),
            has_queue: own.iter().flatten().any(is_queue),
            id: stamp.zip(own).map(|(stamp, mut own)| {
                own.sort_by(|left, right| left.folder.cmp(&right.folder));
                id_of(format!("{settings} {stamp} {own:?}").as_bytes())
            }),
        }
    };
    users.iter().zip(stamps).map(glance).collect()
}

/// One answer for each user, if there is one. One mailbox's fault spoils a call for all, and halving
/// finds that mailbox in a few more.
fn by_halves<User, T>(users: &[User], ask: &dyn Fn(&[User]) -> Option<Vec<T>>) -> Vec<Option<T>> {
    match (ask(users), users.split_at(users.len() / 2)) {
        (Some(answers), _) => answers.into_iter().map(Some).collect(),
        (None, ([], _)) => users.iter().map(|_| None).collect(),
        (None, (left, right)) => {
            [left, right].into_iter().flat_map(|half| by_halves(half, ask)).collect()
        }
    }
}

/// The stamp of each home. One that hangs gets none, and keeps only its own thread waiting.
fn stamps(homes: &[Option<PathBuf>]) -> Vec<Option<String>> {
    let mut stamps = Vec::new();
    while stamps.len() < homes.len() {
        let (sender, receiver) = mpsc::channel();
        let rest = homes[stamps.len()..].to_vec();
        let _ = thread::Builder::new()
            .spawn(move || rest.iter().try_for_each(|it| sender.send(stamp(it.as_deref()))));
        while let Ok(stamp) = receiver.recv_timeout(PATIENCE) {
            stamps.push(stamp);
        }
        if stamps.len() < homes.len() {
            stamps.push(None);
        }
    }
    stamps
}

/// It is empty if the home has neither file.
fn stamp(folder: Option<&Path>) -> Option<String> {
    let folder = folder?;
    if !folder.is_absolute() {
        return Some(String::new());
    }
    let home = Home { folder: folder.to_owned(), owner: None };
    let of_file = |path: &Path| match fs::metadata(path) {
        Ok(it) => Some(format!(
            "{} {} {} {}.{} ",
            path.display(),
            it.ino(),
            it.size(),
            it.ctime(),
            it.ctime_nsec()
        )),
        Err(error)
            if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) =>
        {
            Some(String::new())
        }
        Err(_) => None,
    };
    Some(of_file(home.choices().path())? + &of_file(home.ledger().path())?)
}
