//! Messages that an editor saved as UTF-16, or with CR alone at the end of each line.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::input::Input;
use crate::text::charset;

/// How many bytes tell the form: more than two lines of a sound header.
const SAMPLE_LEN: usize = 2048;

/// How a file differs from what an MTA would have written. The default is no difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Form {
    utf16: Option<&'static Encoding>,
    has_utf16_mark: bool,
    ends_lines_with_cr: bool,
}

impl Form {
    pub fn of(input: &mut Input<'_>) -> Self {
        let sample = input.peek(SAMPLE_LEN);
        let sample = &sample[..sample.len().min(SAMPLE_LEN)];
        let ends_lines_with_cr =
            !sample.contains(&b'\n') && memchr::memchr_iter(b'\r', sample).count() > 1;
        let has_utf16_mark = matches!(sample, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
        Self { utf16: charset::utf16_of(sample), has_utf16_mark, ends_lines_with_cr }
    }

    /// The text as an MTA would have written it: not in UTF-16, and with LF in every line end.
    pub fn undo(self, mut input: Input<'_>) -> Input<'_> {
        if self.utf16.is_some() {
            let mut decoder = DecodeReaderBytesBuilder::new();
            input = Input::new(decoder.encoding(self.utf16).build(input));
        }
        if self.ends_lines_with_cr { Input::new(SwappedLineEnds(input)) } else { input }
    }

    /// Puts text that came from [`Self::undo`] back into this form.
    pub fn redo(self, mut text: Vec<u8>) -> Vec<u8> {
        if self.ends_lines_with_cr {
            swap_line_ends(&mut text);
        }
        let Some(encoding) = self.utf16 else {
            return text;
        };
        let to_bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        let mark = self.has_utf16_mark.then_some(0xfeff).into_iter();
        mark.chain(String::from_utf8_lossy(&text).encode_utf16()).flat_map(to_bytes).collect()
    }
}

/// A reader that gives LF for CR, and CR for LF.
struct SwappedLineEnds<R>(R);

impl<R: Read> Read for SwappedLineEnds<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(into)?;
        swap_line_ends(&mut into[..len]);
        Ok(len)
    }
}

/// Exchanges CR and LF. Unlike a replacement, doing this again restores every byte.
fn swap_line_ends(text: &mut [u8]) {
    for byte in text {
        *byte = match *byte {
            b'\r' => b'\n',
            b'\n' => b'\r',
            other => other,
        };
    }
}
