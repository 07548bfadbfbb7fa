//! E2M (draft-hoeneisen-e164-to-metadata-01) and ENUM (RFC 6116): from a telephone number to
//! metadata and URIs.

use futures_util::future::join_all;

use super::{
    Filter, Outcome, Resolution, cnam,
    directive::{Directive, Output},
    eaddr::Eaddr,
    email::EmailAddress,
    engine::{self, Application},
    reason::{Flaw, Ignored, Miss},
    service::{self, Family},
    subst::Substitution,
    trace::Trace,
    uri,
};
use crate::lookup::dns::{Batch, Domain, DomainError, Naptr, RecordSet};

const MAX_DIGITS: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    #[error("an E.164 number begins with + and a country code, which does not begin with 0")]
    CountryCode,
    #[error("an E.164 number holds only digits, blanks, dots, hyphens and brackets, not {0:?}")]
    BadCharacter(char),
    #[error("an E.164 number has at most {MAX_DIGITS} digits")]
    TooLong,
}

/// The Application Unique String: "+" and digits (RFC 6116 section 3.1).
#[derive(Clone, Debug)]
pub struct Number(String);

impl Number {
    pub fn parse(text: &str) -> Result<Self, NumberError> {
        let mut number = String::from("+");
        for c in text.strip_prefix('+').ok_or(NumberError::CountryCode)?.chars() {
            match c {
                '0'..='9' => number.push(c),
                '.' | '-' | '(' | ')' | '[' | ']' | ' ' | '\u{a0}' | '\u{2010}'..='\u{2013}' => {}
                _ => return Err(NumberError::BadCharacter(c)),
            }
        }
        match number.as_bytes() {
            [_] | [_, b'0', ..] => Err(NumberError::CountryCode),
            bytes if bytes.len() > MAX_DIGITS + 1 => Err(NumberError::TooLong),
            _ => Ok(Self(number)),
        }
    }

    /// RFC 6116 section 3.2.
    fn key(&self, suffix: &Domain) -> Result<Domain, DomainError> {
        Domain::from_labels(
            self.0.bytes().skip(1).rev().map(|digit| vec![digit]).chain(suffix.labels()),
        )
    }
}

/// Asks under every suffix at once. The first that has answers counts.
pub async fn resolve(
    number: &Number,
    suffixes: &[Domain],
    filter: &Filter,
    batch: &Batch<'_>,
    trace: &mut Trace,
) -> Resolution {
    let is_traced = trace.is_on();
    let lookups = suffixes.iter().map(|suffix| async move {
        let mut trace = Trace::new(is_traced);
        let resolution = match number.key(suffix) {
            Ok(key) => engine::resolve(&E164 { number, filter }, key, batch, &mut trace).await,
            Err(error) => Resolution::invalid(error),
        };
        (resolution, trace)
    });
    let resolutions = join_all(lookups).await.into_iter().map(|(resolution, part)| {
        trace.append(part);
        resolution
    });
    let telling_first =
        [Outcome::Found, Outcome::TempError, Outcome::Skipped, Outcome::PermError, Outcome::None];
    resolutions
        .min_by_key(|resolution| {
            telling_first.iter().position(|&outcome| outcome == resolution.outcome)
        })
        .unwrap_or_else(|| Resolution::invalid("no E.164 suffix is configured"))
}

pub struct E164<'a> {
    pub number: &'a Number,
    pub filter: &'a Filter,
}

impl Application for E164<'_> {
    fn judge(&self, record: &Naptr, set: &RecordSet) -> Result<Directive, Ignored> {
        // RFC 6116 section 5.2.1: the service and regexp of a non-terminal rule are ignored.
        if record.flags.is_empty() {
            return Ok(Directive::NonTerminal(
                record.replacement.clone().ok_or(Flaw::ReplacementMissing)?,
            ));
        }
        match (service::split(&record.service), &set.alias_target) {
            // EADDR section 3.3: the number's name is a CNAME for an address's name.
            (Some((Family::M2u, _)), Some(target)) => {
                let emails: Vec<EmailAddress> = EmailAddress::all_at(target).collect();
                Eaddr::new(&emails, self.filter).judge(record, set)
            }
            (Some((family @ (Family::E2u | Family::E2m), listed)), _) => {
                let services = service::select(listed, self.filter.service.as_deref())?;
                self.output(record, family, services).map(Directive::Terminal)
            }
            _ => Err(Ignored::Foreign { expected: "E2U+TYPE or E2M+TYPE, such as \"E2M+cnam\"" }),
        }
    }
}

impl E164<'_> {
    fn output(
        &self,
        record: &Naptr,
        family: Family,
        mut services: Vec<String>,
    ) -> Result<Output, Ignored> {
        let is_text = match (&record.flags[..], family) {
            (b"u" | b"U", _) => false,
            (b"t" | b"T", Family::E2m) => true,
            (_, Family::E2m) => {
                return Err(Flaw::Flag { allowed: "\"t\" for text or \"u\" for a URI" }.into());
            }
            _ => return Err(Flaw::Flag { allowed: "\"u\"" }.into()),
        };
        if record.replacement.is_some() {
            return Err(Flaw::ReplacementSet.into());
        }
        let is_unused = |service: &String| service::type_of(service) == "unused";
        let value = if is_text && record.regexp.is_empty() && services.iter().any(is_unused) {
            services.retain(is_unused);
            String::new()
        } else {
            let output = Substitution::parse(&record.regexp)?
                .apply(&self.number.0)?
                .ok_or(Miss::Expression)?;
            if is_text { text(&services, output)? } else { uri::absolute(output)? }
        };
        Ok(Output { services, value, is_text, locale_step: 0 })
    }
}

/// E2M section 3.1: ASCII text, in the syntax of its service.
fn text(services: &[String], output: Vec<u8>) -> Result<String, Ignored> {
    let text = String::from_utf8(output)
        .ok()
        .filter(|text| text.bytes().all(|byte| matches!(byte, b' '..=b'~')));
    let text = text.ok_or(Flaw::Text("printable ASCII"))?;
    let has = |wanted: &str| services.iter().any(|service| service::type_of(service) == wanted);
    let count = text.strip_prefix('=').unwrap_or(&text);
    if has("send-n") && (count.is_empty() || !count.bytes().all(|byte| byte.is_ascii_digit())) {
        return Err(Flaw::Text("N or =N").into());
    }
    if has("cnam") { cnam::decode(&text) } else { Ok(text) }
}
