//! Takes a server's response through hickory unread, as the data of one record in a wrapper.
//!
//! Left to itself, hickory drops a response that has an odd NAPTR flag or no question, and then
//! waits as if the server were silent. Its pool also reduces every negative answer and failure to
//! an error value, without the AD bit or the Extended DNS Errors. A wrapper looks like a plain
//! positive answer, so the response comes out of the pool as the server sent it.

use hickory_resolver::proto::{
    op::{DnsResponse, Header, Message, OpCode, Query},
    rr::{Name, RData, Record, rdata::NULL},
    serialize::binary::BinDecodable,
};

/// A wrapper with the packet's id and truncation bit, by which hickory finds the query and falls
/// back to TCP. Gives `None` if the packet is too short for a header.
pub fn wrap(packet: &[u8], question: &Query) -> Option<Vec<u8>> {
    let header = Header::from_bytes(packet).ok()?;
    let mut wrapper = Message::response(header.metadata.id, OpCode::Query);
    wrapper.metadata.truncation = header.metadata.truncation;
    wrapper.add_query(question.clone());
    wrapper.add_answer(Record::from_rdata(Name::root(), 0, RData::NULL(NULL::new())));

    // The bytes end with the record's length, which is zero so far. The packet is added by hand,
    // because the largest one makes the wrapper longer than hickory would encode.
    let mut bytes: Vec<u8> = wrapper.to_vec().ok()?;
    bytes.truncate(bytes.len() - size_of::<u16>());
    bytes.extend(u16::try_from(packet.len()).ok()?.to_be_bytes());
    bytes.extend(packet);
    Some(bytes)
}

/// The packet in a wrapper.
pub fn contents(wrapper: &DnsResponse) -> Option<&[u8]> {
    match &wrapper.answers.first()?.data {
        RData::NULL(data) => Some(&data.anything),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_and_the_longest_packet_come_out_unchanged() {
        for len in [12, 65_535] {
            let mut packet: Vec<u8> = vec![0xff; len];
            packet[..4].copy_from_slice(&[0, 7, 0x81, 5]);
            let wrapper = DnsResponse::from_buffer(wrap(&packet, &Query::new()).unwrap()).unwrap();
            assert_eq!((wrapper.metadata.id, contents(&wrapper)), (7, Some(&packet[..])));
        }
    }
}
