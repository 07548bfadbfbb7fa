//! The MTA's side of the milter protocol, as Postfix speaks it. It shares no code with the product.

use std::{
    io::{self, BufReader, Read, Write},
    net::TcpStream,
    os::unix::net::UnixStream,
};

use crate::{
    mail::{Client, Fate, Mail, Outcome, fields, name_and_value},
    process::PATIENCE,
};

pub const ALL_OPTIONS: u32 = 0x1f_ffff;
const LEADING_SPACE: u32 = 0x10_0000;
/// For each command, the options by which a milter declines it, and declines to answer it.
const STEPS: [(u8, u32, u32); 8] = [
    (b'C', 0x1, 0x1000),
    (b'H', 0x2, 0x2000),
    (b'M', 0x4, 0x4000),
    (b'R', 0x8, 0x8000),
    (b'T', 0x200, 0x1_0000),
    (b'L', 0x20, 0x80),
    (b'N', 0x40, 0x4_0000),
    (b'B', 0x10, 0x8_0000),
];

pub trait Stream: Read + Write + Send {}
impl<T: Read + Write + Send> Stream for T {}

pub struct Milter {
    stream: BufReader<Box<dyn Stream>>,
    /// As in Postfix, packets wait here until a reply is needed.
    unsent: Vec<u8>,
    client: Client,
    pub options: u32,
    pub round_trips: usize,
}

pub fn packet(kind: u8, payload: &[u8]) -> Vec<u8> {
    [&(payload.len() as u32 + 1).to_be_bytes()[..], &[kind], payload].concat()
}

fn strings(strings: &[&str]) -> Vec<u8> {
    strings.iter().flat_map(|text| text.bytes().chain([0])).collect()
}

impl Milter {
    /// Connected, but nothing said. `socket` is `inet:IP:PORT` or `unix:PATH`.
    pub fn open(socket: &str) -> io::Result<Self> {
        let stream: Box<dyn Stream> = match socket.split_once(':').unwrap() {
            ("unix", path) => {
                let stream = UnixStream::connect(path)?;
                stream.set_read_timeout(Some(PATIENCE))?;
                Box::new(stream)
            }
            (_, address) => {
                let stream = TcpStream::connect(address)?;
                stream.set_read_timeout(Some(PATIENCE))?;
                stream.set_nodelay(true)?;
                Box::new(stream)
            }
        };
        let client = Client::default();
        Ok(Self {
            stream: BufReader::new(stream),
            unsent: Vec::new(),
            client,
            options: 0,
            round_trips: 0,
        })
    }

    pub fn connect(socket: &str) -> Self {
        Self::connect_as(socket, &Client::default()).unwrap()
    }

    pub fn connect_as(socket: &str, client: &Client) -> io::Result<Self> {
        let mut milter = Self::open(socket)?;
        milter.client = client.clone();
        milter.negotiate(6, 0x1ff, ALL_OPTIONS)?;
        milter.macros(b'C', &["j", "mx.example.net", "{daemon_name}", "smtpd"]);
        let address = milter.client_address();
        milter.step(
            b'C',
            &[&b"client.example.com\0"[..], b"4\x9c\x40", &strings(&[&address])].concat(),
        )?;
        milter.step(b'H', b"client.example.com\0")?;
        Ok(milter)
    }

    pub fn negotiate(&mut self, version: u32, actions: u32, options: u32) -> io::Result<()> {
        self.write(&packet(b'O', &[version, actions, options].map(u32::to_be_bytes).concat()));
        let (kind, payload) = self.read()?;
        self.options = u32::from_be_bytes(payload[8..12].try_into().unwrap());
        assert_eq!((kind, self.options & !options), (b'O', 0), "asked for what was not offered");
        Ok(())
    }

    fn client_address(&self) -> String {
        self.client.address.map_or("127.0.0.1".to_owned(), |address| address.to_string())
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.unsent.extend(bytes);
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.stream.get_mut().write_all(&std::mem::take(&mut self.unsent))
    }

    pub fn read(&mut self) -> io::Result<(u8, Vec<u8>)> {
        self.round_trips += usize::from(!self.unsent.is_empty());
        self.flush()?;
        let mut head = [0; 5];
        self.stream.read_exact(&mut head)?;
        let mut payload = vec![0; u32::from_be_bytes(head[..4].try_into().unwrap()) as usize - 1];
        self.stream.read_exact(&mut payload)?;
        Ok((head[4], payload))
    }

    /// Waits until the milter closes the connection. False if it answers or stays silent instead.
    pub fn is_closed(&mut self) -> bool {
        self.read().is_err_and(|error| error.kind() != io::ErrorKind::WouldBlock)
    }

    fn macros(&mut self, stage: u8, pairs: &[&str]) {
        self.write(&packet(b'D', &[&[stage], &strings(pairs)[..]].concat()));
    }

