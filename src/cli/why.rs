//! `nosolicit why`: says where a message is, and what decides its place.

use std::{
    io::{self, Write},
    path::Path,
    time::Duration,
};

use serde_json::{Value, json};

use super::{
    choices::as_json,
    exit::{Failure, Status},
    mailboxes::{self, DovecotArg, word},
    terminal::counted,
};
use crate::{
    choices::{Choice, Date, Place, Reach, Sender},
    classify::BuiltInClass,
    dovecot::{Folders, doveadm::Doveadm},
    inbox::{self, Explanation, Judge, Wanted},
    message::mime,
    sorting::Reason,
    text::escape::{for_terminal, json_line, truncated},
};

/// A search of a large mailbox that has no index yet is silent for a long time.
const PATIENCE: Duration = Duration::from_secs(30 * 60);
const MAX_SHOWN_LEN: usize = 300;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("which").required(true))]
pub struct Args {
    /// The mailbox, by the name with which its user logs in
    #[arg(long)]
    user: String,
    #[command(flatten)]
    dovecot: DovecotArg,
    /// The message's Message-ID, with or without its angle brackets
    #[arg(group = "which", value_name = "MESSAGE-ID", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    message_id: Option<String>,
    /// Explain the latest mail from name@domain, @domain or list:ID
    #[arg(long, group = "which", value_name = "ADDRESS")]
    from: Option<String>,
    /// Print one JSON object for each message
    #[arg(long)]
    json: bool,
}

pub fn run(config: Option<&Path>, args: Args) -> Result<Status, Failure> {
    let wanted = match args.from.clone() {
        Some(typed) => {
            let bad_address = |why| Failure::Other(Status::Usage, format!("--from {typed}: {why}"));
            Wanted::From { sender: Sender::parse(&typed).map_err(bad_address)?, typed }
        }
        None => Wanted::MessageId(args.message_id.clone().unwrap_or_default()),
    };
    let settings = mailboxes::settings_with_classes(config)?;
    let site = args.dovecot.site()?;
    let doveadm = Doveadm::new(&site, PATIENCE);
    let judge = doveadm.account(&args.user).and_then(|account| Judge::new(settings, account));
    let found = judge.and_then(|judge| inbox::explain(&doveadm, &judge, &wanted));
    let found = found.map_err(|error| mailboxes::failure(&args.user, &error))?;
    if found.is_empty() {
        let message = format!(
            "{} has no such message in any folder; if it was not deleted, the MTA's log says what became of it",
            args.user
        );
        return Err(Failure::Other(Status::NotFound, message));
    }
    let choices_command = args.dovecot.command("choices", &args.user);
    let print = |(index, found): (usize, &Explanation)| {
        let answer = Answer { found, folders: &site.folders, choices_command: &choices_command };
        let mut out = io::stdout().lock();
        if args.json {
            return writeln!(out, "{}", json_line(&answer.json())?);
        }
        if index > 0 {
            writeln!(out)?;
        }
        let mut lines = answer.lines().into_iter();
        lines.try_for_each(|(label, text)| writeln!(out, "{label:9} {}", for_terminal(&text)))
    };
    found.iter().enumerate().try_for_each(print).map_err(Failure::Output)?;
    Ok(Status::Success)
}

struct Answer<'a> {
    found: &'a Explanation,
    folders: &'a Folders,
    choices_command: &'a str,
}

