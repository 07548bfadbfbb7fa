//! The records that publish a keyword, an email address or a telephone number. Each is written so
//! that the application which reads it gives back exactly what was put in.

use super::{
    cnam,
    email::EmailAddress,
    no_solicit,
    service::{self, Family},
    uri,
};
use crate::lookup::dns::Naptr;

/// The most bytes in a field of a record, which is a DNS character string.
const MAX_FIELD_LEN: usize = 255;
/// The expression of a number's record. It matches every number.
const ANY_NUMBER: &str = "^.*$";

/// Why something cannot be published.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PublishError {
    /// By how many bytes the regexp field is too long.
    #[error("the record would be too long")]
    TooLong(usize),
    #[error("{}", uri::EXPECTED_EXPLANATION)]
    NoExplanation,
    #[error(
        "expected a URI with a scheme, such as tel:+441154960 or https://example.com/, its spaces and non-ASCII characters percent-encoded"
    )]
    NoUri,
    #[error(
        "an http or https URI may have no user information (name@) before its host, as that disguises the host"
    )]
    UserInformation,
    #[error(
        "a service is TYPE or TYPE:SUBTYPE, each of up to 32 letters, digits and hyphens, and does not begin with P-, which marks a private one"
    )]
    Service,
    #[error("its tag belongs to another kind of record")]
    ServiceTag,
    #[error("its scheme is not fit to be the name of a service")]
    SchemeIsNoService,
    #[error("a caller name must not be empty or hold control characters")]
    CallerName,
}

/// RFC 4095 section 2. It requires an empty expression, which BIND refuses; `for_bind` gives `.*`.
pub fn keyword(page: &str, for_bind: bool) -> Result<Naptr, PublishError> {
    let page: String = uri::explanation(page.into()).map_err(|_| PublishError::NoExplanation)?;
    let page: String = checked_uri(&page)?;
    // No URI holds a "|", so nothing ever needs an escape.
    let delimiter: char = if page.contains('!') { '|' } else { '!' };
    let ere: &str = if for_bind { ".*" } else { "" };
    record("U", no_solicit::SERVICE, format!("{delimiter}{ere}{delimiter}{page}{delimiter}"))
}

/// EADDR section 2: one way to reach the owner of an address. Without `geos` and `langs`, which
/// must be checked codes, it is for every reader.
pub fn contact(
    email: &EmailAddress,
    geos: &[String],
    langs: &[String],
    contact: &str,
    service: Option<&str>,
) -> Result<Naptr, PublishError> {
    let contact: String = checked_uri(contact)?;
    let listed: String = match service {
        Some(service) => named_services(service, &[Family::M2u])?.1,
        None => service_of(&uri::scheme(&contact))?,
    };
    let mut ere = String::new();
    ere.extend(geos.iter().map(|geo| format!("g={geo}+")));
    ere.extend(langs.iter().map(|lang| format!("l={lang}+")));
    ere.push_str(&address_expression(email));
    record("U", &format!("{listed}+M2U"), substitution(&ere, &contact) + "i")
}

/// RFC 6116: a URI for a number. A service with the tag E2M makes it a record of that kind.
pub fn number_uri(target: &str, service: Option<&str>) -> Result<Naptr, PublishError> {
    let target: String = checked_uri(target)?;
    let (family, listed) = match service {
        Some(service) => named_services(service, &[Family::E2u, Family::E2m])?,
        None => (Family::E2u, enumservice_of(&uri::scheme(&target))?),
    };
    let tag: &str = if family == Family::E2m { "E2M" } else { "E2U" };
    record("u", &format!("{tag}+{listed}"), substitution(ANY_NUMBER, &target))
}

/// E2M: the name of whoever calls from a number.
pub fn caller_name(name: &str) -> Result<Naptr, PublishError> {
    if name.trim().is_empty() || name.contains(char::is_control) {
        return Err(PublishError::CallerName);
    }
    record("t", "E2M+cnam", substitution(ANY_NUMBER, &cnam::encode(name)))
}

/// E2M: a number is not in use.
pub fn unused() -> Result<Naptr, PublishError> {
    record("t", "E2M+unused", String::new())
}

fn checked_uri(text: &str) -> Result<String, PublishError> {
    if uri::has_user_information(text) {
        return Err(PublishError::UserInformation);
    }
    uri::absolute(text.into()).map_err(|_| PublishError::NoUri)
}

/// The services that a person named, with their family. Without a tag it is the first allowed one.
fn named_services(text: &str, allowed: &[Family]) -> Result<(Family, String), PublishError> {
    let text: &[u8] = text.trim().as_bytes();
    let (family, listed) = service::split(text).unwrap_or((allowed[0], text));
    let listed: String = String::from_utf8_lossy(listed).to_ascii_lowercase();
    if !allowed.contains(&family) {
        Err(PublishError::ServiceTag)
    } else if listed.len() + "+M2U".len() > MAX_FIELD_LEN
        || !listed.split('+').all(service::is_publishable)
    {
        Err(PublishError::Service)
    } else {
        Ok((family, listed))
    }
}

fn service_of(scheme: &str) -> Result<String, PublishError> {
    if service::is_publishable(scheme) {
        Ok(scheme.to_owned())
    } else {
        Err(PublishError::SchemeIsNoService)
    }
}

/// The Enumservice that is registered for a scheme. Most, such as `sip`, have the scheme's name.
fn enumservice_of(scheme: &str) -> Result<String, PublishError> {
    let registered: &str = match scheme {
        "tel" => "voice:tel",
        "mailto" => "email:mailto",
        "http" => "web:http",
        "https" => "web:https",
        "ftp" => "ft:ftp",
        "sips" => "sip",
        _ => return service_of(scheme),
    };
    Ok(registered.to_owned())
}

/// The address's `mailto:` URI as the draft writes it. If it holds a character that would keep it
/// from matching itself as a regular expression, every special character is escaped.
fn address_expression(email: &EmailAddress) -> String {
    let mailto: String = email.uri();
    if !mailto.contains(['+', '*', '$']) {
        return mailto;
    }
    let mut escaped = String::new();
    for c in mailto.chars() {
        if matches!(c, '+' | '*' | '$' | '.') {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// RFC 3402 section 3.2, with the delimiter that EADDR and ENUM ask for.
fn substitution(ere: &str, output: &str) -> String {
    format!("!{}!{}!", ere.replace('!', "\\!"), output.replace('!', "\\!"))
}

fn record(flags: &str, service: &str, regexp: String) -> Result<Naptr, PublishError> {
    if regexp.len() > MAX_FIELD_LEN {
        return Err(PublishError::TooLong(regexp.len() - MAX_FIELD_LEN));
    }
    Ok(Naptr {
        order: 1,
        preference: 1,
        flags: flags.as_bytes().into(),
        service: service.as_bytes().into(),
        regexp: regexp.into_bytes().into(),
        replacement: None,
    })
}
