//! Brings one mailbox's notes up to date. The choices are the truth, and the folder follows them.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{job::Job, note::Note, texts::Texts};
use crate::{
    choices::{Choice, Choices, Place, now},
    classify::Stream,
    dovecot::doveadm::{Error, INBOX, Query},
    home::{Ledger, NOTE_FIELD, Secret},
    sorting::keyword,
};

/// The most notes that one run adds to a mailbox. Each takes a call of `doveadm`.
const MAX_ADDED: usize = 100;

/// One of our own notes in a folder.
struct Present {
    uid: u32,
    text_id: String,
}

pub fn renew(job: &mut Job<'_>) -> Result<(), Error> {
    let (choices, mut ledger) = (job.home.choices().read()?, job.home.ledger().read()?);
    let lacks_secret = ledger.secret.is_empty();
    if lacks_secret {
        ledger.secret = job.memory.secret.clone();
    }
    let folder = &job.site.folders.choices;
    let present = own_notes(job, &ledger.secret, Query::folder(folder))?;
    let taken_back =
        own_notes(job, &ledger.secret, Query::folder(INBOX).and(&["keyword", keyword::NOTE]))?;

    let (wanted, outdated) = wanted_notes(job, &choices, &ledger, &present);
    let mut missing: HashSet<&str> = wanted.iter().map(|note| note.seal.text.as_str()).collect();
    // The first copy of a wanted note stays.
    let surplus: Vec<&Present> =
        present.iter().filter(|it| !missing.remove(it.text_id.as_str())).collect();
    remove(job, folder, &surplus)?;
    remove(job, INBOX, &Vec::from_iter(&taken_back))?;

    let to_add: Vec<&Note> =
        wanted.iter().rev().filter(|it| missing.contains(it.seal.text.as_str())).collect();
    job.done.deferred = to_add.len().saturating_sub(MAX_ADDED);
    let to_add = &to_add[..to_add.len().min(MAX_ADDED)];
    if job.is_dry_run {
        job.done.added = to_add.len();
        return Ok(());
    }
    if lacks_secret && !wanted.is_empty() {
        ledger.secret = job.home.ledger().change(|current| {
            if current.secret.is_empty() {
                current.secret =
                    if ledger.secret.is_empty() { Secret::new()? } else { ledger.secret.clone() };
            }
            Ok(current.secret.clone())
        })?;
    }
    job.memory.secret = ledger.secret.clone();
    // A full quota may let only some in. Those are dealt with all the same.
    let added = add(job, &ledger.secret, to_add);
    let now_present = match job.done.added {
        0 => None,
        _ => Some(own_notes(job, &ledger.secret, Query::folder(folder))?),
    };
    let had: HashSet<u32> = present.iter().map(|note| note.uid).collect();
    let shown = settle(job, &ledger, &wanted, now_present.as_ref().unwrap_or(&present), &had)?;
    if shown != ledger.shown || !outdated.is_empty() {
        job.home.ledger().change(|current| {
            current.shown = shown;
            current.outcomes.retain(|sender, _| !outdated.contains(sender));
            Ok(())
        })?;
    }
    added
}

