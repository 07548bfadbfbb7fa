//! A buffered reader that can look ahead without consuming anything.

use std::io::{self, BufRead, ErrorKind, Read};

/// The buffer's size until a longer look ahead is asked for.
const BUFFER_LEN: usize = 16 * 1024;

pub struct Input<'a> {
    reader: Box<dyn Read + 'a>,
    /// The bytes from `start` to `end` are read and not yet consumed.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    position: u64,
    /// Whether the reader has ended or failed. It is not asked again.
    has_ended: bool,
    /// Why the reader failed. This waits until the bytes before it are consumed, so that a file that
    /// is cut short gives all the messages that it still has.
    error: Option<io::Error>,
}

impl<'a> Input<'a> {
    pub fn new(reader: impl Read + 'a) -> Self {
        Self {
            reader: Box::new(reader),
            buffer: vec![0; BUFFER_LEN],
            start: 0,
            end: 0,
            position: 0,
            has_ended: false,
            error: None,
        }
    }

    /// How many bytes have been consumed.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The next bytes: at least `len` of them, unless the input ends or fails before.
    pub fn peek(&mut self, len: usize) -> &[u8] {
        while self.end - self.start < len && !self.has_ended {
            self.make_room();
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.has_ended = true,
                Ok(read) => self.end += read,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => (self.has_ended, self.error) = (true, Some(error)),
            }
        }
        &self.buffer[self.start..self.end]
    }

    /// Leaves free space after `end`. Bytes move to the front only when as many have been consumed,
    /// so that moving them takes linear time in all.
    fn make_room(&mut self) {
        let unread = self.end - self.start;
        if self.start >= unread {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, unread);
        } else if self.end == self.buffer.len() {
            self.buffer.resize(self.end + BUFFER_LEN, 0);
        }
    }

    /// Consumes `len` bytes, or all that are left.
    pub fn skip(&mut self, len: u64) -> io::Result<()> {
        io::copy(&mut self.take(len), &mut io::sink()).map(drop)
    }

    /// The error that ended the input, if one has, although bytes before it are still unread.
    pub fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }
}

impl BufRead for Input<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.peek(1).is_empty()
            && let Some(error) = self.take_error()
        {
            return Err(error);
        }
        Ok(&self.buffer[self.start..self.end])
    }

    fn consume(&mut self, len: usize) {
        self.start += len;
        self.position += len as u64;
    }
}

impl Read for Input<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(into)?;
        self.consume(len);
        Ok(len)
    }
}
