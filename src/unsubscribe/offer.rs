//! Whether a header offers a request that we may send, if its signature holds.
//!
//! Spam comes first, and then a field that is not the writer's, because for those no link may even
//! be shown. The rest goes from what the message is to what its link is.

use mail_auth::AuthenticatedMessage;

use super::{
    link::{self, Link},
    report::{Obstacle, Reason},
    stored::values,
};
use crate::{
    classify::{Header, Profile, Stream},
    message::mime,
};

pub const LINKS_FIELD: &str = "List-Unsubscribe";
pub const POST_FIELD: &str = "List-Unsubscribe-Post";
/// The value of [`POST_FIELD`], and the body of the request.
pub const ONE_CLICK: &str = "List-Unsubscribe=One-Click";

const SPAM: Obstacle = Obstacle::new(
    Reason::Spam,
    "The message is marked as spam, and a request would show the sender that the address is read.",
);
const NO_FIELD: Obstacle =
    Obstacle::new(Reason::NoField, "The message's header names no way to unsubscribe.");
const CARRIERS_FIELD: Obstacle = Obstacle::new(
    Reason::CarriersField,
    "The unsubscribe link belongs to the alias service, group or list that passed the message on, \
     and would stop all of its mail.",
);
const NOT_A_MAILING: Obstacle =
    Obstacle::new(Reason::NotAMailing, "The message is not a newsletter or other mailing.");
const REPEATED_FIELD: Obstacle = Obstacle::new(
    Reason::RepeatedField,
    "The message has an unsubscribe field twice, and one may have been added on the way.",
);
const NO_ONE_CLICK: Obstacle =
    Obstacle::new(Reason::NoOneClick, "The sender does not offer one-click unsubscribing.");
const NOT_HTTPS: Obstacle =
    Obstacle::new(Reason::NotHttps, "The sender gives no secure (https) link for unsubscribing.");
const MALFORMED_LINK: Obstacle =
    Obstacle::new(Reason::BadLink, "The unsubscribe link is malformed, or has a user name in it.");

/// The link to which the request would go.
pub fn link(header: &AuthenticatedMessage<'_>) -> Result<Link, Obstacle> {
    let mut classified = Header::default();
    for (name, value) in &header.headers {
        // The classifier expects a value as the milter gets it, folded with LF.
        let value: Vec<u8> = value.trim_ascii().iter().copied().filter(|&c| c != b'\r').collect();
        classified.add(name.trim_ascii(), &value);
    }
    if classified.is_marked_as_spam() {
        return Err(SPAM);
    }
    let profile: Profile = classified.profile();
    let (link_fields, post_fields) = (values(header, LINKS_FIELD), values(header, POST_FIELD));
    let links: &[u8] = link_fields.first().ok_or(NO_FIELD)?;
    if profile.is_unsubscribe_of_carrier {
        return Err(CARRIERS_FIELD);
    }
    if profile.stream != Stream::Mailings && !profile.may_be_offer {
        return Err(NOT_A_MAILING);
    }
    if link_fields.len() > 1 || post_fields.len() > 1 {
        return Err(REPEATED_FIELD);
    }
    if !post_fields.iter().any(|value| is_one_click(value)) {
        return Err(NO_ONE_CLICK);
    }
    let items: Vec<Vec<u8>> = link::items(links);
    let https = items.iter().find(|item| link::after_scheme("https:", item).is_some());
    Link::parse("https://", https.ok_or(NOT_HTTPS)?).ok_or(MALFORMED_LINK)
}

/// How a person can unsubscribe. Of several fields the lowest counts, as it does for a signature.
pub fn by_hand(header: &AuthenticatedMessage<'_>) -> Option<String> {
    link::for_a_person(&link::items(values(header, LINKS_FIELD).last()?))
}

fn is_one_click(value: &[u8]) -> bool {
    let mut text: Vec<u8> = mime::decode(value).into_owned();
    text.retain(|byte| !byte.is_ascii_whitespace());
    text.eq_ignore_ascii_case(ONE_CLICK.as_bytes())
}
