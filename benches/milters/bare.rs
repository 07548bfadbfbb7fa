//! About the least that a milter can cost an MTA: it takes the header, waits for nothing, changes
//! nothing, and answers only the end of a message. It serves one connection at a time.

use std::{
    io::{self, Read, Write},
    net::{TcpListener, TcpStream},
    thread,
};

use indymilter::ProtoOpts;
use socket2::SockRef;

const WANTED: ProtoOpts = ProtoOpts::NO_CONNECT
    .union(ProtoOpts::NO_HELO)
    .union(ProtoOpts::NO_MAIL)
    .union(ProtoOpts::NO_RCPT)
    .union(ProtoOpts::NO_DATA)
    .union(ProtoOpts::NO_EOH)
    .union(ProtoOpts::NO_BODY)
    .union(ProtoOpts::NOREPLY_HEADER);

/// Gives its socket, as an MTA names it.
pub fn start() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let socket = format!("inet:{}", listener.local_addr().unwrap());
    thread::spawn(move || listener.incoming().for_each(|stream| _ = stream.and_then(converse)));
    socket
}

fn converse(stream: TcpStream) -> io::Result<()> {
    let (mut input, mut output) = (io::BufReader::new(&stream), &stream);
    let (mut len, mut packet) = ([0; 4], Vec::new());
    loop {
        if input.buffer().is_empty() {
            SockRef::from(&stream).set_tcp_quickack(true)?;
        }
        input.read_exact(&mut len)?;
        packet.resize(u32::from_be_bytes(len) as usize, 0);
        input.read_exact(&mut packet)?;
        match packet[0] {
            b'O' => {
                let version_and_no_actions = b"\0\0\0\x0dO\0\0\0\x06\0\0\0\0";
                output.write_all(
                    &[&version_and_no_actions[..], &WANTED.bits().to_be_bytes()].concat(),
                )?;
            }
            b'E' => output.write_all(b"\0\0\0\x01c")?,
            _ => {}
        }
    }
}
