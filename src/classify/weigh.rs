//! From the signs that a message shows to its class.

use super::{evidence::Evidence, kind::Kind, signs::Weight::*};

/// The class, and the names of the signs that speak for it. In doubt it is the weaker class, or
/// none: a password reset filed as a newsletter does harm, and the reverse does not.
pub fn weigh(evidence: &Evidence) -> Option<(Kind, Vec<&'static str>)> {
    let has = |weight| evidence.has(weight);
    let class = |kind: Kind, weights: &[_]| Some((kind, evidence.names(weights)));

    if has(Bounce) || (has(BounceHint) && has(Null)) || evidence.has_two(BounceHint) {
        return class(Kind::Bounce, &[Bounce, BounceHint, Null]);
    }
    let is_mailing = has(Unsubscribe) || (has(Campaign) && !has(Person));
    if has(Reply) || (!is_mailing && (has(Null) || (has(ReplyHint) && (has(Machine) || has(Bulk)))))
    {
        return class(Kind::Autoreply, &[Reply, ReplyHint, Null, Machine]);
    }
    // A notice or a newsletter that is sent to a group's address gains the fields of a list.
    let is_from_machine =
        has(Machine) || (has(Campaign) && is_mailing) || (has(Program) && !has(Person));
    if has(List) && !is_from_machine {
        return class(Kind::List, &[List]);
    }
    let is_plain_bulk = has(Bulk) && !has(Doubt) && !has(List);
    if has(Unsubscribe) && !has(Notice) && (has(Campaign) || is_plain_bulk) {
        return class(Kind::Newsletter, &[Unsubscribe, Campaign, Bulk]);
    }
    let is_probable = !has(Person) && (has(Service) || evidence.has_two(Hint));
    if is_from_machine || is_mailing || is_probable {
        return class(Kind::Automated, &[Machine, Unsubscribe, Campaign, Program, Service, Hint]);
    }
    None
}
