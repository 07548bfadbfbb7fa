//! `Content-Length`, by which the mbox dialects mboxcl and mboxcl2 say where a body ends. Other
//! dialects keep the field as the sender wrote it, so it is believed only where it proves right.

use std::{fs::File, os::unix::fs::FileExt};

use super::{
    input::Input,
    separator::{self, SAMPLE_LEN, Shape},
};

/// How far we look ahead in a stream, all of which is then in memory. A plain file has no limit.
const MAX_LOOK_AHEAD: usize = 8 << 20;

/// The length that a field states, if it is a `Content-Length`.
pub fn stated(name: &[u8], value: &[u8]) -> Option<u64> {
    if !name.eq_ignore_ascii_case(b"Content-Length") {
        return None;
    }
    str::from_utf8(value).ok()?.trim().parse().ok()
}

/// Whether a separator or the end of the input follows at the position `body_end`. `file` is the file
/// that holds the input's bytes as they are, if there is one.
pub fn is_right(body_end: u64, input: &mut Input<'_>, file: Option<&File>, first: Shape) -> bool {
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
