//! An SMTP client.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::{IpAddr, SocketAddr, TcpStream},
};

use socket2::{Domain, Socket, Type};

use crate::{mail::Mail, process::PATIENCE};

pub struct Smtp(BufReader<TcpStream>);

/// The last reply of a transaction, and the recipients that were told 452.
pub struct Sent {
    pub reply: String,
    pub deferred: Vec<String>,
}

impl Smtp {
    /// `from` is an address of the loopback interface, on which the server listens too.
    pub fn connect(from: IpAddr, port: u16) -> io::Result<Self> {
        let server = if from.is_ipv4() { "127.0.0.1" } else { "::1" }.parse().unwrap();
        let server = SocketAddr::new(server, port);
        let socket = Socket::new(Domain::for_address(server), Type::STREAM, None)?;
        socket.bind(&SocketAddr::new(from, 0).into())?;
        socket.connect(&server.into())?;
        socket.set_read_timeout(Some(PATIENCE))?;
        socket.set_tcp_nodelay(true)?;
        let mut smtp = Self(BufReader::new(socket.into()));
        smtp.reply()?;
        smtp.command("EHLO client.example.com")?;
        Ok(smtp)
    }

    fn reply(&mut self) -> io::Result<String> {
        let mut lines = Vec::new();
        loop {
            let mut line = String::new();
            if self.0.read_line(&mut line)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            assert!(line.len() <= 512 && line.ends_with("\r\n"), "a malformed reply: {line:?}");
            lines.push(line.trim_end().to_owned());
            if line.as_bytes()[3] != b'-' {
                return Ok(lines.join("\n"));
            }
        }
    }

    pub fn command(&mut self, command: &str) -> io::Result<String> {
        self.0.get_mut().write_all(format!("{command}\r\n").as_bytes())?;
        self.reply()
    }

    pub fn send(&mut self, mail: &Mail) -> io::Result<Sent> {
        let mut deferred = Vec::new();
        let mut reply = self.command(&format!("MAIL FROM:<{}>", mail.from))?;
        for to in &mail.to {
            if reply.starts_with('2') {
                match self.command(&format!("RCPT TO:<{to}>"))? {
                    answer if answer.starts_with("452 4.5.3 ") => deferred.push(to.clone()),
                    answer => reply = answer,
                }
            }
        }
        if reply.starts_with('2') {
            reply = self.command(if mail.is_abandoned { "RSET" } else { "DATA" })?;
        }
        if reply.starts_with("354") {
            self.0.get_mut().write_all(&on_the_wire(&mail.bytes()))?;
            reply = self.reply()?;
        }
        Ok(Sent { reply, deferred })
    }
}

fn on_the_wire(message: &[u8]) -> Vec<u8> {
    let mut data = Vec::with_capacity(message.len() + message.len() / 16);
    for line in message.strip_suffix(b"\n").unwrap_or(message).split(|&byte| byte == b'\n') {
        data.extend(line.first().filter(|&&byte| byte == b'.'));
        data.extend(line);
        data.extend(b"\r\n");
    }
    data.extend(b".\r\n");
    data
}
