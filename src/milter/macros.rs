//! What the MTA says about a message in macros. The connect packet is not used, as indymilter cannot
//! read the form in which Sendmail sends an IPv6 address.

use std::{ffi::CStr, net::IpAddr};

use crate::message::{
    address::Address,
    envelope::{Envelope, parse_client},
};

/// The macros that we ask for with MAIL.
pub const AT_MAIL: &CStr = c"j i {client_addr} {client_port} {auth_authen} {mail_addr}";
/// The macros that we ask for with RCPT.
pub const AT_RCPT: &CStr = c"i {rcpt_addr}";
/// The macro that we ask for at the end of a message, as Postfix has a queue id only from DATA on.
pub const AT_END: &CStr = c"i";

#[derive(Default)]
struct Values {
    host: Option<String>,
    client: Option<IpAddr>,
    is_local: bool,
    is_authenticated: bool,
    queue_id: Option<String>,
    /// The MTA's own reading of the address in the MAIL or RCPT that follows.
    address: Option<Vec<u8>>,
}

/// The macros of a connection and, apart from them, those of its current message. None of the
/// latter may carry over to the next message.
#[derive(Default)]
pub struct Macros {
    connection: Values,
    message: Values,
}

impl Macros {
    /// Reads a packet of macros: a letter for the stage, and then names and values that each end in
    /// NUL. The packet may be empty.
    pub fn define(&mut self, payload: &[u8]) {
        let Some((&stage, pairs)) = payload.split_first() else {
            return;
        };
        // Postfix repeats the queue id before every header field.
        if stage == b'L' && self.message.queue_id.is_some() {
            return;
        }
        if stage == b'M' {
            self.end_message();
        }
        let values =
            if matches!(stage, b'C' | b'H') { &mut self.connection } else { &mut self.message };
        let mut words = pairs.split(|&byte| byte == 0);
        while let (Some(name), Some(value)) = (words.next(), words.next()) {
            let text = || String::from_utf8_lossy(value);
            match name.strip_prefix(b"{").and_then(|name| name.strip_suffix(b"}")).unwrap_or(name) {
                _ if value.is_empty() => {}
                b"j" => values.host = Some(text().into_owned()),
                b"i" => values.queue_id = Some(text().into_owned()),
                b"client_addr" => values.client = parse_client(&text()),
                // Postfix shows local submission as a client on port 0 of 127.0.0.1.
                b"client_port" => values.is_local = value == b"0",
                b"mail_addr" if stage == b'M' => values.address = Some(value.to_vec()),
                b"rcpt_addr" if stage == b'R' => values.address = Some(value.to_vec()),
                b"auth_authen" => values.is_authenticated = true,
                _ => {}
            }
        }
    }

    /// The MTA's reading of the address in the command at hand. It is given out only once.
    pub fn take_address(&mut self) -> Option<Vec<u8>> {
        self.message.address.take()
    }

    pub fn end_message(&mut self) {
        self.message = Values::default();
    }

    pub fn envelope(&self, sender: Address) -> Envelope {
        let Self { connection, message } = self;
        Envelope {
            sender: Some(sender),
            client: message.client.or(connection.client),
            authenticated: message.is_authenticated,
            is_local: message.is_local || connection.is_local,
        }
    }

    pub fn host(&self) -> Option<&str> {
        self.message.host.as_deref().or(self.connection.host.as_deref())
    }

    pub fn queue_id(&self) -> &str {
        self.message.queue_id.as_deref().unwrap_or("NOQUEUE")
    }
}
