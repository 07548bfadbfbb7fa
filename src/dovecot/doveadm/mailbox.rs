//! The commands on one user's folders and messages.

use std::{collections::HashMap, ops::ControlFlow};

use serde::{Deserialize, Serialize};

use super::run::{Doveadm, Error};
use crate::{
    choices::Place,
    classify::Header,
    dovecot::site::{Folders, Site},
    mailbox::fields_of,
};

pub const INBOX: &str = "INBOX";
/// One argument may have 128 KiB.
const RANGES_IN_ARGUMENT: usize = 5000;
const MAX_RESTARTS: usize = 20;
/// The line with which `doveadm fetch text` begins.
const TEXT_LABEL: &[u8] = b"text:\n";

impl Folders {
    pub fn of(&self, place: Place) -> &str {
        match place {
            Place::Inbox => INBOX,
            Place::Newsletters => &self.newsletters,
            Place::Lists => &self.lists,
            Place::Unwanted => &self.unwanted,
        }
    }
}

/// Which messages a command is about, in the words of doveadm-search-query(7).
#[derive(Clone)]
pub struct Query(Vec<String>);

impl Query {
    /// A command line may have 2 MiB.
    pub const MAX_UIDS: usize = 100_000;

    pub fn folder(name: &str) -> Self {
        Self(vec!["mailbox".into(), name.into()])
    }

    pub fn everywhere() -> Self {
        Self::folder("*")
    }

    pub fn and(mut self, words: &[&str]) -> Self {
        self.0.extend(words.iter().map(|&word| word.to_owned()));
        self
    }

    /// The messages from this number on. `*` would mean the last one, even if that is lower.
    pub fn uids_from(self, first: u32) -> Self {
        self.and(&["uid", &format!("{first}:{}", u32::MAX - 1)])
    }

    fn only_folder(&self) -> Option<&str> {
        self.0.get(1).map(String::as_str).filter(|name| !name.contains(['*', '%']))
    }

    /// The messages with these numbers, of which there may be [`Self::MAX_UIDS`].
    pub fn uids(self, uids: &[u32]) -> Self {
        let mut sorted = uids.to_vec();
        sorted.sort_unstable();
        let runs = sorted.chunk_by(|left, right| left.checked_add(1) == Some(*right));
        let ranges: Vec<String> = runs
            .map(|run| match run {
                [first, .., last] => format!("{first}:{last}"),
                _ => run.iter().map(u32::to_string).collect(),
            })
            .collect();
        let sets: Vec<String> = ranges.chunks(RANGES_IN_ARGUMENT).map(|it| it.join(",")).collect();
        let terms: Vec<Vec<&str>> = sets.iter().map(|set| vec!["uid", set]).collect();
        match &terms[..] {
            [] => self.and(&["not", "all"]),
            [only] => self.and(only),
            _ => self.and(&["("]).and(&terms.join(&"or")).and(&[")"]),
        }
    }
}

/// A message without its body.
pub struct Stored {
    pub folder: String,
    pub uid: u32,
    /// System flags, such as `\Seen`, and keywords.
    pub flags: Vec<String>,
    /// When it arrived, as a Unix time.
    pub received: i64,
    pub header: Header,
}

impl Stored {
    pub fn has_flag(&self, wanted: &str) -> bool {
        self.flags.iter().any(|flag| flag.eq_ignore_ascii_case(wanted))
    }
}

#[derive(Deserialize)]
struct StoredRow {
    mailbox: String,
    uid: String,
    #[serde(default)]
    flags: String,
    #[serde(default, rename = "date.received.unixtime")]
    received: String,
    hdr: Option<String>,
}

impl StoredRow {
    /// It is `None` if a value is missing, or is the next row's.
    fn into_stored(self, uid: u32) -> Option<Stored> {
        let text = self.hdr.filter(|it| it.is_empty() || it.ends_with('\n'))?;
        let mut header = Header::default();
        for field in fields_of(text.as_bytes()).filter(|field| !field.name().is_empty()) {
            header.add(field.name(), &field.value());
        }
        let flags = self.flags.split_whitespace().map(str::to_owned).collect();
        Some(Stored {
            folder: self.mailbox,
            uid,
            flags,
            received: self.received.parse().ok()?,
            header,
        })
    }
}

/// What changes whenever a message enters or leaves a folder. doveadm prints numbers as text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FolderStatus {
    #[serde(default, rename = "username", skip_serializing)]
    pub user: String,
    #[serde(rename = "mailbox")]
    pub folder: String,
    messages: String,
    uidnext: String,
    pub uidvalidity: String,
}

impl FolderStatus {
    pub fn messages(&self) -> usize {
        self.messages.parse().unwrap_or_default()
    }

    /// No message that is there now has this number or a higher one.
    pub fn next_uid(&self) -> u32 {
        self.uidnext.parse().unwrap_or(u32::MAX)
    }
}

/// The status of these folders for several users. A folder that does not exist has none.
pub fn statuses(
    site: &Site,
    doveadm: &Doveadm,
    users: &[&str],
    folders: &[&str],
) -> Result<Vec<FolderStatus>, Error> {
    if users.len() > 1 && site.can_list_users {
        return statuses_of(doveadm, ["-F", "-"], (users.join("\n") + "\n").as_bytes(), folders);
    }
    // With a list of users, Dovecot 2.3 logs an error if its database cannot list them too.
    let mut all = Vec::new();
    for &user in users {
        let own = statuses_of(doveadm, ["-u", user], &[], folders)?;
        all.extend(own.into_iter().map(|status| FolderStatus { user: user.to_owned(), ..status }));
    }
    Ok(all)
}

