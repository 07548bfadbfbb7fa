//! What must hold for any bytes from an MTA.

use std::{
    path::Path,
    sync::{Arc, LazyLock},
};

use tokio::{
    runtime::{Builder, Runtime},
    sync::watch,
};

use crate::{
    config::Config,
    lookup::dns::Dns,
    milter::{
        Shared,
        session::{Next, Session},
        wire::{Packets, Replies},
    },
    telemetry::log::Logger,
};

/// Every part of a message is looked at, no name is looked up, and no rule defers mail.
const CONFIG: &str = r#"
    milter = { mixed_recipients = "split", host_id = "mx" }
    dns = { max_lookups = 0, servers = "127.0.0.1:9" }
    classify.enabled = true
    rule = [
        { keywords = "a", recipients = "a@", action = "reject" },
        { senders = "<>", action = "quarantine" },
        { keywords = "*", subject_prefix = "[Ad] " },
    ]
"#;
/// Protocol version 6, with every action and option on offer.
const OFFER: &[u8] = b"O\0\0\0\x06\0\0\x01\xff\0\x1f\xff\xff";

static MILTER: LazyLock<(Runtime, Shared)> = LazyLock::new(|| {
    let config = Config::parse(Path::new(""), CONFIG.to_owned()).unwrap();
    let logger = Logger::start(config.log).unwrap();
    let shared = Shared { config: watch::channel(Arc::new(config)).1, dns: Dns::new(1, 1), logger };
    (Builder::new_current_thread().enable_all().build().unwrap(), shared)
});

/// The replies to these bytes, when they arrive `step` at a time.
fn replies_to(bytes: &[u8], step: usize) -> Vec<u8> {
    let (runtime, shared) = &*MILTER;
    let (mut packets, mut replies) = (Packets::default(), Replies::default());
    let mut session = Session::new(shared.clone());
    let mut sent: Vec<u8> = Vec::new();
    'connection: for part in bytes.chunks(step) {
        packets.add(part);
        loop {
            let next = match packets.take_next() {
                Ok(Some(packet)) => session.handle(packet, &mut replies),
                Ok(None) => break,
                Err(fault) => Err(fault),
            };
            sent.extend(replies.take());
            assert!(!session.has_failed(), "a packet caused a panic");
            match next {
                Ok(Next::Read) => {}
                Ok(Next::Judge) => sent.extend(runtime.block_on(verdict(&mut session))),
                Ok(Next::Close) | Err(_) => break 'connection,
            }
        }
    }
    sent
}

/// The replies to the end of a message. The session turns a panic into a local error, so that
/// reply is right only for a message that was never begun.
async fn verdict(session: &mut Session) -> Vec<u8> {
    let (was_begun, mut replies) = (session.is_in_message(), Replies::default());
    session.judge(&mut replies).await;
    let replies: Vec<u8> = replies.take();
    let is_local_error = replies.get(4..).is_some_and(|packet| packet.starts_with(b"y451 "));
    assert_eq!(is_local_error, !was_begun, "{}", replies.escape_ascii());
    replies
}

/// The input's lines as packets, after an offer.
fn framed(input: &[u8]) -> Vec<u8> {
    let packets = [OFFER].into_iter().chain(input.split(|&byte| byte == b'\n'));
    packets.flat_map(|it| [&(it.len() as u32).to_be_bytes(), it].concat()).collect()
}

/// Nothing panics, the replies are whole packets, a refusal is one line, and none depends on how
/// the bytes arrive.
/// The input is sent as it is, and again with a length before each line.
pub fn conversation(input: &[u8]) {
    for bytes in [input, &framed(input)] {
        let replies = replies_to(bytes, usize::MAX);
        assert_eq!(replies, replies_to(bytes, 1 + input.len() % 7));
        let mut packets = Packets::default();
        packets.add(&replies);
        let mut len: usize = 0;
        while let Some(packet) = packets.take_next().unwrap() {
            len += 5 + packet.payload.len();
            assert!(packet.kind != b'y' || !packet.payload.contains(&b'\r'));
        }
        assert_eq!(len, replies.len());
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::select};

    use super::*;
    use crate::invariants::tests::seeded;

    const PACKETS: [&str; 10] = [
        "M<b@example.com>\0",
        "R<a@example.org>\0",
        "LSolicitation\0a\0",
        "E",
        "M<>\0",
        "R<b@example.org>\0",
        "LSubject\0x\0",
        "DM{client_addr}\x00192.0.2.7\0",
        "LFrom",
        "A",
    ];

    #[test]
    fn a_whole_message_is_judged() {
        let replies = replies_to(&framed(PACKETS[..4].join("\n").as_bytes()), 3);
        assert!(String::from_utf8_lossy(&replies).contains("550 5.7.1 SOLICIT=a"));
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn packets_in_any_order(packets in vec(select(&PACKETS[..]), 0..16)) {
            conversation(packets.join("\n").as_bytes());
        }
    }
}
