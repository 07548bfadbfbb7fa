//! Whether a valid DKIM signature covers both unsubscribe fields (RFC 8058 section 4).
//!
//! One good signature is enough. If none is good, a failure of DNS counts first, since another try
//! may succeed. Next comes our own subject prefix, which the postmaster can do something about.

use std::time::{SystemTime, UNIX_EPOCH};

use futures_util::{StreamExt, stream::FuturesUnordered};
use mail_auth::{
    AuthenticatedMessage, DkimResult,
    common::{crypto::Algorithm, headers::Header},
    dkim::Signature,
};

use super::{
    body_hash,
    offer::{LINKS_FIELD, POST_FIELD},
    report::{Obstacle, Reason},
    resolvers::{DNS_FAILED, Resolvers},
    stored::{Stored, values},
};
use crate::render::subject;

/// Each signature costs a pass over the body, and a DNS query.
const MAX_SIGNATURES: usize = 8;
/// The work for a signature grows with the square of the names in its `h=`.
const MAX_SIGNED_FIELDS: usize = 500;

const TOO_LARGE: Obstacle =
    Obstacle::new(Reason::TooLarge, "The message is too large for its signature to be checked.");
const UNSIGNED: Obstacle = Obstacle::new(
    Reason::Unsigned,
    "The sender did not sign the unsubscribe link with DKIM, so it may be forged.",
);
const OUTDATED: Obstacle = Obstacle::new(
    Reason::BadSignature,
    "The sender's DKIM signature uses SHA-1, which is no longer safe.",
);
const EXPIRED: Obstacle = Obstacle::new(
    Reason::BadSignature,
    "The sender's DKIM signature had expired when the message arrived.",
);
const NO_KEY: Obstacle = Obstacle::new(
    Reason::BadSignature,
    "The key for the sender's DKIM signature is no longer published, or is unusable.",
);
const MISMATCH: Obstacle = Obstacle::new(
    Reason::BadSignature,
    "The sender's DKIM signature does not match the message, which was changed or is forged.",
);
const SUBJECT_CHANGED: Obstacle = Obstacle::new(
    Reason::SubjectChanged,
    "This mail server put a prefix before the subject, which broke the sender's DKIM signature.",
);

/// `own_prefixes` are those that the site's rules put before subjects.
pub async fn verify(
    message: &Stored<'_>,
    header: &AuthenticatedMessage<'_>,
    resolvers: &Resolvers,
    own_prefixes: &[String],
) -> Result<(), Obstacle> {
    if message.is_header_cut || message.is_body_cut {
        return Err(TOO_LARGE);
    }
    let covering = header.dkim_headers.iter().filter(|field| covers(&field.header, header));
    let mut checks: FuturesUnordered<_> = covering
        .take(MAX_SIGNATURES)
        .map(|field| verify_one(field.clone(), message, header, resolvers, own_prefixes))
        .collect();
    let mut obstacles: Vec<Obstacle> = Vec::new();
    while let Some(result) = checks.next().await {
        match result {
            Ok(()) => return Ok(()),
            Err(obstacle) => obstacles.push(obstacle),
        }
    }
    let by_rank = [DNS_FAILED, SUBJECT_CHANGED, MISMATCH, NO_KEY, EXPIRED, OUTDATED];
    Err(by_rank.into_iter().find(|obstacle| obstacles.contains(obstacle)).unwrap_or(UNSIGNED))
}

/// RFC 6376 section 6.1.1 wants `From` signed too. A name in `h=` is not enough: mail-auth takes
/// `Name :` for another field, and the signature would then only say that there is none.
fn covers(signature: &Signature, header: &AuthenticatedMessage<'_>) -> bool {
    let is_present = |wanted: &str| {
        header.headers.iter().any(|(name, _)| name.eq_ignore_ascii_case(wanted.as_bytes()))
    };
    let is_covered = |wanted: &str| signs(signature, wanted) && is_present(wanted);
    signature.h.len() <= MAX_SIGNED_FIELDS
        && ["From", LINKS_FIELD, POST_FIELD].into_iter().all(is_covered)
}

fn signs(signature: &Signature, wanted: &str) -> bool {
    signature.h.iter().any(|name| name.eq_ignore_ascii_case(wanted))
}

async fn verify_one<'a>(
    mut field: Header<'a, Signature>,
    message: &Stored<'_>,
    header: &AuthenticatedMessage<'a>,
    resolvers: &Resolvers,
    own_prefixes: &[String],
) -> Result<(), Obstacle> {
    let signature: &mut Signature = &mut field.header;
    // RFC 8301 section 3.1.
    if signature.a == Algorithm::RsaSha1 {
        return Err(OUTDATED);
    }
    if signature.x != 0 && (signature.x <= signature.t || signature.x < arrival(header)) {
        return Err(EXPIRED);
    }
    if !body_hash::matches(signature, message) {
        return Err(MISMATCH);
    }
    let has_own_prefix = |value: &&[u8]| {
        own_prefixes.iter().any(|prefix| subject::with_prefix(prefix, value).is_none())
    };
    let is_subject_changed: bool =
        signs(signature, "Subject") && values(header, "Subject").iter().any(has_own_prefix);

    // The expiry and the body are settled, and no reports or third parties are to be looked up.
    // What mail-auth verifies is the field's text, which these changes leave as it is.
    signature.x = 0;
    signature.r = false;
    signature.atps = None;
    let alone = AuthenticatedMessage {
        headers: header.headers.clone(),
        body_hashes: vec![(signature.cb, signature.a.into(), signature.l, signature.bh.clone())],
        dkim_headers: vec![field],
        ..AuthenticatedMessage::default()
    };
    match resolvers.verify_signature(&alone).await? {
        DkimResult::Pass => Ok(()),
        DkimResult::PermError(_) => Err(NO_KEY),
        _ if is_subject_changed => Err(SUBJECT_CHANGED),
        _ => Err(MISMATCH),
    }
}

/// When the message arrived, by the site's own `Received` field at the top, or else now. RFC 6376
/// section 3.5 compares the expiry with that, and a message may be moved long after it.
fn arrival(header: &AuthenticatedMessage<'_>) -> u64 {
    let now: u64 = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs());
    let received = values(header, "Received").first().and_then(|value| {
        let date: &str = str::from_utf8(&value[memchr::memrchr(b';', value)? + 1..]).ok()?;
        let date = mail_parser::DateTime::parse_rfc822(date).filter(|date| date.is_valid())?;
        u64::try_from(date.to_timestamp()).ok()
    });
    received.map_or(now, |received| received.min(now))
}
