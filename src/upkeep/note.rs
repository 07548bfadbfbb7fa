//! One note: what it says about a choice or a request, and the message that it becomes.

use base64::{Engine, prelude::BASE64_STANDARD};

use super::texts::Texts;
use crate::{
    choices::{Choice, Date, Place, Reach, Sender},
    classify::Stream,
    dovecot::{Folders, Site},
    home::{NOTE_FIELD, Outcome, Seal, Secret, id_of, id_of_choice},
    message::field::MAX_LINE_LEN,
    text::{
        encoded_word,
        escape::{for_terminal, is_printable_ascii},
    },
    unsubscribe::Reason,
};

/// The bytes of text that make one line of base64.
const BASE64_LINE: usize = 57;

pub struct Note {
    pub seal: Seal,
    pub subject: String,
    pub paragraphs: Vec<String>,
    /// Whether it arrives unread.
    pub is_urgent: bool,
}

impl Note {
    pub fn of_choice(
        choice: &Choice,
        outcome: Option<&Outcome>,
        texts: &Texts,
        folders: &Folders,
    ) -> Self {
        let Choice { sender, place, reach, date } = choice;
        let kind = match reach {
            Reach::Stream(Stream::Posts) | Reach::Wide if sender.list().is_some() => "list",
            Reach::Stream(stream) => stream.as_str(),
            Reach::Implied => "mailings",
            Reach::Wide if *place != Place::Inbox => "wide",
            Reach::Wide | Reach::All | Reach::Person => "all",
        };
        let target = match place {
            Place::Inbox => texts.get("to.inbox", &[]),
            _ => texts.get("to.folder", &[("folder", without_prefix(folders.of(*place)))]),
        };
        let sender_name = name_of(sender, texts);
        let subject =
            texts.get(&format!("subject.{kind}"), &[("sender", &sender_name), ("to", &target)]);
        let since = match date {
            Some(date) => texts.get("since", &[("date", &date.to_string())]),
            None => texts.get("since.unknown", &[]),
        };
        let mut paragraphs = vec![format!("{subject}. {since}")];
        if *place != Place::Inbox {
            paragraphs.push(texts.get(&format!("rest.{kind}"), &[]));
        }
        paragraphs.extend(outcome.map(|outcome| told(outcome, texts)).unwrap_or_default());
        paragraphs.push(texts.get("take-back", &[]));

        let is_personal = match reach {
            Reach::Stream(Stream::Letters | Stream::Codes | Stream::Receipts) => true,
            // One writer in a group, or one visitor of a contact form.
            Reach::Stream(Stream::Posts | Stream::Notices) => sender.writer_and_origin().is_some(),
            Reach::Stream(Stream::Mailings) | Reach::Implied => false,
            Reach::Wide | Reach::All | Reach::Person => sender.list().is_none(),
        };
        let is_urgent =
            (is_personal && *place != Place::Inbox) || outcome.is_some_and(|it| !it.was_sent());
        Self::new(id_of_choice(choice), subject, paragraphs, is_urgent)
    }

    /// The note on a request whose move made no choice.
    pub fn of_outcome(sender: &str, outcome: &Outcome, texts: &Texts) -> Option<Self> {
        let name = name_of(&Sender::parse(sender).ok()?, texts);
        let key = if outcome.was_sent() { "subject.asked" } else { "subject.not-asked" };
        let paragraphs = [told(outcome, texts), vec![texts.get("no-choice", &[])]].concat();
        let subject = texts.get(key, &[("sender", &name)]);
        Some(Self::new(id_of(&[]), subject, paragraphs, !outcome.was_sent()))
    }

    fn new(choice: String, subject: String, paragraphs: Vec<String>, is_urgent: bool) -> Self {
        // The ledger is the user's, so what came from there may hold anything.
        let paragraphs: Vec<String> = paragraphs.iter().map(|it| for_terminal(it).into()).collect();
        let text = id_of(format!("{choice} {subject} {paragraphs:?}").as_bytes());
        Self { seal: Seal { choice, text }, subject, paragraphs, is_urgent }
    }

