//! The service field of EADDR, ENUM and E2M records.

use super::reason::{Flaw, Ignored, Miss};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    E2u,
    E2m,
    M2u,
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
pub fn select(listed: &[u8], wanted: Option<&str>) -> Result<Vec<String>, Ignored> {
    let listed = String::from_utf8_lossy(listed).to_ascii_lowercase();
    if listed.split('+').any(|service| service.starts_with("p-")) {
        return Err(Miss::PrivateService.into());
    }
    let is_wanted = |service: &&str| {
        wanted.is_none_or(|wanted| *service == wanted || type_of(service) == wanted)
    };
    let mut services = listed.split('+').filter(is_wanted).peekable();
    services.peek().ok_or(Miss::OtherService)?;
    let sound: Vec<String> =
        services.filter(|service| is_well_formed(service)).map(str::to_owned).collect();
    if sound.is_empty() { Err(Flaw::Service.into()) } else { Ok(sound) }
}

/// `unused` of `unused:http`.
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
