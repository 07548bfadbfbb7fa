//! The commands on one user's folders and messages.

use std::{collections::BTreeSet, io::BufReader, ops::ControlFlow};

use serde::{Deserialize, Serialize};

use super::{
    run::{Doveadm, Error},
    stored::{FIELDS, Stored, read_record},
};
use crate::dovecot::site::{INBOX, Site};

/// One argument may have 128 KiB.
const RANGES_IN_ARGUMENT: usize = 5000;
const MAX_RESTARTS: usize = 20;
/// The line with which `doveadm fetch text` begins.
const TEXT_LABEL: &[u8] = b"text:\n";

/// Which messages a command is about, in the words of doveadm-search-query(7).
#[derive(Clone)]
pub struct Query {
    /// `None` means every folder.
    folder: Option<String>,
    words: Vec<String>,
}

impl Query {
    /// A command line may have 2 MiB.
    pub const MAX_UIDS: usize = 100_000;

    pub fn folder(name: &str) -> Self {
        Self { folder: Some(name.to_owned()), words: Vec::new() }
    }

    pub fn everywhere() -> Self {
        Self { folder: None, words: Vec::new() }
    }

    pub fn and(mut self, words: &[&str]) -> Self {
        self.words.extend(words.iter().map(|&word| word.to_owned()));
        self
    }

    /// The messages from this number on. `*` would mean the last one, even if that is lower.
    pub fn uids_from(self, first: u32) -> Self {
        self.and(&["uid", &format!("{first}:{}", u32::MAX - 1)])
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

#[derive(Deserialize)]
struct FolderRow {
    mailbox: String,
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
    pub fn fetch(
        self,
        query: &Query,
        mut visit: impl FnMut(Stored) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut folders = BTreeSet::from_iter(query.folder.clone());
        if folders.is_empty() {
            self.doveadm.rows(
                &self.args(&["fetch"], &["mailbox"], query),
                &[],
                |row: FolderRow| {
                    folders.insert(row.mailbox);
                    ControlFlow::Continue(())
                },
            )?;
        }
        for folder in folders {
            if self.fetch_from(&folder, query, &mut visit)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Starts doveadm again behind each message after which its output cannot be trusted.
    fn fetch_from(
        self,
        folder: &str,
        query: &Query,
        visit: &mut impl FnMut(Stored) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let (mut last_uid, mut failures) = (0_u32, 0);
        loop {
            let rest = Query { folder: Some(folder.to_owned()), ..query.clone() }
                .uids_from(last_uid.saturating_add(1));
            let (mut flow, mut is_closed) = (ControlFlow::Continue(()), true);
            let result = self.doveadm.with_output(
                &self.args(&["-f", "pager", "fetch"], &[FIELDS], &rest),
                &[],
                |output| {
                    let mut output = BufReader::with_capacity(1 << 16, output);
                    while is_closed && flow.is_continue() {
                        let Some(record) = read_record(&mut output)? else {
                            return Ok(ControlFlow::Continue(()));
                        };
                        (last_uid, is_closed) = (last_uid.max(record.uid), record.is_closed);
                        // To doveadm, a name with `*` or `%` means other folders too.
                        if let Some(stored) = record.stored.filter(|stored| stored.folder == folder)
                        {
                            flow = visit(stored);
                        }
                    }
                    Ok(ControlFlow::Break(()))
                },
            );
            match result {
                Err(Error::Expunged) if failures < MAX_RESTARTS => failures += 1,
                Ok(()) if !is_closed && flow.is_continue() => {}
                result => return result.map(|()| flow),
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
        let args = self.args(&["-f", "pager", "fetch"], &["text"], &query);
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
        args.extend(["mailbox", query.folder.as_deref().unwrap_or("*")]);
        args.extend(query.words.iter().map(String::as_str));
        args
    }
}
