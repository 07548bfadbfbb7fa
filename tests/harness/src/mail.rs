//! A message to send, and what became of it.

use std::net::IpAddr;

/// An SMTP client that an MTA takes for a remote one.
pub const REMOTE: &str = "192.0.2.7";

#[derive(Clone, Debug)]
pub struct Client {
    /// None for local submission.
    pub address: Option<IpAddr>,
    pub login: Option<String>,
}

impl Default for Client {
    fn default() -> Self {
        Self { address: REMOTE.parse().ok(), login: None }
    }
}

#[derive(Clone, Debug)]
pub struct Mail {
    pub from: String,
    pub to: Vec<String>,
    /// With LF line ends, and without the empty line.
    pub header: Vec<u8>,
    pub body: Vec<u8>,
    /// The client sends RSET in place of DATA.
    pub is_abandoned: bool,
}

impl Mail {
    /// A header, or a whole message.
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let (header, body) = split(text.as_ref());
        Self {
            from: "news@example.com".to_owned(),
            to: vec!["ann@example.org".to_owned()],
            header,
            body,
            is_abandoned: false,
        }
    }

    pub fn labelled(keywords: &str) -> Self {
        Self::new(format!("Solicitation: {keywords}\n"))
    }

    pub fn bytes(&self) -> Vec<u8> {
        [&self.header[..], b"\n", &self.body].concat()
    }
}

/// Header and body.
pub fn split(message: &[u8]) -> (Vec<u8>, Vec<u8>) {
    match message.windows(2).position(|pair| pair == b"\n\n") {
        Some(at) => (message[..=at].to_vec(), message[at + 2..].to_vec()),
        None => (message.to_vec(), b"Body.\n".to_vec()),
    }
}

/// Each field of a header, with its continuation lines and line ends.
pub fn fields(header: &[u8]) -> Vec<Vec<u8>> {
    let mut fields: Vec<Vec<u8>> = Vec::new();
    for line in header.split_inclusive(|&byte| byte == b'\n') {
        match fields.last_mut() {
            Some(field) if matches!(line[0], b' ' | b'\t') => field.extend(line),
            _ => fields.push(line.to_vec()),
        }
    }
    fields
}

/// A field's name and value as an MTA gives them to a milter.
pub fn name_and_value(field: &[u8]) -> (&[u8], &[u8]) {
    let colon = field.iter().position(|&byte| byte == b':').unwrap();
    let value = &field[colon + 1..field.len() - 1];
    (field[..colon].trim_ascii(), value.strip_prefix(b" ").unwrap_or(value))
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fate {
    /// With the header as it was passed on, less the MTA's own `Received:`.
    Delivered(Vec<u8>),
    Held(Vec<u8>),
    /// With the reply, its lines joined by LF.
    Refused(String),
    Discarded,
    Abandoned,
}

impl Fate {
    pub fn delivered(&self) -> String {
        match self {
            Self::Delivered(header) => String::from_utf8_lossy(header).into_owned(),
            other => panic!("not delivered: {other:?}"),
        }
    }

    /// Bytes that are not UTF-8 are shown as `\xNN`.
    pub fn describe(&self) -> String {
        let text = |header: &[u8]| -> String {
            header
                .utf8_chunks()
                .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
                .collect()
        };
        match self {
            Self::Delivered(header) => format!("delivered\n{}", text(header)),
            Self::Held(header) => format!("held\n{}", text(header)),
            Self::Refused(reply) => format!("refused\n{reply}"),
            other => format!("{other:?}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub fate: Fate,
    /// The recipients that were told 452.
    pub deferred: Vec<String>,
}
