//! How to reach the owner of a `From:` address: EADDR, and then E2M for each telephone number.

use futures_util::future::join_all;

use crate::{
    lookup::{
        ddds::{
            Answer, Filter, Outcome,
            e164::{self, Number},
            eaddr,
            email::EmailAddress,
            service,
            trace::Trace,
            uri,
        },
        dns::{Batch, Domain},
    },
    message::{
        contact::{Contact, ContactPoint},
        field::MAX_URI_LEN,
    },
};

/// Schemes that reach someone. Others, such as `javascript:` or `data:`, do not belong in mail.
const SCHEMES: [&str; 13] = [
    "mailto", "tel", "fax", "sms", "sip", "sips", "h323", "http", "https", "ldap", "ldaps", "xmpp",
    "im",
];
const MAX_POINTS: usize = 16;

pub async fn resolve(
    email: EmailAddress,
    filter: &Filter,
    suffixes: &[Domain],
    batch: &Batch<'_>,
) -> Contact {
    let resolution = eaddr::resolve(&email, filter, batch, &mut Trace::default()).await;
    let mut uris: Vec<String> = Vec::new();
    for Answer { value, .. } in resolution.answers {
        let is_fit = uri::has_scheme(&value, &SCHEMES) && value.len() <= MAX_URI_LEN;
        if is_fit && uris.len() < MAX_POINTS && !uris.contains(&value) {
            uris.push(value);
        }
    }
    let outcome = match resolution.outcome {
        Outcome::Found if uris.is_empty() => Outcome::None,
        outcome => outcome,
    };
    let described = join_all(uris.into_iter().map(|uri| describe(uri, suffixes, batch))).await;
    Contact {
        address: email.address,
        outcome,
        // The field has one verdict, so it must hold for the names in it too.
        dnssec: resolution.dnssec && described.iter().all(|(_, is_secure)| *is_secure),
        points: described.into_iter().map(|(point, _)| point).collect(),
    }
}

/// A contact point, and whether all that was added to its URI is validated.
async fn describe(uri: String, suffixes: &[Domain], batch: &Batch<'_>) -> (ContactPoint, bool) {
    // RFC 3966: parameters such as `;ext=` are not part of the number.
    let subscriber = uri.split([':', ';']).nth(1).filter(|_| uri::has_scheme(&uri, &["tel"]));
    let Some(Ok(number)) = subscriber.map(Number::parse) else {
        return (ContactPoint { uri, name: None, unused: Some(false) }, true);
    };
    let metadata =
        e164::resolve(&number, suffixes, &Filter::default(), batch, &mut Trace::default()).await;
    let of_type = |wanted: &'static str| {
        metadata.answers.iter().filter(move |answer| service::type_of(&answer.service) == wanted)
    };
    let name = of_type("cnam").find(|answer| answer.is_text).map(|answer| answer.value.clone());
    let unused = of_type("unused").next().is_some();
    let is_secure = metadata.dnssec || (name.is_none() && !unused);
    let unused = (metadata.outcome != Outcome::TempError).then_some(unused);
    (ContactPoint { uri, name, unused }, is_secure)
}
