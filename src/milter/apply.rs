//! A decision as the replies that make the MTA carry it out.

use std::ffi::CString;

use indymilter::message::reply::Reply;

use crate::{
    message::field::Field,
    pipeline::{Decision, Edits},
    policy::{Action, reply_code::ReplyCode},
    render::reply::SmtpReply,
};

pub fn replies(decision: Decision) -> Vec<Reply> {
    if let Some(refusal) = decision.reply() {
        return vec![smtp(&refusal)];
    }
    if decision.action() == Action::Discard {
        return vec![Reply::Discard];
    }
    let hold = decision.hold_reason().map(|reason| Reply::Quarantine { reason: c_string(reason) });
    edits(decision.edits).chain(hold).chain([Reply::Continue]).collect()
}

/// The replies that change the header.
///
/// Postfix renumbers the fields of a name after each change and Sendmail does not. They agree if
/// deletions run from the highest number down, and insertions come last.
fn edits(Edits { forged, subjects, inserted }: Edits) -> impl Iterator<Item = Reply> {
    let change = |name: &str, place: usize, value: Vec<u8>| Reply::ChangeHeader {
        name: c_string(name),
        index: place as i32,
        value: c_string(value),
    };
    let deletions = forged.by_name().into_iter().flat_map(move |(name, count)| {
        (1..=count).rev().map(move |place| change(name, place, Vec::new()))
    });
    let subjects = subjects.into_iter().map(move |(place, value)| change("Subject", place, value));
    let insertions = inserted.into_iter().rev().map(|Field { name, value }| Reply::InsertHeader {
        index: 0,
        name: c_string(&*name),
        value: c_string(value),
    });
    deletions.chain(subjects).chain(insertions)
}

pub fn send_separately() -> Reply {
    smtp(&SmtpReply::new(ReplyCode::SEND_SEPARATELY, "Please send to this recipient separately"))
}

pub fn local_error() -> Reply {
    smtp(&SmtpReply::new(
        ReplyCode::LOCAL_ERROR,
        "Local error in the mail filter; please try again later",
    ))
}

fn smtp(reply: &SmtpReply) -> Reply {
    Reply::ReplyCode { reply: c_string(reply.for_milter()) }
}

/// Text for a packet, with any NUL removed. Neither our text nor the MTA's values should hold one.
fn c_string(text: impl Into<Vec<u8>>) -> CString {
    CString::new(text).unwrap_or_else(|error| {
        let mut bytes = error.into_vec();
        bytes.retain(|&byte| byte != 0);
        CString::new(bytes).unwrap_or_default()
    })
}
