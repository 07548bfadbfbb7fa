//! `Content-Length`, by which the mbox dialects mboxcl and mboxcl2 say where a body ends. Other
//! dialects keep the field as the sender wrote it, so it is believed only where it proves right.

use std::{fs::File, os::unix::fs::FileExt};

use super::{
    input::Input,
    separator::{self, SAMPLE_LEN, Shape},
};

/// How far we look ahead in a stream, all of which is then in memory. A plain file has no limit.
const MAX_LOOK_AHEAD: usize = 8 << 20;
/// How often in one file a length may prove wrong when it is counted without CRs. Each such count
/// reads up to [`MAX_LOOK_AHEAD`] bytes, so a file full of false lengths would take very long.
const MAX_FAILED_RECOUNTS: usize = 32;

/// The length that a field states, if it is a `Content-Length`.
pub fn stated(name: &[u8], value: &[u8]) -> Option<u64> {
    if !name.eq_ignore_ascii_case(b"Content-Length") {
        return None;
    }
    str::from_utf8(value).ok()?.trim().parse().ok()
}

/// A body that is being read, and whose header states its length.
pub struct Body {
    /// Its position in the input.
    pub start: u64,
    pub stated_len: u64,
    /// Whether the empty line before it ends in CRLF.
    pub has_crlf: bool,
}

impl Body {
    /// The position of its end, if the stated length is right and leads further than the `lines` that
    /// have been read. `file` is the file that holds the input's bytes as they are, if there is one.
    /// `failed_recounts` is kept for the whole file.
    pub fn end_ahead(
        &self,
        lines: u64,
        input: &mut Input<'_>,
        file: Option<&File>,
        first: Shape,
        failed_recounts: &mut usize,
    ) -> Option<u64> {
        let end = self.start.checked_add(self.stated_len)?;
        if end > input.position() && is_end(end, input, file, first) {
            return Some(end);
        }
        // At most two line ends part a body from the next separator.
        let has_just_ended = input.position().checked_sub(end).is_some_and(|past| past <= 4);
        if has_just_ended || !self.has_crlf || *failed_recounts >= MAX_FAILED_RECOUNTS {
            return None;
        }
        // The length may be from before the file's line ends were converted, and so count no CR.
        let left = end.checked_add(lines)?.checked_sub(input.position())?;
        let end = input.position() + len_with_crs(usize::try_from(left).ok()?, input)?;
        if end <= input.position() {
            return None;
        }
        let is_right = is_end(end, input, file, first);
        *failed_recounts += usize::from(!is_right);
        is_right.then_some(end)
    }
}

/// The length of the next lines, which are `len` bytes long without their CRs.
fn len_with_crs(len: usize, input: &mut Input<'_>) -> Option<u64> {
    if len > MAX_LOOK_AHEAD {
        return None;
    }
    let ahead = input.peek(MAX_LOOK_AHEAD.min(2 * len));
    let mut end = len;
    for cr in memchr::memchr_iter(b'\r', ahead) {
        if cr >= end {
            break;
        }
        end += 1;
    }
    Some(end as u64)
}

/// Whether a separator or the end of the input follows at the position `body_end`.
fn is_end(body_end: u64, input: &mut Input<'_>, file: Option<&File>, first: Shape) -> bool {
    let Some(sample) = sample_at(body_end, input, file) else {
        return false;
    };
    let next = sample.trim_ascii_start();
    let is_at_end = next.is_empty() && sample.len() < SAMPLE_LEN;
    is_at_end || separator::begins(next, first, true)
}

/// The bytes at a later position, unless that is past the end or out of reach.
fn sample_at(position: u64, input: &mut Input<'_>, file: Option<&File>) -> Option<Vec<u8>> {
    if let Some(file) = file
        && let Ok(metadata) = file.metadata()
        && metadata.is_file()
    {
        let left = metadata.len().checked_sub(position)?;
        let mut sample = vec![0; left.min(SAMPLE_LEN as u64) as usize];
        file.read_exact_at(&mut sample, position).ok()?;
        return Some(sample);
    }
    let distance = usize::try_from(position.checked_sub(input.position())?).ok()?;
    if distance > MAX_LOOK_AHEAD {
        return None;
    }
    let ahead = input.peek(distance + SAMPLE_LEN).get(distance..)?;
    Some(ahead[..ahead.len().min(SAMPLE_LEN)].to_vec())
}
