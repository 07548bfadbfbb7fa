//! From the signs of a message's writer to its class.
//!
//! The rules are tried in this order, and the first that fits gives the class:
//!
//! 1. A report on delivery. It comes first because it quotes another message's subject and fields,
//!    and often calls itself an automatic reply.
//! 2. An automatic reply. It too takes its subject from another message.
//! 3. A list manager's own mail to one member. It has a list's fields, but may need an answer.
//! 4. A post to a list. Every post has an unsubscribe field, so this comes before the newsletter.
//! 5. A mailing. It is a newsletter, unless something suggests that the recipient needs it.
//! 6. Any other mail from a machine.
//!
//! What fits none gets no class. In doubt, a rule gives the weaker class or none: a password reset
//! that is filed as a newsletter does harm, and the reverse does not.

use super::{
    built_in::BuiltInClass,
    evidence::Evidence,
    sign::Meaning::{self, *},
};

/// The meanings which say that the recipient may need a message, whoever sent it.
pub const NEEDED: &[Meaning] = &[Receipt, Code, Administrivia];

const OF_BOUNCE: &[Meaning] = &[Bounce, BounceSubject, BounceHint, NullSender];
const OF_AUTOREPLY: &[Meaning] =
    &[Reply, Response, ReplySubject, ReplyMark, ReplyHint, NullSender, NoAnswer];
const OF_NEWSLETTER: &[Meaning] = &[Mailing, Unsubscribe, Campaign, Bulk];
const OF_AUTOMATED: &[Meaning] = &[Machine, Unsubscribe, Campaign, Program, Service, Hint];

const RULES: [fn(&Evidence) -> Option<Verdict>; 6] =
    [bounce, automatic_reply, list_managers_mail, post, mailing, machines_mail];

pub struct Verdict {
    pub class: BuiltInClass,
    /// The meanings of the signs that decided.
    deciding: Vec<Meaning>,
    /// The meanings of other signs that speak for the class.
    supporting: &'static [Meaning],
}

impl Verdict {
    fn new(class: BuiltInClass, deciding: Meaning, supporting: &'static [Meaning]) -> Self {
        Self { class, deciding: vec![deciding], supporting }
    }

    /// The names of the signs that speak for the class, with those that decided first.
    pub fn because(&self, evidence: &Evidence) -> Vec<&'static str> {
        evidence.names(&self.deciding, self.supporting)
    }
}

pub fn weigh(evidence: &Evidence) -> Option<Verdict> {
    RULES.iter().find_map(|rule| rule(evidence))
}

fn bounce(evidence: &Evidence) -> Option<Verdict> {
    let has = |meaning| evidence.has(meaning);
    let bounce = |deciding| Some(Verdict::new(BuiltInClass::Bounce, deciding, OF_BOUNCE));
    if has(Bounce) {
        return bounce(Bounce);
    }
    if evidence.has_any(&[Reply, ReplySubject, ReplyMark]) {
        return None;
    }
    // A filter's refusal is a disposition notice (RFC 5429). Unlike a read receipt, it is bulk.
    if has(Disposition) && has(NullSender) && has(Bulk) {
        return bounce(Disposition);
    }
    let is_enough = if has(NullSender) || has(Response) {
        has(BounceSubject) || has(BounceHint)
    } else if has(Person) || has(List) || went_to_many(evidence) {
        // People write about bounces too: postmasters in their own mail, and anyone on a list.
        has(BounceSubject) && evidence.has_two(BounceHint)
    } else {
        has(BounceSubject) || evidence.has_two(BounceHint)
    };
    if !is_enough {
        return None;
    }
    bounce(if has(BounceSubject) { BounceSubject } else { BounceHint })
}

fn automatic_reply(evidence: &Evidence) -> Option<Verdict> {
    let has = |meaning| evidence.has(meaning);
    let reply = |deciding| Some(Verdict::new(BuiltInClass::Autoreply, deciding, OF_AUTOREPLY));
    if let Some(sure) = evidence.first_of(&[Reply, Response]) {
        return reply(sure);
    }
    // A mailing can copy any of the weaker signs.
    if went_to_many(evidence) {
        return None;
    }
    let is_typed = has(List) || (has(Client) && !has(Outlook) && !has(NoAnswer));
    if has(ReplySubject) {
        reply(ReplySubject)
    } else if has(ReplyMark) && !is_typed {
        reply(ReplyMark)
    } else if has(NullSender) {
        reply(NullSender)
    } else if has(ReplyHint) && has(NoAnswer) {
        reply(ReplyHint)
    } else {
        None
    }
}

