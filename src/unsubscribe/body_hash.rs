//! The body hash of a DKIM signature (RFC 6376 section 3.7), for a body as it is stored.
//!
//! mail-auth's own differs from the RFC in two ways. It keeps lines of spaces at the end of a relaxed
//! body, and it applies `l=` before the body is canonical.

use mail_auth::{
    common::{crypto::HashAlgorithm, headers::Writable},
    dkim::{Canonicalization, Signature},
};

use super::stored::Stored;

pub fn matches(signature: &Signature, message: &Stored<'_>) -> bool {
    hash(signature, message.body) == signature.bh
        || (message.is_from_mbox && hash(signature, &unquoted(message.body)) == signature.bh)
}

fn hash(signature: &Signature, mut body: &[u8]) -> Vec<u8> {
    while let (Canonicalization::Relaxed, [rest @ .., b' ' | b'\t' | b'\r' | b'\n']) =
        (signature.cb, body)
    {
        body = rest;
    }
    let algorithm = HashAlgorithm::from(signature.a);
    let whole = signature.cb.canonical_body(body, 0);
    // mail-auth gives 0 for a signature that has no `l=`.
    if signature.l == 0 {
        return algorithm.hash(whole).as_ref().to_vec();
    }
    let mut canonical: Vec<u8> = Vec::new();
    whole.write(&mut canonical);
    canonical.truncate(usize::try_from(signature.l).unwrap_or(usize::MAX));
    algorithm.hash(canonical.as_slice()).as_ref().to_vec()
}

/// Without the `>` that an mbox puts before `From ` and `>From `.
fn unquoted(body: &[u8]) -> Vec<u8> {
    let mut plain: Vec<u8> = Vec::with_capacity(body.len());
    for line in body.split_inclusive(|&byte| byte == b'\n') {
        let marks: usize = line.iter().take_while(|&&byte| byte == b'>').count();
        let is_quoted: bool = marks > 0 && line[marks..].starts_with(b"From ");
        plain.extend_from_slice(&line[usize::from(is_quoted)..]);
    }
    plain
}
