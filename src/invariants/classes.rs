//! What must hold for the built-in class of any header. Its fields are separated by CR.

use crate::{
    classify::{BuiltInClass, Header, Profile, Reader, Stream, tags::OwnPrefixes},
    lookup::ddds::Outcome,
    message::{
        extract::{Source, Sources},
        findings::Finding,
    },
};

fn fields(header: &[u8]) -> Vec<(&[u8], &[u8])> {
    let lines = header.split(|&byte| byte == b'\r');
    let split = lines.filter_map(|line| Some(line.split_at(memchr::memchr(b':', line)?)));
    split.map(|(name, rest)| (name, &rest[1..])).collect()
}

fn judge(fields: &[(&[u8], &[u8])]) -> Profile {
    let mut header = Header::default();
    fields.iter().for_each(|(name, value)| header.add(name, value));
    header.profile_by(Reader::default(), &OwnPrefixes::new(["Ad"]))
}

/// The class as a first install reports it.
pub(super) fn finding(header: &[u8]) -> Option<Finding> {
    let Profile { class, because, .. } = judge(&fields(header));
    let class = class?;
    let mut sources = Sources::default();
    sources.insert(Source::Label);
    let finding = Finding::unresolved(class.keyword()?, sources);
    let uri: Option<String> = Some(class.explanation().to_owned());
    Some(Finding { outcome: Outcome::Found, uri, because, ..finding })
}

/// A class has a reason. It and the stream depend neither on the order of different fields nor on
/// their being doubled. The words of a password reset never leave a newsletter or a mailing.
pub fn header(input: &[u8]) {
    let mut fields = fields(input);
    let judged = judge(&fields);
    assert!(judged.class.is_none() || (1..=5).contains(&judged.because.len()));

    fields.sort_by_key(|(name, _)| name.trim_ascii_end().to_ascii_lowercase());
    let again = judge(&fields.repeat(2));
    assert_eq!(
        (again.class, again.because, again.stream),
        (judged.class, judged.because, judged.stream)
    );

    fields.push((b"Subject", b"[EXTERNAL] Reset your password"));
    let reset = judge(&fields);
    assert!(reset.class != Some(BuiltInClass::Newsletter) && reset.stream != Stream::Mailings);
}
