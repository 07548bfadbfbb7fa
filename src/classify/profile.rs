//! The classifier's entry: a header goes into a [`Reader`], and a [`Profile`] comes out.

use super::{
    built_in::BuiltInClass,
    carriers::CarrierKind,
    evidence::Evidence,
    sign::Meaning::{Campaign, Carrier, List, ListHint, Machine, Person, Unsubscribe},
    signs::{SIGNS, Signs},
    stream::{Stream, is_from_client, stream_of, streams_without_list},
    tags::OwnPrefixes,
    weigh::{self, NEEDED, is_from_list_manager, weigh},
    writer::{remove_signs_of, see_through},
};
use crate::message::address::Address;

/// What a header says of its message.
pub struct Profile {
    pub class: Option<BuiltInClass>,
    /// The names of the signs that speak for the class, with the deciding one first.
    pub because: Vec<&'static str>,
    pub stream: Stream,
    /// The writer's address, if a carrier such as an alias service or a group has kept it in a
    /// field of its own. Anyone can write such a field.
    pub writer: Option<Address>,
    /// Whether it is a code or a receipt that has an unsubscribe field.
    pub may_be_offer: bool,
    /// Whether `List-Unsubscribe` may be that of an alias service, a group or a list.
    pub is_unsubscribe_of_carrier: bool,
    /// The writer's signs.
    evidence: Evidence,
    /// All signs as they came, if the message shows a carrier.
    with_carriers: Option<Evidence>,
}

/// Notes the signs of a header, one field at a time. It keeps no more than a few fields.
pub struct Reader(Evidence);

impl Default for Reader {
    fn default() -> Self {
        Self::with_table(&SIGNS)
    }
}

impl Reader {
    pub(super) fn with_table(table: &'static Signs) -> Self {
        Self(Evidence::new(table))
    }

    pub fn read_field(&mut self, name: &[u8], value: &[u8], prefixes: &OwnPrefixes) {
        self.0.read_field(name, value, prefixes);
    }

    /// `sender` is the envelope's. `delimiters` begin an address's extension, as in `ann+shop@`.
    pub fn finish(
        self,
        from: Option<&Address>,
        sender: Option<&Address>,
        delimiters: &str,
    ) -> Profile {
        let Self(mut evidence) = self;
        evidence.read_addresses(from, sender);
        let is_unsubscribe_of_carrier = evidence.has(List)
            || evidence.carriers().any(|carrier| {
                carrier.kind != CarrierKind::Service
                    && carrier.own_signs().any(|field| field == "List-Unsubscribe")
            });
        let with_carriers = evidence.has(Carrier).then(|| evidence.clone());
        let writer =
            if evidence.has(Carrier) { see_through(&mut evidence, from, delimiters) } else { None };

        let verdict = weigh(&evidence);
        let class = verdict.as_ref().map(|verdict| verdict.class);
        let stream = stream_of(&evidence, class);
        Profile {
            class,
            because: verdict.map(|verdict| verdict.because(&evidence)).unwrap_or_default(),
            stream,
            writer,
            may_be_offer: matches!(stream, Stream::Codes | Stream::Receipts)
                && evidence.has(Unsubscribe),
            is_unsubscribe_of_carrier,
            evidence,
            with_carriers,
        }
    }
}

impl Profile {
    /// Whether it has a sign of a receipt or a code, such as a password reset, whatever its stream.
    pub fn looks_needed(&self) -> bool {
        let has = |meaning| self.evidence.has(meaning);
        // On a list, people write about passwords and payments.
        let is_post = has(List) && has(Person) && !has(Machine);
        (self.evidence.has_any(NEEDED) && !is_post) || is_from_list_manager(&self.evidence)
    }

    /// Whether it shows a person's mail client, and no sign of a machine or a campaign.
    pub fn is_from_client(&self) -> bool {
        is_from_client(&self.evidence)
    }

    /// Whether a person may have written it, perhaps through a relay that sends it on.
    pub fn may_be_from_person(&self) -> bool {
        let is_reply = self.evidence.has(Person) && !self.evidence.has_any(&[Machine, Campaign]);
        is_reply || (self.class.is_none() && self.stream != Stream::Mailings)
    }

    /// Whether it came through a Google Group.
    pub fn is_through_group(&self) -> bool {
        self.evidence.carriers().any(|carrier| carrier.kind == CarrierKind::Group)
    }

    /// The streams that it could be in if its sender had written the fields of a list or a carrier
    /// only to get past a choice. A letter is the first. For other mail it is empty.
    pub fn streams_if_direct(&self) -> Vec<Stream> {
        let mut evidence = self.with_carriers.as_ref().unwrap_or(&self.evidence).clone();
        let claims_list = evidence.has(List) || evidence.has_two(ListHint);
        let claims_alias = evidence.carriers().any(|carrier| carrier.kind == CarrierKind::Alias);
        // A real alias service puts its link on notices too, and those must not count as mailings.
        let is_left_bare = claims_alias && self.stream == Stream::Letters;
        if self.writer.is_none() && !claims_list && !is_left_bare {
            return Vec::new();
        }
        remove_signs_of(|kind| kind == CarrierKind::Service, &mut evidence);
        streams_without_list(evidence)
    }

    /// The names of the signs that spoke for another class than `class`, or for a person.
    pub fn against(&self, class: Option<BuiltInClass>) -> Vec<&'static str> {
        weigh::against(&self.evidence, class)
    }

    /// For mail with no class, the names of the signs that were not enough for one.
    pub fn too_weak(&self) -> Vec<&'static str> {
        weigh::too_weak(&self.evidence)
    }
}
