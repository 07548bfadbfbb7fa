//! Copies one message with its header changed, and every other byte as it was.

use std::io::{self, Read, Write};

use super::{
    form::Form,
    header::{self, RawField},
    input::Input,
};
use crate::pipeline::Edits;

/// `plan` gets the header's fields and says what to change. The body is streamed.
pub fn copy(
    reader: impl Read,
    output: &mut impl Write,
    plan: impl FnOnce(&[RawField<'_>]) -> Edits,
) -> io::Result<()> {
    let mut input = Input::new(reader);
    let form = Form::of(&mut input)?;
    if form == Form::default() {
        return copy_bytes(input, output, plan);
    }
    let (mut original, mut text, mut edited) = (Vec::new(), Vec::new(), Vec::new());
    input.read_to_end(&mut original)?;
    form.undo(Input::new(&original[..])).read_to_end(&mut text)?;
    if form.redo(text.clone()) != original {
        output.write_all(&original)?;
        return Err(io::Error::other("it is damaged UTF-16, so it was passed on unchanged"));
    }
    copy_bytes(Input::new(&text[..]), &mut edited, plan)?;
    output.write_all(&form.redo(edited))
}

fn copy_bytes(
    mut input: Input<'_>,
    output: &mut impl Write,
    plan: impl FnOnce(&[RawField<'_>]) -> Edits,
) -> io::Result<()> {
    let mut preamble = header::read_byte_order_mark(&mut input)?.to_vec();
    let (mut line, mut raw_fields) = (Vec::new(), Vec::new());
    header::read_from_line(&mut input, &mut preamble, usize::MAX)?;
    while let Some(field) = RawField::read(&mut input, &mut line, usize::MAX)? {
        // An indented line on top would become part of the last field that we put above it.
        if raw_fields.is_empty() && field.name().is_empty() {
            preamble.extend(field.bytes);
        } else {
            raw_fields.push(field.bytes.to_vec());
        }
    }
    let fields: Vec<RawField<'_>> = raw_fields.iter().map(|bytes| RawField::of(bytes)).collect();
    let Edits { forged, subjects, inserted } =
        if fields.is_empty() { Edits::default() } else { plan(&fields) };

    let has_crlf = fields.first().is_some_and(|field| field.bytes.ends_with(b"\r\n"));
    let line_end: &[u8] = if has_crlf { b"\r\n" } else { b"\n" };
    let field_of = |name: &[u8], value: &[u8]| -> Vec<u8> {
        let lines: Vec<&[u8]> = value.split(|&byte| byte == b'\n').collect();
        [name, b": ", &lines.join(line_end), line_end].concat()
    };

    output.write_all(&preamble)?;
    for field in &inserted {
        output.write_all(&field_of(field.name.as_bytes(), field.value.as_bytes()))?;
    }
    let mut subjects_seen = 0;
    for field in &fields {
        let is = |name: &str| field.name().eq_ignore_ascii_case(name.as_bytes());
        subjects_seen += usize::from(is("Subject"));
        if let Some((_, value)) =
            subjects.iter().find(|(place, _)| is("Subject") && *place == subjects_seen)
        {
            output.write_all(&field_of(field.name(), value))?;
        } else if !forged.by_name().into_iter().any(|(name, count)| count > 0 && is(name)) {
            output.write_all(field.bytes)?;
        }
    }
    output.write_all(&line)?;
    io::copy(&mut input, output).map(drop)
}
