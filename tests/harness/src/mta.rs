//! What Postfix and Sendmail have in common, and how mail is followed through either.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use crate::{
    mail::{Client, Fate, Mail, Outcome, fields},
    process::wait_for,
    sink::{Delivery, Sink},
    smtp::{Sent, Smtp},
};

/// The name of both MTAs' host.
pub const HOST: &str = "mx.example.net";

pub trait Mta: Sync {
    fn sink(&self) -> &Sink;
    fn connect(&self, client: &Client) -> Smtp;
    /// The `sendmail` command of this instance, if local mail does not come by SMTP.
    fn submission(&self) -> Option<Command>;
    fn is_held(&self, queue_id: &str) -> bool;
    fn is_discarded(&self, queue_id: &str) -> bool;
    fn release(&self, queue_id: &str);

    /// Sends the messages on one connection, and follows each to its end.
    fn send(&self, client: &Client, mails: &[Mail]) -> Vec<Outcome> {
        if client.address.is_none() && self.submission().is_some() {
            return mails.iter().map(|mail| submit(self, mail)).collect();
        }
        let mut smtp = self.connect(client);
        let outcomes =
            mails.iter().map(|mail| follow(self, mail, smtp.send(mail).unwrap())).collect();
        smtp.command("QUIT").unwrap();
        outcomes
    }
}

fn submit(mta: &(impl Mta + ?Sized), mail: &Mail) -> Outcome {
    let from = if mail.from.is_empty() { "<>" } else { &mail.from };
    let mut child = mta
        .submission()
        .unwrap()
        .args(["-i", "-f", from])
        .args(&mail.to)
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&mail.bytes()).unwrap();
    assert!(child.wait().unwrap().success());
    Outcome {
        fate: Fate::Delivered(header_of(mta.sink().wait_for_one(), mail, &[])),
        deferred: Vec::new(),
    }
}

fn follow(mta: &(impl Mta + ?Sized), mail: &Mail, Sent { reply, deferred }: Sent) -> Outcome {
    let words: Vec<&str> = reply.split(' ').collect();
    let fate = match words[..] {
        _ if mail.is_abandoned => Fate::Abandoned,
        ["250", _, "Ok:", .., queue_id] | ["250", _, queue_id, ..] => {
            wait_for("the message's fate", || {
                if mta.is_held(queue_id) {
                    assert!(mta.sink().take_all().is_empty(), "held mail was delivered");
                    mta.release(queue_id);
                    return Some(Fate::Held(header_of(mta.sink().wait_for_one(), mail, &deferred)));
                }
                match mta.sink().take_all().pop() {
                    Some(delivery) => Some(Fate::Delivered(header_of(delivery, mail, &deferred))),
                    None => mta.is_discarded(queue_id).then_some(Fate::Discarded),
                }
            })
        }
        _ => Fate::Refused(reply),
    };
    Outcome { fate, deferred }
}

/// Checks all but the header, and takes out the MTA's own field, which must stand below ours.
fn header_of(mut delivery: Delivery, mail: &Mail, deferred: &[String]) -> Vec<u8> {
    let mut expected: Vec<String> =
        mail.to.iter().filter(|to| !deferred.contains(to)).map(|to| to.to_lowercase()).collect();
    delivery.to.iter_mut().for_each(|to| *to = to.to_lowercase());
    expected.sort();
    delivery.to.sort();
    assert_eq!((&delivery.to, &delivery.body), (&expected, &mail.body));

    let mut fields = fields(&delivery.header);
    let text = |field: &[u8]| String::from_utf8_lossy(field).into_owned();
    let is_own = |field: &str| {
        field.starts_with("Received:")
            && [" (Postfix", " (8."].iter().any(|mark| field.contains(&format!("by {HOST}{mark}")))
    };
    let own =
        fields.iter().position(|field| is_own(&text(field))).expect("no Received field of the MTA");
    fields.remove(own);
    let results =
        |header: &[u8]| text(header).matches(&format!("Solicitation-Results: {HOST}")).count();
    assert!(results(&fields[own..].concat()) <= results(&mail.header), "results below Received");
    fields.concat()
}
