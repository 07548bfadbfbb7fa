//! Whether a message comes from the mailbox's own address.
//!
//! Such mail teaches nothing, so a sender must not be able to claim it with a field of their own.

use crate::{
    classify::{DELIMITER, Header},
    message::address::Address,
};

/// The fields in which a server notes the recipient.
const DELIVERY_FIELDS: [&str; 2] = ["Delivered-To", "X-Original-To"];

/// An address without its extension.
#[derive(PartialEq, Eq)]
struct Mailbox {
    name: String,
    /// A system user's login has none.
    domain: String,
}

impl Mailbox {
    fn of(address: &Address) -> Self {
        let (local, domain) = address.as_str().rsplit_once('@').unwrap_or((address.as_str(), ""));
        let name = local.split_once(DELIMITER).map_or(local, |(name, _)| name);
        Self { name: name.to_owned(), domain: domain.to_owned() }
    }
}

/// `login` is the mailbox's user name, with or without a domain.
pub fn is_own(from: &Address, header: &Header, login: Option<&str>) -> bool {
    let from = Mailbox::of(from);
    let login = login.map(|login| Mailbox::of(&Address::new(login.as_bytes(), DELIMITER)));
    let own = own_mailboxes(header, login);
    if own.contains(&from) {
        return true;
    }
    let namesakes = || own.iter().filter(|it| it.name == from.name);
    if !namesakes().any(|it| it.domain.is_empty()) {
        return false;
    }
    // The login has no domain. The server may have noted its own name, such as mx.example.org.
    let mut domains = namesakes().map(|it| &it.domain).filter(|it| !it.is_empty()).peekable();
    if domains.peek().is_some() {
        return domains.any(|domain| domain.ends_with(&format!(".{}", from.domain)));
    }
    let to = header.address_in("To").map(|to| Mailbox::of(&to));
    to.is_none_or(|to| to.name != from.name || to.domain == from.domain)
}

/// The login, and the recipients that the header notes. A sender can write those fields too, so one
/// counts only if it is in the login's domain, or stands where only the last server writes.
fn own_mailboxes(header: &Header, login: Option<Mailbox>) -> Vec<Mailbox> {
    let is_received = |name: &[u8]| name.eq_ignore_ascii_case(b"Received");
    let login_domain = login.as_ref().map_or("", |login| &login.domain);
    let servers_fields = match header.fields().position(|(name, _)| is_received(name)) {
        Some(first_received) => first_received,
        None => usize::from(login_domain.is_empty()),
    };
    let noted = |wanted: &str| {
        let mut fields = header.fields().enumerate();
        let (at, (_, value)) =
            fields.find(|(_, (name, _))| name.eq_ignore_ascii_case(wanted.as_bytes()))?;
        let mailbox = Mailbox::of(&Address::in_field(value, DELIMITER)?);
        let is_in_login_domain = !login_domain.is_empty() && mailbox.domain == login_domain;
        (at < servers_fields || is_in_login_domain).then_some(mailbox)
    };
    let noted: Vec<Mailbox> = DELIVERY_FIELDS.into_iter().filter_map(noted).collect();
    noted.into_iter().chain(login).collect()
}
