//! `nosolicit sort`: files the mail that is already in an inbox, shows what that would do, or undoes it.

mod print;
mod watcher;

use std::{io, path::Path, time::Duration};

use self::watcher::Terminal;
use super::{
    exit::{Failure, Status},
    mailboxes::{self, DovecotArg},
    terminal,
};
use crate::{
    choices::{Date, Sender},
    dovecot::doveadm::Doveadm,
    inbox::{self, Judge, Selection, Sorted, Task, Watcher},
};

/// A batch on slow storage takes minutes, and doveadm is silent meanwhile.
const PATIENCE: Duration = Duration::from_secs(30 * 60);

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("whose").required(true))]
pub struct Args {
    /// The mailbox, by the name with which its user logs in
    #[arg(long, group = "whose")]
    user: Option<String>,
    /// Every mailbox that Dovecot can list
    #[arg(long, group = "whose")]
    all_users: bool,
    #[command(flatten)]
    dovecot: DovecotArg,
    /// Move the mail. Without this, only show what would be moved
    #[arg(long, conflicts_with = "undo")]
    apply: bool,
    /// Bring back what sort has moved and the user has not moved since
    #[arg(long)]
    undo: bool,
    /// Only mail from name@domain, @domain, @.domain or list:ID
    #[arg(long, value_parser = Sender::parse)]
    sender: Option<Sender>,
    /// Only mail that arrived before this day, such as 2026-01-31
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    before: Option<Date>,
    /// Print one JSON object for each mailbox
    #[arg(long)]
    json: bool,
}

fn parse_date(text: &str) -> Result<Date, &'static str> {
    Date::parse(text.trim()).ok_or("expected a day as YEAR-MONTH-DAY, such as 2026-01-31")
}

pub fn run(config: Option<&Path>, args: Args) -> Result<Status, Failure> {
    // Before any other thread starts, so that none of them gets the signals.
    let mut watcher = Terminal::new().map_err(Failure::system)?;
    let settings = mailboxes::settings_with_classes(config)?;
    let site = args.dovecot.site()?;
    let doveadm = Doveadm::new(&site, PATIENCE);
    let users = match &args.user {
        Some(user) => vec![user.clone()],
        None => doveadm
            .users(&site, "run this with --user for each of them")
            .map_err(|error| Failure::Other(Status::System, error.to_string()))?,
    };
    let task = match (args.apply, args.undo) {
        (true, _) => Task::Apply,
        (_, true) => Task::Undo,
        _ => Task::Preview,
    };
    let selection = Selection { sender: args.sender.clone(), before: args.before };
    let report = print::Report { folders: &site.folders, task, is_json: args.json };

    let (mut status, mut has_moves) = (Status::Success, false);
    for user in &users {
        watcher.begin(user);
        let account = doveadm.account(user);
        if args.all_users && account.as_ref().is_ok_and(|account| account.is_of_system) {
            continue;
        }
        let judge = account.and_then(|account| Judge::new(settings.clone(), account));
        let sorted = match judge {
            Ok(judge) => inbox::sort(&site, &doveadm, &judge, task, &selection, &mut watcher),
            Err(error) => Sorted { failure: Some(error), ..Sorted::default() },
        };
        watcher.end();
        has_moves |= !sorted.moved.is_empty()
            || (task == Task::Preview && sorted.failure.is_none() && !sorted.plan.moves.is_empty());
        if !watcher.is_interrupted() || task != Task::Preview {
            match report.mailbox(user, &sorted) {
                // A reader that has seen enough must not leave the other mailboxes half done.
                Err(error)
                    if task != Task::Preview && error.kind() == io::ErrorKind::BrokenPipe => {}
                result => result.map_err(Failure::Output)?,
            }
        }
        if let Some(error) = &sorted.failure {
            status = status.max(mailboxes::failure(user, error).report());
        }
        if watcher.is_interrupted() {
            terminal::remark("note", "interrupted; run the same command again to go on");
            return Ok(Status::TryAgain);
        }
    }
    if has_moves {
        report.advice().map_err(Failure::Output)?;
    }
    Ok(status)
}