fn list_managers_mail(evidence: &Evidence) -> Option<Verdict> {
    is_from_list_manager(evidence)
        .then(|| Verdict::new(BuiltInClass::Automated, Manager, &[Machine, List]))
}

fn post(evidence: &Evidence) -> Option<Verdict> {
    // A notice or a newsletter that is sent to a list's address gains the fields of a list.
    if sign_of_machine(evidence).is_some() {
        None
    } else if evidence.has(List) {
        Some(Verdict::new(BuiltInClass::List, List, &[]))
    } else if evidence.has_two(ListHint) && evidence.has(Person) && !evidence.has(Service) {
        Some(Verdict::new(BuiltInClass::List, ListHint, &[]))
    } else {
        None
    }
}

fn mailing(evidence: &Evidence) -> Option<Verdict> {
    let has = |meaning| evidence.has(meaning);
    let automated = |deciding| Some(Verdict::new(BuiltInClass::Automated, deciding, OF_AUTOMATED));
    let offer = match evidence.first_of(&[Mailing, Unsubscribe]) {
        Some(offer) => offer,
        None if evidence.has_two(MailingHint) => MailingHint,
        None => return None,
    };
    if !has(Campaign) && !has(Bulk) {
        return None;
    }
    if evidence.has_any(NEEDED) {
        let deciding = NEEDED.to_vec();
        return Some(Verdict {
            class: BuiltInClass::Automated,
            deciding,
            supporting: OF_AUTOMATED,
        });
    }
    // Without a campaign's sign, weaker doubts count too.
    if !has(Campaign) {
        if let Some(doubt) = evidence.first_of(&[MaybeReceipt, Client]) {
            return automated(doubt);
        }
        if let Some(machine) = sign_of_machine(evidence)
            && has(List)
        {
            return automated(machine);
        }
    }
    Some(Verdict::new(BuiltInClass::Newsletter, offer, OF_NEWSLETTER))
}

fn machines_mail(evidence: &Evidence) -> Option<Verdict> {
    let deciding = if let Some(machine) = sign_of_machine(evidence) {
        machine
    } else if evidence.has(Unsubscribe) {
        Unsubscribe
    } else if evidence.has(Person) {
        return None;
    } else if evidence.has(Service) {
        Service
    } else if evidence.has_two(Hint) {
        Hint
    } else {
        return None;
    };
    Some(Verdict::new(BuiltInClass::Automated, deciding, OF_AUTOMATED))
}

fn went_to_many(evidence: &Evidence) -> bool {
    evidence.has_any(&[Unsubscribe, Mailing]) || (evidence.has(Campaign) && !evidence.has(Person))
}

/// What shows that no person wrote the message.
fn sign_of_machine(evidence: &Evidence) -> Option<Meaning> {
    if evidence.has(Machine) {
        Some(Machine)
    } else if evidence.has(Campaign) && went_to_many(evidence) {
        Some(Campaign)
    } else if evidence.has(Program) && !evidence.has(Person) {
        Some(Program)
    } else {
        None
    }
}

/// Whether a list manager wrote to one member, who may have to answer.
pub fn is_from_list_manager(evidence: &Evidence) -> bool {
    evidence.has(Manager)
        && evidence.has_any(&[List, ListHint])
        && !evidence.has_any(&[Digest, Client, Campaign])
}

/// The names of the signs that spoke for another class, or for a person.
pub fn against(evidence: &Evidence, class: Option<BuiltInClass>) -> Vec<&'static str> {
    let meanings: &[Meaning] = match class {
        Some(BuiltInClass::Bounce) => &[Reply, ReplySubject, List, Unsubscribe, Person],
        Some(BuiltInClass::Autoreply) => &[BounceSubject, BounceHint, List, Unsubscribe, Person],
        Some(BuiltInClass::List) => &[BounceSubject, Campaign, Program, Service],
        Some(BuiltInClass::Newsletter) => &[MaybeReceipt, ReplySubject, List, Person],
        Some(BuiltInClass::Automated) => &[BounceSubject, List, Campaign, Bulk, Person],
        None => &[Person],
    };
    evidence.names(meanings, &[])
}

/// For mail with no class, the names of the signs that were not enough for one.
pub fn too_weak(evidence: &Evidence) -> Vec<&'static str> {
    let meanings = [OF_BOUNCE, OF_AUTOREPLY, OF_NEWSLETTER, OF_AUTOMATED, &[ListHint]].concat();
    evidence.names(&meanings, &[])
}
