//! What the commands that work on Dovecot's mailboxes have in common.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use clap::ValueHint;
use nix::unistd::geteuid;

use super::exit::{Failure, Status};
use crate::{
    config::{Config, Overrides},
    dovecot::{Site, doveadm, program::quoted},
    pipeline::PipelineSettings,
};

#[derive(clap::Args)]
pub struct DovecotArg {
    /// Dovecot's configuration [default: the one that Dovecot reads by itself]
    #[arg(id = "dovecot", long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
}

impl DovecotArg {
    pub fn site(&self) -> Result<Site, Failure> {
        Site::read(self.file.as_deref()).map_err(|why| {
            let advice = if geteuid().is_root() { "" } else { "; run this as root" };
            Failure::Other(Status::System, format!("cannot read Dovecot's settings: {why}{advice}"))
        })
    }

    /// The start of a command for the same mailbox, such as `nosolicit choices --user ann`.
    pub fn command(&self, name: &str, user: &str) -> String {
        let file =
            self.file.as_ref().map(|file| format!(" --dovecot {}", word(&file.to_string_lossy())));
        let separator = if user.starts_with('-') { "=" } else { " " };
        format!("nosolicit {name} --user{separator}{}{}", word(user), file.unwrap_or_default())
    }
}

/// The text as one word of a shell command. A usual address needs no quotes.
pub fn word(text: &str) -> String {
    let plain = text.replace(['@', '+', ':', ','], "_");
    if quoted(&plain) == plain { text.to_owned() } else { quoted(text) }
}

/// The site's labels and exceptions, with the built-in classes on.
pub fn settings_with_classes(config: Option<&Path>) -> Result<Arc<PipelineSettings>, Failure> {
    let flags = Overrides { classify: true, no_lookups: true, ..Overrides::default() };
    Ok(Config::load_with(config, &flags)?.pipeline)
}

/// What went wrong with one user's mailbox.
pub fn failure(user: &str, error: &doveadm::Error) -> Failure {
    let is_unknown = matches!(error, doveadm::Error::UnknownUser);
    Failure::Other(
        if is_unknown { Status::NoUser } else { Status::System },
        format!("{user}: {error}"),
    )
}
