//! What the commands that work on mailboxes must know of a Dovecot.

use std::path::{Path, PathBuf};

use super::{
    chain,
    folders::{Folder, Namespace},
    instance::Instance,
    scripts::Script,
    section::Section,
};
use crate::choices::Place;

pub const INBOX: &str = "INBOX";

#[derive(Clone, Debug)]
pub struct Site {
    /// The absolute path of dovecot.conf.
    pub file: PathBuf,
    /// Dovecot's own `state_dir`.
    pub state_dir: PathBuf,
    pub folders: Folders,
    /// Whether moves teach choices.
    pub learns: bool,
    /// Whether the site has the folder for unsubscribing.
    pub unsubscribes: bool,
    /// The language of the notes, such as `en`.
    pub language: String,
    /// An address of the site's, which notes come from.
    pub postmaster: String,
    /// A static user database cannot list its users.
    pub can_list_users: bool,
}

/// The folders' full names, with their prefix, as `doveadm` and Sieve take them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Folders {
    pub newsletters: String,
    pub lists: String,
    pub unwanted: String,
    pub choices: String,
    pub unsubscribe: String,
}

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

impl Site {
    /// Runs `doveconf` once or twice. Without a file, it reads the one that Dovecot was built for. Before
    /// `setup` has run, the folders have their usual names.
    pub fn read(file: Option<&Path>) -> Result<Self, String> {
        let instance = Instance::read(file)?;
        let settings = instance.of(instance.delivery());
        let namespace = Namespace::of(settings);
        let prefix = Some(settings.variable("prefix"))
            .filter(|prefix| prefix.starts_with(&namespace.prefix))
            .unwrap_or(&namespace.prefix);
        let or = |variable: &str, usual: &'static str| {
            Some(settings.variable(variable)).filter(|it| !it.is_empty()).unwrap_or(usual)
        };
        let folder = |it: Folder| format!("{prefix}{}", or(it.variable(), it.usual_name()));
        Ok(Self {
            file: instance.file.clone(),
            state_dir: instance.state_dir()?,
            folders: Folders {
                newsletters: folder(Folder::Newsletters),
                lists: folder(Folder::Lists),
                unwanted: folder(Folder::Unwanted),
                choices: folder(Folder::Choices),
                unsubscribe: folder(Folder::Unsubscribe),
            },
            learns: chain::at_delivery(settings).is_some_and(|it| it.script == Script::Choices),
            unsubscribes: !settings.variable("unsubscribe").is_empty(),
            language: or("language", "en").to_owned(),
            postmaster: postmaster(&settings.current),
            can_list_users: instance.can_list_users(),
        })
    }
}

/// `postmaster_address` is by default a template, which only a mail process can fill in.
fn postmaster(settings: &Section) -> String {
    let is_plain = |text: &str| {
        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "._+-".contains(c))
    };
    let address = settings.get(&["postmaster_address"]);
    if address.split_once('@').is_some_and(|(local, domain)| is_plain(local) && is_plain(domain)) {
        return address.to_owned();
    }
    let of_system = nix::unistd::gethostname().unwrap_or_default();
    let names = [settings.get(&["hostname"]), &of_system.to_string_lossy()].map(str::to_owned);
    format!("postmaster@{}", names.iter().find(|it| is_plain(it)).map_or("localhost", |it| it))
}
