//! The step between reading the signs and weighing them: it takes out those that carriers added, so
//! that the writer's own are left.

use super::{
    carriers::{Carrier, CarrierKind},
    evidence::Evidence,
    sign::Meaning::{
        Campaign, List, MailingHint, NullSender, Person, Reply, Response, Unsubscribe,
    },
    weigh::{NEEDED, weigh},
};
use crate::message::address::Address;

/// Leaves only the writer's signs in `evidence`. Gives the writer's address if a carrier has kept
/// it. `delimiters` begin an extension, as in `ann+shop@`.
pub fn see_through(
    evidence: &mut Evidence,
    from: Option<&Address>,
    delimiters: &str,
) -> Option<Address> {
    let writer = evidence.carriers().find_map(|carrier| {
        let value = evidence.field(carrier.writer_field?.as_bytes())?;
        Address::in_field(value, delimiters).filter(|address| address.as_str().contains('@'))
    });
    remove_signs_of(|kind| kind != CarrierKind::Group, evidence);
    evidence.read_addresses(writer.as_ref().or(from), None);

    if evidence.carriers().any(|carrier| carrier.kind == CarrierKind::Group) {
        let mut alone = evidence.clone();
        remove_signs_of(|kind| kind == CarrierKind::Group, &mut alone);
        if weigh(&alone).is_some() {
            *evidence = alone;
        } else if (alone.has_any(NEEDED) || alone.has(MailingHint)) && !alone.has(Person) {
            // A receipt, or mail from an address such as news@, is no post even with no other sign.
            evidence.remove(|sign| sign.means_any(&[List]) || sign.field == "Precedence");
        }
    }
    writer
}

/// Takes out the signs that the carriers of some kinds add.
pub fn remove_signs_of(is_meant: impl Fn(CarrierKind) -> bool, evidence: &mut Evidence) {
    let carriers: Vec<&Carrier> = evidence.carriers().filter(|it| is_meant(it.kind)).collect();
    // No carrier answers mail, and a campaign has a List-Unsubscribe of its own.
    let kept = if evidence.has(Campaign) {
        &[Reply, Response, NullSender, Unsubscribe][..]
    } else {
        &[Reply, Response, NullSender]
    };
    evidence.remove(|sign| !sign.means_any(kept) && carriers.iter().any(|it| sign.is_added_by(it)));
}