impl Answer<'_> {
    /// Each line's label and text.
    fn lines(&self) -> Vec<(&'static str, String)> {
        let Explanation { stored, judged, choice, alike } = self.found;
        let (mail, target) = (&judged.mail, self.target());
        let mut folder = stored.folder.clone();
        if *alike > 0 {
            folder += &format!(", with {} like it", counted(*alike, "earlier message"));
        }
        let class = match judged.class() {
            None => "none".to_owned(),
            Some(class) if judged.because.is_empty() => format!("{class}, by a label of this site"),
            Some(class) => format!("{class}, because of {}", judged.because.join(", ")),
        };
        let mut lines = vec![
            ("Subject", self.field("Subject").unwrap_or_default()),
            ("Arrived", self.day().unwrap_or_default()),
            ("Folder", folder),
            ("Class", class),
            ("Sender", mail.sender().map_or("none", Sender::as_str).to_owned()),
            ("Stream", mail.stream.to_string()),
            ("Choice", choice.as_ref().map_or("none".to_owned(), |choice| self.described(choice))),
            ("Goes to", format!("{target}, {}", self.reason().1)),
        ];
        if stored.folder != target {
            lines.push(("Note", "It is not where nosolicit would put it now.".to_owned()));
            if stored.has_flag("\\Flagged") || stored.has_flag("\\Answered") {
                lines.push((
                    "Note",
                    "It is flagged or answered, so sort does not move it.".to_owned(),
                ));
            }
        }
        lines.extend(self.command().map(|command| ("To change", command)));
        lines
    }

    fn json(&self) -> Value {
        let Explanation { stored, judged, choice, alike } = self.found;
        json!({
            "message_id": self.field("Message-ID"),
            "subject": self.field("Subject"),
            "arrived": self.day(),
            "folder": stored.folder,
            "uid": stored.uid,
            "alike": alike,
            "class": judged.class().map(BuiltInClass::as_str),
            "because": judged.because,
            "sender": judged.mail.sender().map(Sender::as_str),
            "stream": judged.mail.stream.as_str(),
            "choice": choice.as_ref().map(as_json),
            "place": judged.filing.place.as_str(),
            "reason": self.reason().0,
            "in_place": stored.folder == self.target(),
            "command": self.command(),
        })
    }

    fn target(&self) -> &str {
        self.folders.of(self.found.judged.filing.place)
    }

    /// Its name in JSON, and its words.
    fn reason(&self) -> (&'static str, &'static str) {
        match self.found.judged.filing.reason {
            Reason::Off => ("off", "as filing is off for this mailbox"),
            Reason::Spam => ("spam", "unless the site's spam rules move it: it is marked as spam"),
            Reason::Choice(_) => ("choice", "by this choice"),
            Reason::Class => ("class", "by its class"),
            Reason::Advertising => ("advertising", "as it is labelled as advertising"),
            Reason::Default => ("default", "as nothing takes it out"),
        }
    }

    fn described(&self, Choice { sender, place, reach, date }: &Choice) -> String {
        let what = match reach {
            Reach::Stream(stream) => stream.as_str(),
            Reach::Implied => "mailings",
            Reach::Wide if *place != Place::Inbox => "all but receipts, one-time codes and bounces",
            Reach::Wide | Reach::All | Reach::Person => "all mail",
        };
        let since = date.map_or("of unknown date".to_owned(), |date| format!("since {date}"));
        format!("{what} from {sender} to {}, {since}", self.folders.of(*place))
    }

    /// What takes the deciding choice back, or else sends such mail elsewhere.
    fn command(&self) -> Option<String> {
        let judged = &self.found.judged;
        let with = |verb: &str, sender: &Sender, place: &str, reach: Reach| {
            let stream = reach.stream().map(|it| format!(" --stream {it}")).unwrap_or_default();
            let sender = word(sender.as_str());
            // Behind "--", a sender that begins with a hyphen is no flag.
            if sender.trim_start_matches('\'').starts_with('-') {
                format!("{verb}{stream} -- {sender}{place}")
            } else {
                format!("{verb} {sender}{place}{stream}")
            }
        };
        let action = match &judged.filing.reason {
            Reason::Off => "on".to_owned(),
            Reason::Spam => return None,
            Reason::Choice(choice) => with("forget", &choice.sender, "", choice.reach),
            _ => {
                let is_filed = judged.filing.place != Place::Inbox;
                let place = if is_filed { Place::Inbox } else { Place::Unwanted };
                judged.mail.lesson(place)?;
                let sender = judged.mail.sender_for(place)?;
                with("set", sender, &format!(" {place}"), Reach::Stream(judged.mail.stream))
            }
        };
        Some(format!("{} {action}", self.choices_command))
    }

    fn field(&self, name: &str) -> Option<String> {
        let decoded = mime::decode(self.found.stored.header.first(name)?);
        Some(truncated(String::from_utf8_lossy(&decoded).trim(), MAX_SHOWN_LEN).to_owned())
    }

    fn day(&self) -> Option<String> {
        Date::of_timestamp(self.found.stored.received).map(|date| date.to_string())
    }
}
