//! `nosolicit choices`: shows and changes one mailbox's choices.

mod file;
mod message;

use std::{
    ffi::OsString,
    io::{self, BufWriter, IsTerminal, Write},
    path::PathBuf,
};

use clap::ValueHint;
use nix::unistd::{getegid, geteuid, setresgid, setresuid};

use self::{file::MAX_NAMED_LINES, message::OnMessage};
use super::{
    exit::{Failure, Status},
    mailboxes::{self, DovecotArg},
    terminal,
};
use crate::{
    choices::{Choice, Choices, Date, Full, Place, Reach, Sender},
    classify::Stream,
    dovecot::Site,
    home::HomeFile,
    text::escape::json_line,
    upkeep::Upkeep,
};

/// How many damaged lines `list` names.
const MAX_LISTED_DAMAGE: usize = 1000;

#[derive(clap::Args)]
pub struct Args {
    /// The mailbox's file [default: nosolicit-choices.txt in $HOME]
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// The mailbox, by the name with which its user logs in to Dovecot
    #[arg(long, global = true, conflicts_with = "file")]
    user: Option<String>,
    #[command(flatten)]
    dovecot: DovecotArg,
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    #[command(flatten)]
    OnMessage(OnMessage),
    /// Print the choices, from the oldest
    List {
        /// Print one JSON object for each choice
        #[arg(long)]
        json: bool,
    },
    /// Send a sender's mail to a place
    Set {
        /// name@domain, @domain, @.domain for its subdomains, or list:ID
        #[arg(value_parser = Sender::parse)]
        sender: Sender,
        /// inbox, newsletters, lists or unwanted
        #[arg(value_parser = Place::parse)]
        place: Place,
        /// Send receipts, one-time codes and bounces there too
        #[arg(long)]
        all: bool,
        /// Send only posts, letters, codes, mailings, receipts or notices there
        #[arg(long, value_parser = Stream::parse, conflicts_with = "all")]
        stream: Option<Stream>,
    },
    /// Remove the choices for a sender
    Forget {
        /// A sender as "list" prints it
        #[arg(value_parser = Sender::parse)]
        sender: Sender,
        /// Remove only the choice for this stream
        #[arg(long, value_parser = Stream::parse)]
        stream: Option<Stream>,
    },
    /// Stop all filing for this mailbox
    Off,
    /// Resume it
    On,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    give_up_real_ids()?;
    match (args.file, args.user, &args.dovecot.file) {
        (None, Some(user), _) => run_for_user(args.action, &args.dovecot.site()?, &user),
        (Some(_), Some(_), _) | (_, None, Some(_)) => {
            let message = "give either --file, or --user with or without --dovecot";
            Err(Failure::Other(Status::Usage, message.into()))
        }
        (Some(path), ..) => act(args.action, &file::named(path), message::login()),
        _ => act(args.action, &file::own_home()?.choices(), message::login()),
    }
    .map(|()| Status::Success)
}

/// After a change, it renews the mailbox's notes. If that fails, the change holds all the same.
fn run_for_user(action: Action, site: &Site, user: &str) -> Result<(), Failure> {
    let upkeep = Upkeep::new(site, None, None, false);
    let failure = |error| mailboxes::failure(user, &error);
    let account = upkeep.doveadm.account(user).map_err(failure)?;
    let is_change = !matches!(action, Action::List { .. } | Action::OnMessage(OnMessage::Ask));
    act(action, &account.home().map_err(failure)?.choices(), Some(account.user.clone()))?;
    if is_change && site.learns {
        for error in upkeep.renew(user).failures {
            terminal::remark("warning", &format!("{user}: the notes are not up to date: {error}"));
        }
    }
    Ok(())
}

fn act(action: Action, file: &HomeFile<Choices>, login: Option<String>) -> Result<(), Failure> {
    match action {
        Action::OnMessage(action) => message::run(&action, file, login.as_deref())?,
        Action::List { json } => list(file, json)?,
        Action::Set { sender, place, all, stream } => {
            let reach = stream.map_or(if all { Reach::All } else { Reach::Wide }, Reach::Stream);
            change(file, |choices| choices.set(Choice::new(sender, place, reach, Date::today())))?;
        }
        Action::Forget { sender, stream } => forget(file, &sender, stream)?,
        Action::Off | Action::On => change(file, |choices| {
            choices.set_off(matches!(action, Action::Off));
            Ok(())
        })?,
    }
    Ok(())
}

pub fn run_for_sieve(args: &[OsString]) -> Result<Status, Failure> {
    give_up_real_ids()?;
    message::run_for_sieve(args).map(|()| Status::Success)
}

/// Makes the effective user and group the only ones. Dovecot 2.4 leaves root as the real user.
fn give_up_real_ids() -> Result<(), Failure> {
    let (user, group) = (geteuid(), getegid());
    setresgid(group, group, group).and_then(|()| setresuid(user, user, user)).map_err(|error| {
        Failure::Other(Status::System, format!("cannot give up the real user id: {error}"))
    })
}

fn change(
    file: &HomeFile<Choices>,
    edit: impl FnOnce(&mut Choices) -> Result<(), Full>,
) -> Result<(), Failure> {
    Ok(file.change(|choices| {
        file::name_damage(choices, file, MAX_NAMED_LINES);
        edit(choices).map_err(io::Error::other)
    })?)
}

fn forget(
    file: &HomeFile<Choices>,
    sender: &Sender,
    stream: Option<Stream>,
) -> Result<(), Failure> {
    let is_meant = |reach: Reach| stream.is_none() || reach.stream() == stream;
    // Looking first makes no file where there is none.
    let choices = file::read(file, 0)?;
    if choices.of(sender).any(|choice| is_meant(choice.reach)) {
        return change(file, |choices| {
            choices.forget(sender, is_meant);
            Ok(())
        });
    }
    let wider = sender.wider().into_iter().find(|wider| choices.of(wider).next().is_some());
    let hint = wider.map(|wider| format!("; the one for {wider} covers it")).unwrap_or_default();
    let of_stream = stream.map(|stream| format!("{stream} from ")).unwrap_or_default();
    let message = format!("there is no choice for {of_stream}{sender}{hint}");
    Err(Failure::Other(Status::NotFound, message))
}

fn list(file: &HomeFile<Choices>, is_json: bool) -> Result<(), Failure> {
    let choices = file::read(file, MAX_LISTED_DAMAGE)?;
    let in_force = choices.in_force();
    if choices.is_off() {
        terminal::remark("note", "filing is off for this mailbox; \"choices on\" resumes it");
    } else if in_force.is_empty() && io::stderr().is_terminal() {
        terminal::remark("note", &format!("{} has no choices", file.path().display()));
    }
    print(&in_force, is_json).map_err(Failure::Output)
}

fn print(choices: &[Choice], is_json: bool) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    for choice in choices {
        if is_json {
            writeln!(out, "{}", json_line(&as_json(choice))?)?;
        } else {
            writeln!(out, "{choice}")?;
        }
    }
    out.flush()
}

pub fn as_json(choice: &Choice) -> serde_json::Value {
    serde_json::json!({
        "sender": choice.sender.as_str(),
        "place": choice.place.as_str(),
        "all": choice.reach.takes_all(),
        "stream": choice.reach.stream().map(Stream::as_str),
        "date": choice.date.map(|date| date.to_string()),
    })
}