fn statuses_of(
    doveadm: &Doveadm,
    users: [&str; 2],
    input: &[u8],
    folders: &[&str],
) -> Result<Vec<FolderStatus>, Error> {
    let args =
        [&["mailbox", "status"][..], &users, &["--", "messages uidnext uidvalidity"], folders];
    let mut statuses = Vec::new();
    doveadm.rows(&args.concat(), input, |status| {
        statuses.push(status);
        ControlFlow::Continue(())
    })?;
    Ok(statuses)
}

#[derive(Clone, Copy)]
pub struct Mailbox<'a> {
    pub doveadm: &'a Doveadm,
    pub user: &'a str,
}

impl Mailbox<'_> {
    /// It is `None` if the folder does not exist.
    pub fn status(self, folder: &str) -> Result<Option<FolderStatus>, Error> {
        // To doveadm, a missing folder is an error unless a pattern names it.
        let pattern = if folder == INBOX { folder.to_owned() } else { format!("{folder}*") };
        let statuses = statuses_of(self.doveadm, ["-u", self.user], &[], &[&pattern])?;
        Ok(statuses.into_iter().find(|status| status.folder == folder))
    }

    /// Makes the folder and subscribes to it, unless it exists.
    pub fn need_folder(self, folder: &str) -> Result<(), Error> {
        if self.status(folder)?.is_some() {
            return Ok(());
        }
        let made =
            self.doveadm.run(&["mailbox", "create", "-u", self.user, "-s", "--", folder], &[]);
        // Delivery or the user may have made it meanwhile.
        if made.is_err() && self.status(folder)?.is_some() { Ok(()) } else { made }
    }

    /// Gives `visit` each message as it comes, until it has seen enough. No flag changes.
    ///
    /// If the user removes a message meanwhile, doveadm leaves out a value, and all later ones slip
    /// into the wrong column. The command is then started again, behind that message.
    pub fn fetch(
        self,
        query: &Query,
        mut visit: impl FnMut(Stored) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (mut last_uids, mut failures) = (HashMap::<String, u32>::new(), 0);
        loop {
            let rest = match query.only_folder().and_then(|folder| last_uids.get(folder)) {
                Some(&last) => query.clone().uids_from(last.saturating_add(1)),
                None => query.clone(),
            };
            let args =
                self.args(&["fetch"], &["mailbox uid flags date.received.unixtime hdr"], &rest);
            let mut has_slipped = false;
            let result = self.doveadm.rows(&args, &[], |row: StoredRow| {
                let last = last_uids.entry(row.mailbox.clone()).or_default();
                let Some(uid) = row.uid.parse().ok().filter(|uid: &u32| *uid > *last) else {
                    return ControlFlow::Continue(());
                };
                *last = uid;
                let stored = row.into_stored(uid);
                has_slipped = stored.is_none();
                stored.map_or(ControlFlow::Break(()), &mut visit)
            });
            match result {
                Err(Error::Expunged) if failures < MAX_RESTARTS => failures += 1,
                Ok(()) if has_slipped => {}
                result => return result,
            }
        }
    }

    /// What `keep` makes of each message, if anything.
    pub fn collect<T>(
        self,
        query: &Query,
        mut keep: impl FnMut(Stored) -> Option<T>,
    ) -> Result<Vec<T>, Error> {
        let mut kept = Vec::new();
        self.fetch(query, |stored| {
            kept.extend(keep(stored));
            ControlFlow::Continue(())
        })?;
        Ok(kept)
    }

    /// The first `max_len` bytes of one message, exactly as stored. It is `None` if the message is gone.
    pub fn text(self, folder: &str, uid: u32, max_len: usize) -> Result<Option<Vec<u8>>, Error> {
        let query = Query::folder(folder).uids(&[uid]);
        let args = self.args(&["fetch"], &["text"], &query);
        let mut output = self.doveadm.output(&args, &[], TEXT_LABEL.len() + max_len)?;
        Ok(output.starts_with(TEXT_LABEL).then(|| output.split_off(TEXT_LABEL.len())))
    }

    pub fn add_flags(self, flags: &[String], query: &Query) -> Result<(), Error> {
        self.doveadm.run(&self.args(&["flags", "add"], &[&flags.join(" ")], query), &[])
    }

    pub fn remove_flags(self, flags: &[String], query: &Query) -> Result<(), Error> {
        self.doveadm.run(&self.args(&["flags", "remove"], &[&flags.join(" ")], query), &[])
    }

    /// Keeps flags and dates. If it is ended halfway, messages can be in both folders.
    pub fn move_to(self, folder: &str, query: &Query) -> Result<(), Error> {
        let args = self.args(&["move"], &[folder], query);
        // If the user has removed one meanwhile, a second run moves any that are left.
        match self.doveadm.run(&args, &[]) {
            Err(Error::Expunged) => self.doveadm.run(&args, &[]),
            result => result,
        }
    }

    pub fn save(self, folder: &str, message: &[u8]) -> Result<(), Error> {
        self.doveadm.run(&["save", "-u", self.user, "-m", folder], message)
    }

    pub fn expunge(self, query: &Query) -> Result<(), Error> {
        self.doveadm.run(&self.args(&["expunge"], &[], query), &[])
    }

    fn args<'a>(
        &'a self,
        command: &[&'a str],
        values: &[&'a str],
        query: &'a Query,
    ) -> Vec<&'a str> {
        let mut args = [command, &["-u", self.user, "--"], values].concat();
        args.extend(query.0.iter().map(String::as_str));
        args
    }
}