    /// The message, with LF line ends. Each paragraph is one line, which a phone can wrap to fit.
    pub fn message(&self, secret: &Secret, site: &Site, user: &str, now: u64) -> String {
        let is_plain = is_printable_ascii(&self.subject)
            && !self.subject.contains("=?")
            && self.subject.len() < MAX_LINE_LEN / 2;
        let subject = if is_plain {
            self.subject.clone()
        } else {
            encoded_word::encoded_value("Subject", &self.subject)
        };
        let text = self.paragraphs.join("\n\n") + "\n";
        let (encoding, body) = if text.lines().all(|line| line.len() <= MAX_LINE_LEN) {
            ("8bit", text)
        } else {
            let text = text.replace('\n', "\r\n");
            (
                "base64",
                text.as_bytes()
                    .chunks(BASE64_LINE)
                    .map(|it| BASE64_STANDARD.encode(it) + "\n")
                    .collect(),
            )
        };
        let Site { postmaster, language, .. } = site;
        let domain = postmaster.rsplit('@').next().unwrap_or_default();
        let is_usual = |c: char| c.is_ascii_alphanumeric() || "._+-@".contains(c);
        let to = match user.matches('@').count() {
            0 if user.chars().all(is_usual) => format!("{user}@{domain}"),
            1 if user.chars().all(is_usual) => user.to_owned(),
            _ => "undisclosed-recipients:;".to_owned(),
        };
        let date =
            mail_parser::DateTime::from_timestamp(now.try_into().unwrap_or_default()).to_rfc822();
        let (id, sender) = (
            id_of(format!("{user} {}", self.seal).as_bytes()),
            Texts::of(language).get("from", &[]),
        );
        format!(
            "From: {sender} <{postmaster}>\nTo: {to}\nSubject: {subject}\nDate: {date}\n\
             Message-ID: <nosolicit.{now}.{id}@{domain}>\nAuto-Submitted: auto-generated\n\
             {NOTE_FIELD}: {}\nMIME-Version: 1.0\nContent-Type: text/plain; charset=utf-8\n\
             Content-Transfer-Encoding: {encoding}\n\n{body}",
            secret.field_for(&self.seal, subject.as_bytes()),
        )
    }
}

/// A folder's name as a mail program shows it.
fn without_prefix(folder: &str) -> &str {
    ["INBOX.", "INBOX/"].iter().find_map(|prefix| folder.strip_prefix(prefix)).unwrap_or(folder)
}

/// A sender in words that a recipient understands.
fn name_of(sender: &Sender, texts: &Texts) -> String {
    let word = sender.as_str();
    if let Some((writer, origin)) = sender.writer_and_origin() {
        texts.get(
            "sender.via",
            &[("writer", &name_of(&writer, texts)), ("origin", &name_of(&origin, texts))],
        )
    } else if let Some(list) = sender.list() {
        list.to_owned()
    } else if let Some(domain) = word.strip_prefix("@.") {
        texts.get("sender.subdomains", &[("domain", domain)])
    } else if let Some(domain) = word.strip_prefix('@') {
        texts.get("sender.domain", &[("domain", domain)])
    } else {
        word.replace("*@", "…@")
    }
}

/// The paragraphs on a request to unsubscribe. They never say that it worked.
fn told(outcome: &Outcome, texts: &Texts) -> Vec<String> {
    let report = &outcome.report;
    let date = i64::try_from(outcome.time).ok().and_then(Date::of_timestamp);
    let date = date.map(|date| date.to_string()).unwrap_or_default();
    let Some(reason) = report.reason.filter(|_| !outcome.was_sent()) else {
        return vec![texts.get(
            "asked",
            &[("date", &date), ("host", report.host.as_deref().unwrap_or_default())],
        )];
    };
    let why = texts.get(key_of(reason), &[]);
    let mut paragraphs = vec![format!("{} {why}", texts.get("not-asked", &[("date", &date)]))];
    if let Some(link) = report.by_hand.as_deref().filter(|_| reason.allows_by_hand()) {
        let key = if link.to_ascii_lowercase().starts_with("mailto:") {
            "by-hand.mail"
        } else {
            "by-hand.link"
        };
        paragraphs.extend([texts.get(key, &[]), link.to_owned()]);
    }
    paragraphs
}

fn key_of(reason: Reason) -> &'static str {
    match reason {
        Reason::Spam => "why.spam",
        Reason::NotAMailing => "why.not-a-mailing",
        Reason::NoField => "why.no-link",
        Reason::CarriersField => "why.carrier",
        Reason::NoOneClick | Reason::NotHttps => "why.not-automatic",
        Reason::RepeatedField | Reason::BadLink | Reason::PrivateAddress => "why.bad-link",
        Reason::Unsigned | Reason::BadSignature | Reason::TooLarge => "why.unproven",
        Reason::SubjectChanged => "why.subject-changed",
        Reason::Certificate => "why.certificate",
        Reason::Refused => "why.refused",
        Reason::Dns | Reason::Unreachable | Reason::ServerError => "why.unreachable",
    }
}
