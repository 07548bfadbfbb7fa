//! The SMTP server to which the MTAs relay, and which keeps what they send.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
};

use crate::{
    mail,
    process::{PATIENCE, wait_for},
};

#[derive(Debug)]
pub struct Delivery {
    pub to: Vec<String>,
    /// With LF line ends.
    pub header: Vec<u8>,
    pub body: Vec<u8>,
}

pub struct Sink {
    pub port: u16,
    deliveries: Arc<Mutex<Vec<Delivery>>>,
}

impl Sink {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let sink = Self { port: listener.local_addr().unwrap().port(), deliveries: Arc::default() };
        let deliveries = Arc::downgrade(&sink.deliveries);
        thread::spawn(move || {
            while let (Ok((stream, _)), Some(deliveries)) =
                (listener.accept(), deliveries.upgrade())
            {
                thread::spawn(move || receive(&stream, &deliveries));
            }
        });
        sink
    }

    pub fn is_empty(&self) -> bool {
        self.deliveries.lock().unwrap().is_empty()
    }

    pub fn take_all(&self) -> Vec<Delivery> {
        std::mem::take(&mut self.deliveries.lock().unwrap())
    }

    pub fn wait_for_one(&self) -> Delivery {
        wait_for("a delivery", || self.deliveries.lock().unwrap().pop())
    }
}

fn receive(mut stream: &TcpStream, deliveries: &Mutex<Vec<Delivery>>) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_nodelay(true)?;
    stream.write_all(b"220 sink.example ESMTP\r\n")?;
    let mut lines = BufReader::new(stream).split(b'\n');
    let mut to = Vec::new();
    while let Some(line) = lines.next().transpose()? {
        let line = String::from_utf8_lossy(&line);
        let reply = match line.get(..4).unwrap_or_default() {
            "EHLO" => "250-sink.example\r\n250 8BITMIME\r\n",
            "QUIT" => return stream.write_all(b"221 Bye\r\n"),
            "RCPT" => {
                to.extend(line.split(['<', '>']).nth(1).map(str::to_owned));
                "250 OK\r\n"
            }
            "DATA" => {
                stream.write_all(b"354 Go on\r\n")?;
                let mut message = Vec::new();
                while let Some(line) = lines.next().transpose()?.filter(|line| line != b".\r") {
                    let line = line.strip_suffix(b"\r").expect("a line that ends in LF alone");
                    message.extend(line.strip_prefix(b".").unwrap_or(line));
                    message.push(b'\n');
                }
                let (header, body) = mail::split(&message);
                deliveries.lock().unwrap().push(Delivery {
                    to: std::mem::take(&mut to),
                    header,
                    body,
                });
                "250 OK\r\n"
            }
            _ => "250 OK\r\n",
        };
        stream.write_all(reply.as_bytes())?;
    }
    Ok(())
}