    /// Sends a command unless it was declined, and gives the text of a refusal.
    pub fn step(&mut self, kind: u8, payload: &[u8]) -> io::Result<Option<String>> {
        let (_, declined, unanswered) = STEPS.into_iter().find(|step| step.0 == kind).unwrap();
        if self.options & declined == 0 {
            self.write(&packet(kind, payload));
        }
        if self.options & (declined | unanswered) != 0 {
            return Ok(None);
        }
        Ok(match self.read()? {
            (b'c' | b's', _) => None,
            (b'y', reply) => Some(reply_text(&reply)),
            (other, _) => panic!("{:?} in reply to {:?}", other as char, kind as char),
        })
    }

    /// The envelope. Gives the recipients that were deferred.
    pub fn begin(&mut self, mail: &Mail) -> io::Result<Vec<String>> {
        let (address, login) =
            (self.client_address(), self.client.login.clone().unwrap_or_default());
        let port = if self.client.address.is_some() { "40000" } else { "0" };
        self.macros(
            b'M',
            &["i", "", "{client_addr}", &address, "{client_port}", port, "{auth_authen}", &login],
        );
        assert_eq!(self.step(b'M', &strings(&[&format!("<{}>", mail.from)]))?, None);
        let mut deferred = Vec::new();
        for to in &mail.to {
            self.macros(b'R', &["{rcpt_addr}", to]);
            if let Some(reply) = self.step(b'R', &strings(&[&format!("<{to}>")]))? {
                assert!(reply.starts_with("452 4.5.3 "), "{reply}");
                deferred.push(to.clone());
            }
        }
        Ok(deferred)
    }

    pub fn header(&mut self, field: &[u8]) -> io::Result<()> {
        let (name, value) = name_and_value(field);
        let space: &[u8] = if self.options & LEADING_SPACE != 0 { b" " } else { b"" };
        self.macros(b'L', &["i", "4XyZ1"]);
        self.step(b'L', &[name, b"\0", space, value, b"\0"].concat()).map(drop)
    }

    /// Sends the content, and carries out the replies.
    pub fn finish(&mut self, mail: &Mail) -> io::Result<Fate> {
        let mut fields = fields(&mail.header);
        self.step(b'T', b"")?;
        fields.iter().try_for_each(|field| self.header(field))?;
        self.step(b'N', b"")?;
        mail.body.chunks(65_535).try_for_each(|chunk| self.step(b'B', chunk).map(drop))?;
        self.macros(b'E', &["i", "4XyZ1"]);
        self.write(&packet(b'E', b""));
        let mut is_held = false;
        let fate = loop {
            match self.read()? {
                (kind @ (b'i' | b'm'), payload) => edit(&mut fields, kind, &payload),
                (b'q', _) => is_held = true,
                (b'c' | b'a', _) if is_held => break Fate::Held(fields.concat()),
                (b'c' | b'a', _) => break Fate::Delivered(fields.concat()),
                (b'd', _) => break Fate::Discarded,
                (b'y', reply) => break Fate::Refused(reply_text(&reply)),
                (other, _) => panic!("{:?} at the end of a message", other as char),
            }
        };
        self.write(&packet(b'A', b""));
        Ok(fate)
    }

    pub fn send(&mut self, mail: &Mail) -> io::Result<Outcome> {
        let deferred = self.begin(mail)?;
        if mail.is_abandoned {
            self.write(&packet(b'A', b""));
            return Ok(Outcome { fate: Fate::Abandoned, deferred });
        }
        Ok(Outcome { fate: self.finish(mail)?, deferred })
    }

    /// The header of a message that must be delivered.
    pub fn deliver(&mut self, mail: &Mail) -> String {
        self.send(mail).unwrap().fate.delivered()
    }

    pub fn quit(mut self) -> io::Result<()> {
        self.write(&packet(b'Q', b""));
        self.flush()
    }
}

fn reply_text(payload: &[u8]) -> String {
    let text = str::from_utf8(payload).unwrap().trim_end_matches('\0');
    assert!(!text.replace("%%", "").contains('%'), "a lone % in {text}");
    text.replace("%%", "%").replace("\r\n", "\n")
}

fn edit(fields: &mut Vec<Vec<u8>>, kind: u8, payload: &[u8]) {
    let index = u32::from_be_bytes(payload[..4].try_into().unwrap()) as usize;
    let mut parts = payload[4..].split(|&byte| byte == 0);
    let (name, value) = (parts.next().unwrap(), parts.next().unwrap());
    let field = [name, b": ", value, b"\n"].concat();
    if kind == b'i' {
        return fields.insert(index, field);
    }
    let mut places =
        (0..fields.len()).filter(|&at| name_and_value(&fields[at]).0.eq_ignore_ascii_case(name));
    let place = places.nth(index - 1).expect("a change to a field that is not there");
    fields.splice(place..=place, (!value.is_empty()).then_some(field));
}
