//! Asks Dovecot who its users are, and where their homes lie.

use std::{
    collections::HashMap,
    ops::{ControlFlow, Range},
    path::PathBuf,
};

use nix::unistd::geteuid;
use serde::Deserialize;

use super::run::{Doveadm, Error};
use crate::{
    dovecot::site::Site,
    home::{Home, Owner},
};

/// Room for a million names.
const MAX_OUTPUT_LEN: usize = 256 << 20;

/// The ids that Linux systems give to people. Directory services use some above [`NOBODY`].
const PEOPLES_IDS: Range<u32> = 1000..NOBODY;
const NOBODY: u32 = 65534;

/// One user, as the user database has it.
#[derive(Clone, Debug)]
pub struct Account {
    /// The name under which Dovecot knows the user, which may differ from the one that was typed.
    pub user: String,
    pub home: Option<Home>,
    /// Whether it is a service's account, such as `nobody`, which Dovecot lists but which has no mail.
    pub is_of_system: bool,
}

impl Account {
    pub fn home(&self) -> Result<&Home, Error> {
        let advice = "the mailbox has no home for its choices; set Dovecot's mail_home";
        self.home.as_ref().ok_or_else(|| Error::Failed(advice.into()))
    }
}

#[derive(Deserialize)]
struct Row {
    field: String,
    #[serde(default)]
    value: String,
}

impl Doveadm {
    /// `advice` says what to do if Dovecot cannot list them.
    pub fn users(&self, site: &Site, advice: &str) -> Result<Vec<String>, Error> {
        let cannot_list =
            |why: &str| Error::Failed(format!("Dovecot cannot list its users ({why}); {advice}"));
        if !site.can_list_users {
            return Err(cannot_list("its user database is static"));
        }
        let output = self.output(&["user", "*"], &[], MAX_OUTPUT_LEN);
        let output = output.map_err(|error| cannot_list(&error.to_string()))?;
        let mut users = lines(&output);
        users.retain(|user| !user.is_empty());
        users.sort();
        users.dedup();
        Ok(users)
    }

    pub fn account(&self, user: &str) -> Result<Account, Error> {
        // doveadm would take these for a pattern, and work on every user that matches.
        if !is_name(user) {
            return Err(Error::UnknownUser);
        }
        let mut fields = HashMap::new();
        self.rows(&["user", "--", user], &[], |Row { field, value }| {
            fields.entry(field).or_insert(value);
            ControlFlow::Continue(())
        })?;
        let id = |name: &str| {
            let id = fields.get(name).and_then(|id| id.parse().ok());
            id.ok_or_else(|| {
                Error::Failed(format!("the user has no {name}; set Dovecot's mail_{name}"))
            })
        };
        let owner = Owner {
            uid: id("uid")?,
            gid: id("gid")?,
            has_groups: fields.contains_key("system_groups_user"),
        };
        let is_of_system =
            owner.has_groups && !PEOPLES_IDS.contains(&owner.uid) && owner.uid <= NOBODY;
        let owner = Some(owner).filter(|_| geteuid().is_root());
        let folder = fields.get("home").map(PathBuf::from).filter(|home| home.is_absolute());
        Ok(Account {
            is_of_system,
            user: fields.remove("user").filter(|it| is_name(it)).unwrap_or_else(|| user.to_owned()),
            home: folder.map(|folder| Home { folder, owner }),
        })
    }

    /// Each user's home, in one call. It is `None` if any of them is unknown, as the lines then no
    /// longer match the names.
    pub fn homes(&self, users: &[String]) -> Option<Vec<PathBuf>> {
        let names = users.iter().map(|user| Some(user.as_str()).filter(|user| is_name(user)));
        let args = [Some("user"), Some("-f"), Some("home"), Some("--")].into_iter().chain(names);
        let output = self.output(&args.collect::<Option<Vec<_>>>()?, &[], MAX_OUTPUT_LEN).ok()?;
        // An empty line stands between two users.
        let lines = lines(&output);
        (lines.len() + 1 == 2 * users.len())
            .then(|| lines.iter().step_by(2).map(PathBuf::from).collect())
    }
}

fn is_name(user: &str) -> bool {
    !user.is_empty() && !user.contains(|c: char| c == '*' || c == '?' || c.is_control())
}

fn lines(output: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(output).lines().map(str::to_owned).collect()
}
