//! The service field of EADDR, ENUM and E2M records.

use super::reason::{Flaw, Ignored, Miss};

/// The application that a record belongs to, by the tag in its service field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// ENUM: a number's URIs.
    E2u,
    /// E2M: a number's metadata.
    E2m,
    /// EADDR: an email address's contacts.
    M2u,
}

/// The services that a lookup is for.
#[derive(Clone, Debug, Default)]
pub enum Wanted {
    #[default]
    All,
    AllOf(Family),
    /// A type, or a type and subtype, in lower case.
    Only(String),
}

/// Reads `cnam`, `E2M+cnam` or `E2M`, in any case.
pub fn wanted(text: &str) -> Wanted {
    let text: &[u8] = text.trim().as_bytes();
    let only = |service: &[u8]| Wanted::Only(String::from_utf8_lossy(service).to_ascii_lowercase());
    match split(text) {
        Some((family, [])) => Wanted::AllOf(family),
        Some((_, service)) => only(service),
        None => only(text),
    }
}

/// Takes the application's tag from `E2U+sip`, `E2M+cnam`, `tel+M2U` or RFC 2916's `sip+E2U`, and
/// returns the services that are left.
pub fn split(field: &[u8]) -> Option<(Family, &[u8])> {
    let is_plus = |byte: &u8| *byte == b'+';
    let (mut forwards, mut backwards) = (field.splitn(2, is_plus), field.rsplitn(2, is_plus));
    let (first, after_first) = (forwards.next()?, forwards.next().unwrap_or_default());
    let (last, before_last) = (backwards.next()?, backwards.next().unwrap_or_default());
    let forms = [
        (first, b"E2U", Family::E2u, after_first),
        (first, b"E2M", Family::E2m, after_first),
        (last, b"E2U", Family::E2u, before_last),
        (last, b"M2U", Family::M2u, before_last),
    ];
    let (_, _, family, listed) =
        forms.into_iter().find(|(part, tag, ..)| part.eq_ignore_ascii_case(*tag))?;
    Some((family, listed))
}

/// The listed services that are wanted, left to right and in lower case. One that is
/// malformed does not spoil its neighbours (RFC 6116 section 5.2).
pub fn select(family: Family, listed: &[u8], wanted: &Wanted) -> Result<Vec<String>, Ignored> {
    let listed = String::from_utf8_lossy(listed).to_ascii_lowercase();
    if listed.split('+').any(is_private) {
        return Err(Miss::PrivateService.into());
    }
    let is_wanted = |service: &&str| match wanted {
        Wanted::All => true,
        Wanted::AllOf(wanted) => *wanted == family,
        Wanted::Only(wanted) => service == wanted || type_of(service) == wanted,
    };
    let services: Vec<&str> = listed.split('+').filter(is_wanted).collect();
    if services.is_empty() {
        return Err(Miss::OtherService.into());
    }
    let sound: Vec<String> =
        services.into_iter().filter(|service| is_well_formed(service)).map(str::to_owned).collect();
    if sound.is_empty() { Err(Flaw::Service.into()) } else { Ok(sound) }
}

/// Whether a record with this service, in lower case, would be read as one for that service.
pub fn is_publishable(service: &str) -> bool {
    let is_tag: bool = split(service.as_bytes()).is_some();
    is_well_formed(service) && !is_private(service) && !is_tag
}

/// RFC 6116 section 3.4.3.1.
fn is_private(service: &str) -> bool {
    service.starts_with("p-")
}

/// The service without its subtype: `unused` for `unused:http`.
pub fn type_of(service: &str) -> &str {
    service.split(':').next().unwrap_or(service)
}

/// `type *(":" subtype)`, each `1*32(ALPHA / DIGIT / "-")`.
fn is_well_formed(service: &str) -> bool {
    service.split(':').all(|part| {
        (1..=32).contains(&part.len())
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    })
}
