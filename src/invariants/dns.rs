//! What must hold for any packet from a DNS server.

use hickory_proto::{
    op::{Message, MessageType, Query},
    rr::{Name, RData, Record, RecordType},
};

use crate::lookup::dns::response::{Response, is_truncated};

fn query() -> Message {
    let mut query = Message::query();
    query.metadata.id = 7;
    query.add_query(Query::query(Name::from_ascii("a.example.").unwrap(), RecordType::NAPTR));
    query
}

/// Only a whole response with our id counts. If hickory reads it as the response to our query, we
/// read it too, and find the same records: none more and none fewer.
/// The input is read as it is, and again with our id and question behind its flags and counts.
pub fn response(input: &[u8]) {
    let (query, (start, rest)) = (query(), input.split_at(input.len().min(8)));
    let (flags, counts) = start.split_at(start.len().min(2));
    let ours = [&[0, 7], flags, &[0, 1], counts, &query.to_vec().unwrap()[12..], rest].concat();
    for packet in [input, &ours] {
        let strict = Message::from_vec(packet).ok();
        let Some(Ok(Response { message, .. })) = Response::read(packet, &query) else {
            assert!(
                !strict.is_some_and(|strict| answers(&strict, &query)),
                "a response was dropped"
            );
            continue;
        };
        assert!(packet.starts_with(&[0, 7]) && !is_truncated(packet));
        assert!(message.answers.len() <= u16::from_be_bytes([packet[6], packet[7]]).into());
        if let Some(strict) = strict {
            assert_eq!(needed(&message.answers), needed(&strict.answers));
            assert_eq!(needed(&message.authorities), needed(&strict.authorities));
        }
    }
}

fn answers(response: &Message, query: &Message) -> bool {
    response.metadata.message_type == MessageType::Response
        && response.metadata.id == query.metadata.id
        && !response.metadata.truncation
        && response.queries == query.queries
}

/// The records of the types that a lookup needs, each with its TTL, which `Record` does not compare.
fn needed(records: &[Record]) -> Vec<(&Record, u32)> {
    let is_needed = |record: &&Record| {
        matches!(record.data, RData::NAPTR(_) | RData::CNAME(_) | RData::NS(_) | RData::SOA(_))
    };
    records.iter().filter(is_needed).map(|record| (record, record.ttl)).collect()
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::Index};

    use super::*;
    use crate::invariants::tests::seeded;

    /// Flags, counts and one NAPTR record.
    const SOUND: &[u8] =
        b"\x81\x80\0\x01\0\0\0\0\xc0\x0c\0\x23\0\x01\0\0\0\x3c\0\x0c\0\x01\0\x01\x01U\x01a\x01!\xc0\x0c";

    #[test]
    fn the_undamaged_packet_has_its_record() {
        let question = &query().to_vec().unwrap()[12..];
        let packet = [&[0, 7], &SOUND[..2], &[0, 1], &SOUND[2..8], question, &SOUND[8..]].concat();
        assert_eq!(Response::read(&packet, &query()).unwrap().unwrap().message.answers.len(), 1);
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn damaged_responses(changes in vec(any::<(Index, u8)>(), 1..4), cut in 0..8usize) {
            let mut packet = SOUND.to_vec();
            changes.iter().for_each(|(at, byte)| *at.get_mut(&mut packet) = *byte);
            response(&packet[..packet.len() - cut]);
        }
    }
}
