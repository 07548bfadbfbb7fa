//! One query to one server: UDP, and then TCP if the answer is too large.
//!
//! hickory encodes and decodes, but its client streams are not used. They wait out the whole
//! time-out at a closed port, at a REFUSED without a question, and at one odd record in a sound set.

use std::{
    io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
};

use hickory_resolver::proto::{
    op::{Header, Message, MessageType, Query, ResponseCode},
    rr::{Name, RData, Record, RecordType, rdata::NAPTR},
    serialize::binary::{BinDecodable, BinDecoder, DecodeError},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpStream, UdpSocket},
};

use super::DnsError;

/// Some servers send more than was offered.
const MAX_DATAGRAM_LEN: usize = 4096;

/// Waits without limit: the caller sets one.
pub async fn send(server: SocketAddr, query: &Message) -> Result<Message, DnsError> {
    let wire = query.to_vec().map_err(|_| DnsError::Unreachable)?;
    if let Some(response) =
        over_udp(server, query, &wire).await.map_err(|_| DnsError::Unreachable)?
    {
        return response;
    }
    let packet = over_tcp(server, &wire).await.map_err(|_| DnsError::Unreachable)?;
    match head_of(&packet, query) {
        Some((header, decoder)) if !header.metadata.truncation => records(&header, decoder),
        _ => Err(DnsError::Malformed),
    }
}

/// Gives nothing if the response is truncated. Each query has a new socket, and so a random port.
async fn over_udp(
    server: SocketAddr,
    query: &Message,
    wire: &[u8],
) -> io::Result<Option<Result<Message, DnsError>>> {
    let any: IpAddr =
        if server.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    let socket = UdpSocket::bind((any, 0)).await?;
    socket.connect(server).await?;
    socket.send(wire).await?;
    let mut packet = vec![0; MAX_DATAGRAM_LEN];
    loop {
        let len = socket.recv(&mut packet).await?;
        if let Some((header, decoder)) = head_of(&packet[..len], query) {
            let is_whole = !header.metadata.truncation && len < MAX_DATAGRAM_LEN;
            return Ok(is_whole.then(|| records(&header, decoder)));
        }
    }
}

async fn over_tcp(server: SocketAddr, wire: &[u8]) -> io::Result<Vec<u8>> {
    let mut stream = TcpStream::connect(server).await?;
    stream.write_all(&[&(wire.len() as u16).to_be_bytes(), wire].concat()).await?;
    let mut packet = vec![0; stream.read_u16().await?.into()];
    stream.read_exact(&mut packet).await?;
    Ok(packet)
}

/// Reads up to the records, if the packet is a response to this query (RFC 5452 section 9.1).
fn head_of<'a>(packet: &'a [u8], query: &Message) -> Option<(Header, BinDecoder<'a>)> {
    let mut decoder = BinDecoder::new(packet);
    let header = Header::read(&mut decoder).ok()?;
    let Header { metadata, counts } = &header;
    let has_our_question = match counts.queries {
        // Such a response says nothing about a name, so nothing false can be learnt from it.
        0 => {
            metadata.truncation
                || !matches!(metadata.response_code, ResponseCode::NoError | ResponseCode::NXDomain)
        }
        1 => query.queries == [Query::read(&mut decoder).ok()?],
        _ => false,
    };
    let is_ours = has_our_question
        && metadata.id == query.metadata.id
        && metadata.message_type == MessageType::Response;
    is_ours.then_some((header, decoder))
}

fn records(
    Header { metadata, counts }: &Header,
    mut decoder: BinDecoder<'_>,
) -> Result<Message, DnsError> {
    let mut section = |count: u16| -> Result<Vec<Record>, DnsError> {
        (0..count)
            .filter_map(|_| record(&mut decoder).transpose())
            .collect::<Result<_, _>>()
            .map_err(|_| DnsError::Malformed)
    };
    let mut response = Message::response(metadata.id, metadata.op_code);
    response.metadata = *metadata;
    response.answers = section(counts.answers)?;
    response.authorities = section(counts.authorities)?;
    Ok(response)
}

/// Types that we do not need are passed over unread, and so is a NAPTR record that is cut short.
fn record(decoder: &mut BinDecoder<'_>) -> Result<Option<Record>, DecodeError> {
    let at = |decoder: &BinDecoder<'_>| decoder.index() as u16;
    let start = at(decoder);
    let name = Name::read(decoder)?;
    let kind = RecordType::from(decoder.read_u16()?.unverified());
    let class = decoder.read_u16()?.unverified();
    let ttl = decoder.read_u32()?.unverified();
    let len = decoder.read_u16()?.unverified();
    let mut data = decoder.clone(at(decoder));
    decoder.read_slice(len.into())?;
    Ok(match kind {
        RecordType::CNAME | RecordType::NS | RecordType::SOA => {
            Some(Record::read(&mut decoder.clone(start))?)
        }
        RecordType::NAPTR => {
            naptr(&mut data).ok().filter(|_| data.index() == decoder.index()).map(|naptr| {
                let mut record = Record::from_rdata(name, ttl, RData::NAPTR(naptr));
                record.dns_class = class.into();
                record
            })
        }
        _ => None,
    })
}

/// RFC 3403 section 4.1, with any flags: hickory refuses the whole response for an odd one.
fn naptr(data: &mut BinDecoder<'_>) -> Result<NAPTR, DecodeError> {
    let (order, preference) = (data.read_u16()?.unverified(), data.read_u16()?.unverified());
    let mut text = || data.read_character_data().map(|text| Box::from(text.unverified()));
    let (flags, service, regexp) = (text()?, text()?, text()?);
    Ok(NAPTR::new(order, preference, flags, service, regexp, Name::read(data)?))
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::Index};

    use super::*;
    use crate::invariants::tests::seeded;

    /// A query, and a response to it with one record.
    fn exchange() -> (Message, Vec<u8>) {
        let name = Name::from_ascii("adv.example.com.").unwrap();
        let mut query = Message::query();
        query.metadata.id = 7;
        query.add_query(Query::query(name.clone(), RecordType::NAPTR));
        let naptr = NAPTR::new(1, 1, [b'U'].into(), [b'a'].into(), [b'!'].into(), name.clone());
        let mut response = query.clone().into_response();
        response.add_answer(Record::from_rdata(name, 60, RData::NAPTR(naptr)));
        (query, response.to_vec().unwrap())
    }

    #[test]
    fn only_a_response_to_our_question_counts() {
        let (query, packet) = exchange();
        let with = |at: usize, byte: u8| {
            let mut packet = packet.clone();
            packet[at] = byte;
            head_of(&packet, &query)
                .map(|(header, decoder)| records(&header, decoder).unwrap().answers.len())
        };
        let [other_case, other_name, other_id, no_response, no_question] =
            [with(13, b'A'), with(13, b'x'), with(1, 8), with(2, 0), with(5, 0)];
        assert_eq!(other_case, Some(1));
        assert_eq!([other_name, other_id, no_response, no_question], [None; 4]);
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn damage_never_adds_a_record_or_panics(changes in vec(any::<(Index, u8)>(), 1..4), cut in 0..8usize) {
            let (query, mut packet) = exchange();
            changes.iter().for_each(|(at, byte)| *at.get_mut(&mut packet) = *byte);
            if let Some((header, decoder)) = head_of(&packet[..packet.len() - cut], &query) {
                prop_assert!(records(&header, decoder).map_or(0, |response| response.answers.len()) <= 1);
            }
        }
    }
}
