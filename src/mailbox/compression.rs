//! Compressed files, known by their first bytes and read as streams.

use std::io::{self, BufRead, ErrorKind, Read};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder, errors::FrameDecoderError};

use super::input::Input;

/// The most text that an xz or zstd decoder may keep to refer back to. `xz -9` needs 64 MiB, and
/// `zstd --ultra -22` all of this. gzip and bzip2 never need more than 4 MiB.
const MAX_WINDOW_MIB: u32 = 128;

/// Enough bytes to tell each kind.
const MAGIC_LEN: usize = 10;

#[derive(Clone, Copy, Debug)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    pub fn of(input: &mut Input<'_>) -> Option<Self> {
        match input.peek(MAGIC_LEN) {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The level is followed by the mark of a block, or by that of the stream's end.
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', b'&', ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Self::Zstd),
            start if skippable_frame_len(start).is_some() => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// The content of all the file's streams, one after another.
    pub fn undo<'a>(self, input: Input<'a>) -> Input<'a> {
        let decoder: Box<dyn Read + 'a> = match self {
            Self::Gzip => Box::new(MultiGzDecoder::new(input)),
            Self::Bzip2 => Box::new(MultiBzDecoder::new(input)),
            // This limit is in KiB, and includes the decoder's own tables.
            Self::Xz => Box::new(XzReader::new_mem_limit(input, true, (MAX_WINDOW_MIB + 1) * 1024)),
            Self::Zstd => Box::new(ZstdFrames::new(input)),
        };
        Input::new(Explained { decoder, compression: self })
    }
}

/// A decoder whose errors say what is wrong with the file.
struct Explained<'a> {
    decoder: Box<dyn Read + 'a>,
    compression: Compression,
}

impl Read for Explained<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let name = self.compression.name();
        self.decoder.read(into).map_err(|error| match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            ErrorKind::OutOfMemory => io::Error::other(format!(
                "its {name} data needs more than {MAX_WINDOW_MIB} MiB of memory: unpack it with `{name} -d`"
            )),
            ErrorKind::UnexpectedEof => io::Error::other(format!("its {name} data is cut short")),
            _ => io::Error::other(format!("its {name} data is damaged: {error}")),
        })
    }
}

/// All the frames of a zstd file. ruzstd's own reader stops after the first, and checks no checksum.
struct ZstdFrames<'a> {
    input: Input<'a>,
    frame: FrameDecoder,
    is_in_frame: bool,
}

impl<'a> ZstdFrames<'a> {
    fn new(input: Input<'a>) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(u64::from(MAX_WINDOW_MIB) << 20);
        Self { input, frame, is_in_frame: false }
    }

    /// Reads the header of the next frame that holds data, and says whether there is one.
    fn begin_frame(&mut self) -> io::Result<bool> {
        while let Some(len) = skippable_frame_len(self.input.peek(MAGIC_LEN)) {
            let end = self.input.position() + len;
            self.input.skip(len)?;
            if self.input.position() < end {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        }
        if self.input.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.frame.reset(&mut self.input).map_err(|error| self.explain(error))?;
        Ok(true)
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.is_in_frame = false;
        match self.frame.get_checksum_from_data() {
            Some(stated) if Some(stated) != self.frame.get_calculated_checksum() => {
                Err(io::Error::other("the checksum is wrong"))
            }
            _ => Ok(()),
        }
    }

    fn explain(&mut self, error: FrameDecoderError) -> io::Error {
        match error {
            FrameDecoderError::WindowSizeTooBig { .. } => ErrorKind::OutOfMemory.into(),
            _ if self.input.peek(1).is_empty() => ErrorKind::UnexpectedEof.into(),
            error => io::Error::other(error.to_string()),
        }
    }
}

impl Read for ZstdFrames<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                self.is_in_frame = self.begin_frame()?;
                if !self.is_in_frame {
                    return Ok(0);
                }
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(into);
            } else if self.frame.is_finished() {
                self.end_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                let decoded = self.frame.decode_blocks(&mut self.input, one_block);
                decoded.map_err(|error| self.explain(error))?;
            }
        }
    }
}

/// The length of the skippable frame (RFC 8878 section 3.1.2) that begins here. pzstd writes them.
fn skippable_frame_len(start: &[u8]) -> Option<u64> {
    match *start {
        [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, ..] => {
            Some(8 + u64::from(u32::from_le_bytes([a, b, c, d])))
        }
        _ => None,
    }
}
