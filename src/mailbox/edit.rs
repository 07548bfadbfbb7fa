//! Copies one message with its header changed, and every other byte as it was.

use std::io::{self, BufRead, Read, Write};

use super::{
    compression::Compression,
    foreign::Foreign,
    form::Form,
    header::{self, RawField},
    input::Input,
    separator::Shape,
};
use crate::{message::field::MAX_LINE_LEN, pipeline::Edits};

/// What became of the input.
pub enum Copied {
    AsMessage,
    /// It is in a format that has no header to edit. The text completes "it is …".
    Unchanged(String),
}

/// `plan` gets the header's fields and says what to change. The body is streamed, unless the message
/// was saved in an unusual form.
pub fn copy(
    reader: impl Read,
    output: &mut impl Write,
    plan: impl FnOnce(&[RawField<'_>]) -> Edits,
) -> io::Result<Copied> {
    let mut input = Input::new(reader);
    let format = match Compression::of(&mut input) {
        Some(compression) => Some(format!("compressed with {}", compression.name())),
        None => Foreign::of(&mut input).map(|foreign| foreign.name.to_owned()),
    };
    if let Some(format) = format {
        io::copy(&mut input, output)?;
        return Ok(Copied::Unchanged(format));
    }
    match Form::of(&mut input) {
        form if form == Form::default() => copy_bytes(input, output, plan)?,
        form => copy_in_form(form, input, output, plan)?,
    }
    Ok(Copied::AsMessage)
}

/// Edits the message as plain text, and writes it in the form in which it came.
fn copy_in_form(
    form: Form,
    mut input: Input<'_>,
    output: &mut impl Write,
    plan: impl FnOnce(&[RawField<'_>]) -> Edits,
) -> io::Result<()> {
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
    // The preamble is what stays above the fields that we add.
    let mut preamble = header::read_byte_order_mark(&mut input).to_vec();
    if Shape::of(input.peek(MAX_LINE_LEN)).is_some() {
        input.read_until(b'\n', &mut preamble)?;
    }
    let (mut line, mut raw_fields) = (Vec::new(), Vec::new());
    while let Some(field) = RawField::read(&mut input, &mut line, usize::MAX)? {
        // An indented line on top would become part of the last field that we put above it.
        if raw_fields.is_empty() && field.name().is_empty() {
            preamble.extend(field.bytes);
        } else {
            raw_fields.push(field.bytes.to_vec());
        }
    }
    let fields: Vec<RawField<'_>> = raw_fields.iter().map(|bytes| RawField::of(bytes)).collect();
    let edits = if fields.is_empty() { Edits::default() } else { plan(&fields) };

    output.write_all(&preamble)?;
    write_header(&fields, &edits, output)?;
    output.write_all(&line)?;
    io::copy(&mut input, output).map(drop)
}

/// Writes the fields that we add, and then the message's own: without the forged ones, and with the
/// subjects changed.
fn write_header(fields: &[RawField<'_>], edits: &Edits, output: &mut impl Write) -> io::Result<()> {
    let has_crlf = fields.first().is_some_and(|field| field.bytes.ends_with(b"\r\n"));
    let line_end: &[u8] = if has_crlf { b"\r\n" } else { b"\n" };
    let field_of = |name: &[u8], value: &[u8]| -> Vec<u8> {
        let lines: Vec<&[u8]> = value.split(|&byte| byte == b'\n').collect();
        [name, b": ", &lines.join(line_end), line_end].concat()
    };

    for field in &edits.inserted {
        output.write_all(&field_of(field.name.as_bytes(), field.value.as_bytes()))?;
    }
    let mut subjects_seen: usize = 0;
    for field in fields {
        let is = |name: &str| field.name().eq_ignore_ascii_case(name.as_bytes());
        if is("Subject") {
            subjects_seen += 1;
            let changed = edits.subjects.iter().find(|(place, _)| *place == subjects_seen);
            if let Some((_, value)) = changed {
                output.write_all(&field_of(field.name(), value))?;
                continue;
            }
        }
        let is_forged = edits.forged.by_name().iter().any(|&(name, count)| count > 0 && is(name));
        if !is_forged {
            output.write_all(field.bytes)?;
        }
    }
    Ok(())
}