/// The notes that should be there, from the oldest, and the senders whose outcome no note tells.
fn wanted_notes(
    job: &mut Job<'_>,
    choices: &Choices,
    ledger: &Ledger,
    present: &[Present],
) -> (Vec<Note>, HashSet<String>) {
    let texts = Texts::of(&job.site.language);
    let in_force = if choices.is_off() { Vec::new() } else { choices.in_force() };
    // A request's outcome belongs to the sender's choice for mailings, or else to its latest.
    let mut hosts: HashMap<&str, &Choice> = HashMap::new();
    for choice in in_force.iter().filter(|choice| choice.place == Place::Unwanted) {
        let host = hosts.entry(choice.sender.as_str()).or_insert(choice);
        if host.reach.stream() != Some(Stream::Mailings) {
            *host = choice;
        }
    }
    let of_choice = |choice: &Choice| {
        let outcome = ledger.outcomes.get(choice.sender.as_str());
        let outcome = outcome.filter(|_| hosts.get(choice.sender.as_str()) == Some(&choice));
        Note::of_choice(choice, outcome, &texts, &job.site.folders)
    };
    let mut notes: Vec<Note> = in_force.iter().map(of_choice).collect();

    let mut outdated = HashSet::new();
    for (sender, outcome) in
        ledger.outcomes.iter().filter(|(it, _)| !hosts.contains_key(it.as_str()))
    {
        // Without a choice, as for mail from Junk, the outcome has a note until the user removes it.
        let note = Note::of_outcome(sender, outcome, &texts).filter(|note| {
            let is_present = present.iter().any(|it| it.text_id == note.seal.text);
            !outcome.had_choice && (is_present || !ledger.shown.contains(&note.seal.text))
        });
        match note {
            Some(note) => notes.push(note),
            None if choices.is_off() => {}
            None => _ = outdated.insert(sender.clone()),
        }
    }
    (notes, outdated)
}

fn own_notes(job: &Job<'_>, secret: &Secret, query: Query) -> Result<Vec<Present>, Error> {
    if secret.is_empty() {
        return Ok(Vec::new());
    }
    job.mailbox.collect(&query, |stored| {
        Some(Present { uid: stored.uid, text_id: secret.seal_of(&stored.header)?.text })
    })
}

fn remove(job: &mut Job<'_>, folder: &str, notes: &[&Present]) -> Result<(), Error> {
    let uids: Vec<u32> = notes.iter().map(|note| note.uid).collect();
    for uids in uids.chunks(Query::MAX_UIDS) {
        if !job.is_dry_run {
            // The fields are asked for again in case the folder has been replaced meanwhile.
            let is_note = ["header", NOTE_FIELD, "", "not", "header", "Received", ""];
            job.mailbox.expunge(&Query::folder(folder).uids(uids).and(&is_note))?;
        }
        job.done.removed += uids.len();
    }
    Ok(())
}

/// `notes` begin with the latest, which is to arrive last.
fn add(job: &mut Job<'_>, secret: &Secret, notes: &[&Note]) -> Result<(), Error> {
    if !notes.is_empty() {
        job.mailbox.need_folder(&job.site.folders.choices)?;
    }
    for note in notes.iter().rev() {
        let message = note.message(secret, job.site, job.mailbox.user, now());
        job.mailbox.save(&job.site.folders.choices, message.as_bytes())?;
        job.done.added += 1;
    }
    Ok(())
}

/// Marks the new notes as read, except those that the user should see. Gives the notes that the
/// user has had by now.
fn settle(
    job: &Job<'_>,
    ledger: &Ledger,
    wanted: &[Note],
    present: &[Present],
    had: &HashSet<u32>,
) -> Result<BTreeSet<String>, Error> {
    let wanted: HashMap<&str, &Note> =
        wanted.iter().map(|it| (it.seal.text.as_str(), it)).collect();
    let is_to_be_read = |present: &&Present| {
        let was_shown = ledger.shown.contains(&present.text_id);
        let is_urgent = wanted.get(present.text_id.as_str()).is_none_or(|note| note.is_urgent);
        // One that was shown before and has come back, or a new one that is no cause for concern.
        if was_shown { !had.contains(&present.uid) } else { !is_urgent }
    };
    let uids: Vec<u32> = present.iter().filter(is_to_be_read).map(|note| note.uid).collect();
    for uids in uids.chunks(Query::MAX_UIDS) {
        job.mailbox
            .add_flags(&["\\Seen".into()], &Query::folder(&job.site.folders.choices).uids(uids))?;
    }
    let ids = ledger.shown.iter().chain(present.iter().map(|note| &note.text_id));
    Ok(ids.filter(|id| wanted.contains_key(id.as_str())).cloned().collect())
}
