//! `nosolicit upkeep`: brings the notes up to date, and sends the requests to unsubscribe that are due.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use clap::ValueHint;

use super::{
    exit::{Failure, Status},
    mailboxes::{self, DovecotArg},
    terminal::counted,
};
use crate::{
    config::{self, Config},
    dovecot::doveadm,
    text::escape::for_terminal,
    unsubscribe::RequestResult,
    upkeep::{Done, Upkeep},
};

#[derive(clap::Args)]
pub struct Args {
    /// Only this mailbox [default: all that Dovecot can list]
    #[arg(long, conflicts_with = "users_from")]
    user: Option<String>,
    /// Only the mailboxes that this file names, one on each line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    users_from: Option<PathBuf>,
    #[command(flatten)]
    dovecot: DovecotArg,
    /// Print what would be done, but change nothing and send no request
    #[arg(long)]
    dry_run: bool,
}

pub fn run(config: Option<&Path>, args: Args) -> Result<Status, Failure> {
    let site = args.dovecot.site()?;
    if !site.learns {
        let message =
            "this Dovecot keeps no choices, so there is nothing to do; run nosolicit setup";
        return Err(Failure::Other(Status::Config, message.into()));
    }
    // A fault in the milter's configuration stops the requests, and not the notes.
    let mut status = Status::Success;
    let wait = match (site.unsubscribes || config.is_some()).then(|| Config::load(config)) {
        Some(Ok(config)) => Some(config.unsubscribe.wait).filter(|_| site.unsubscribes),
        Some(Err(diagnostic)) => {
            status = Failure::Config(diagnostic).report();
            None
        }
        None => None,
    };
    let upkeep = Upkeep::new(&site, config, wait, args.dry_run);
    let system = |error: doveadm::Error| Failure::Other(Status::System, error.to_string());
    let users = match (&args.user, &args.users_from) {
        (Some(user), _) => vec![user.clone()],
        (_, Some(path)) => users_in(path)?,
        _ => upkeep
            .doveadm
            .users(&site, "name them in a file, and use --users-from")
            .map_err(system)?,
    };
    upkeep.run(&users, |user, done| {
        if let Some(summary) = summary(&done, args.dry_run) {
            // A reader that has gone must not keep the other mailboxes from their notes.
            let _ = writeln!(io::stdout(), "{}", for_terminal(&format!("{user}: {summary}")));
        }
        for error in &done.failures {
            status = status.max(mailboxes::failure(user, error).report());
        }
    });
    if args.user.is_none() {
        upkeep.note_whole_run().map_err(system)?;
    }
    Ok(status)
}

/// Empty lines and comments are ignored.
fn users_in(path: &Path) -> Result<Vec<String>, Failure> {
    let text = config::read_text(path).map_err(|error| {
        Failure::Other(Status::NoInput, format!("cannot read {}: {error}", path.display()))
    })?;
    let lines = text.split(['\n', '\r']).map(str::trim);
    let names = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut users: Vec<String> = names.map(str::to_owned).collect();
    users.sort();
    users.dedup();
    Ok(users)
}

/// It is `None` if nothing was done. Links identify the recipient, so it names only their hosts.
fn summary(done: &Done, is_dry_run: bool) -> Option<String> {
    let mut parts = Vec::new();
    for report in &done.reports {
        let host = report.host.as_deref().unwrap_or("a sender");
        parts.push(match report.result {
            RequestResult::Sent | RequestResult::Possible => format!("asked {host} to stop"),
            RequestResult::TryAgain => format!("will try {host} again ({})", report.message),
            RequestResult::Impossible => {
                format!("could not ask {host} to stop ({})", report.message)
            }
        });
    }
    let mut add = |count: usize, [did, would]: [&str; 2], noun: &str, rest: &str| {
        if count > 0 {
            parts.push(format!(
                "{} {}{rest}",
                if is_dry_run { would } else { did },
                counted(count, noun)
            ));
        }
    };
    add(done.due, ["", "would try to ask"], "sender", " to stop");
    add(done.moved, ["moved", "would move"], "message", " to Unwanted");
    add(done.added, ["added", "would add"], "note", "");
    add(done.removed, ["removed", "would remove"], "note", "");
    add(done.deferred, ["left", "would leave"], "note", " for the next run");
    (!parts.is_empty()).then(|| parts.join(", "))
}
