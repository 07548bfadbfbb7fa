//! What `sort` prints: a table for people, or JSON.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use crate::{
    choices::{Date, Place, Sender},
    cli::terminal::{self, counted},
    dovecot::Folders,
    inbox::{Kept, SenderCount, Sorted, Task},
    text::{
        escape::{for_terminal, json_line, truncated},
        named::Named,
    },
};

/// How many senders are listed.
const TOP_SENDERS: usize = 15;
/// A longer name is cut in the table. JSON has it whole.
const MAX_SENDER_WIDTH: usize = 60;

pub struct Report<'a> {
    pub folders: &'a Folders,
    pub task: Task,
    pub is_json: bool,
}

impl Report<'_> {
    pub fn mailbox(&self, user: &str, sorted: &Sorted) -> io::Result<()> {
        if let Some((len, folder)) = &sorted.unfinished {
            let message = format!(
                "{user}: an earlier run did not finish. Up to {} may be both in the inbox and in \
                 {folder}. No copy is removed, so those will be there twice.",
                counted(*len, "message")
            );
            terminal::remark("warning", &message);
        }
        let mut out = io::stdout().lock();
        if self.is_json {
            return writeln!(out, "{}", json_line(&self.json(user, sorted))?);
        }
        let user = for_terminal(user);
        if sorted.failure.is_some() && sorted.moved.is_empty() {
            Ok(())
        } else if sorted.is_off && self.task != Task::Undo {
            writeln!(out, "{user}: filing is off for this mailbox, so its mail stays in the inbox.")
        } else if self.task == Task::Preview {
            writeln!(out, "{user}: {} in the inbox", counted(sorted.plan.messages, "message"))?;
            self.preview(&mut out, sorted)
        } else {
            writeln!(out, "{user}: {}.", self.moved(sorted))
        }
    }

    /// What stands below all mailboxes, if there was anything to move.
    pub fn advice(&self) -> io::Result<()> {
        let advice = match self.task {
            _ if self.is_json => return Ok(()),
            Task::Preview => {
                "Nothing was moved. Add --apply to move it, and --undo brings it back.\n\
                 The users' own Sieve rules are not taken into account."
            }
            Task::Apply => {
                "To bring it back, run the same command with --undo in place of --apply."
            }
            Task::Undo => return Ok(()),
        };
        writeln!(io::stdout(), "{advice}")
    }

    fn preview(&self, out: &mut impl Write, sorted: &Sorted) -> io::Result<()> {
        let plan = &sorted.plan;
        if plan.messages == 0 {
            return Ok(());
        }
        let width = plan.messages.to_string().len();
        let share = |count: usize| percent(count, plan.messages);
        let mut staying = plan.messages;
        writeln!(out)?;
        for place in Place::FOLDERS {
            let (count, folder) = (plan.moves_of(place), self.name_of(place));
            staying -= count;
            if count > 0 || place != Place::Unwanted {
                writeln!(out, "  {count:width$}  {:>4}  would go to {folder}", share(count))?;
            }
        }
        writeln!(out, "  {staying:width$}  {:>4}  would stay in the inbox", share(staying))?;
        for (_, kept) in Kept::NAMES {
            if let Some(count) = plan.kept.get(kept) {
                writeln!(out, "  {:width$}        {count} of them, {}", "", because(*kept))?;
            }
        }

        let senders = top_senders(sorted);
        let name = |sender: &Sender| truncated(sender.as_str(), MAX_SENDER_WIDTH).to_owned();
        let names = senders.iter().map(|(sender, _)| name(sender).chars().count());
        let width = names.max().unwrap_or_default().max("Sender".len());
        writeln!(out, "\n  {:width$}  Messages  Unread  Latest      Would go to", "Sender")?;
        for (sender, count) in senders {
            let SenderCount { messages, unread, latest, .. } = *count;
            let (unread, latest) = (percent(unread, messages), day(latest).unwrap_or_default());
            let (sender, places) = (name(sender), self.places(count));
            writeln!(out, "  {sender:width$}  {messages:8}  {unread:>6}  {latest:10}  {places}")?;
        }
        writeln!(out)
    }

    /// `Newsletters`, or `Newsletters 40, inbox 3`.
    fn places(&self, count: &SenderCount) -> String {
        let mut places: Vec<(Place, usize)> = Place::ALL.into_iter().zip(count.places).collect();
        places.retain(|&(_, count)| count > 0);
        places.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        match places[..] {
            [(only, _)] => self.name_of(only),
            _ => {
                let parts =
                    places.iter().map(|&(it, count)| format!("{} {count}", self.name_of(it)));
                parts.collect::<Vec<_>>().join(", ")
            }
        }
    }

    fn moved(&self, sorted: &Sorted) -> String {
        let (verb, direction) =
            if self.task == Task::Undo { ("brought back", "from") } else { ("moved", "to") };
        let part = |(&place, &count)| {
            format!("{} {direction} {}", counted(count, "message"), self.name_of(place))
        };
        let parts: Vec<String> = sorted.moved.iter().map(part).collect();
        format!("{verb} {}", if parts.is_empty() { "nothing".into() } else { parts.join(", ") })
    }

    fn name_of(&self, place: Place) -> String {
        if place == Place::Inbox {
            "inbox".into()
        } else {
            for_terminal(self.folders.of(place)).into()
        }
    }

    fn json(&self, user: &str, sorted: &Sorted) -> Value {
        let by_place = |count: &dyn Fn(Place) -> usize, places: &[Place]| -> Map<String, Value> {
            places.iter().map(|&place| (place.to_string(), count(place).into())).collect()
        };
        let kept = |&(name, kept): &(&str, Kept)| {
            (name.to_owned(), sorted.plan.kept.get(&kept).copied().unwrap_or_default().into())
        };
        let sender = |(sender, count): (&Sender, &SenderCount)| {
            json!({
                "sender": sender.as_str(),
                "messages": count.messages,
                "unread": count.unread,
                "latest": day(count.latest),
                "places": by_place(&|place| count.places[place as usize], &Place::ALL),
            })
        };
        json!({
            "user": user,
            "messages": sorted.plan.messages,
            "planned": by_place(&|place| sorted.plan.moves_of(place), &Place::FOLDERS),
            "moved": by_place(&|place| sorted.moved.get(&place).copied().unwrap_or_default(), &Place::FOLDERS),
            "kept": Kept::NAMES.iter().map(kept).collect::<Map<_, _>>(),
            "senders": top_senders(sorted).into_iter().map(sender).collect::<Vec<_>>(),
            "off": sorted.is_off,
            "unfinished": sorted.unfinished.as_ref().map_or(0, |&(len, _)| len),
            "error": sorted.failure.as_ref().map(ToString::to_string),
        })
    }
}

fn top_senders(sorted: &Sorted) -> Vec<(&Sender, &SenderCount)> {
    let mut senders: Vec<_> = sorted.plan.senders.iter().collect();
    senders.sort_by_key(|(sender, count)| (std::cmp::Reverse(count.messages), sender.as_str()));
    senders.truncate(TOP_SENDERS);
    senders
}

fn because(kept: Kept) -> &'static str {
    match kept {
        Kept::Handled => "as they are flagged, answered, deleted or drafts",
        Kept::Own => "as they are the user's own mail",
        Kept::Filed => "as they were filed or moved before",
        Kept::Needed => "as they are letters, one-time codes or receipts",
    }
}

fn percent(part: usize, whole: usize) -> String {
    format!("{}%", (200 * part + whole) / (2 * whole.max(1)))
}

fn day(timestamp: i64) -> Option<String> {
    Date::of_timestamp(timestamp).map(|date| date.to_string())
}
