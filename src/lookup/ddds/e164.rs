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
use crate::{
    lookup::dns::{Batch, Domain, DomainError, Naptr, RecordSet},
    text::escape::is_printable_ascii,
};

/// The longest E.164 number.
const MAX_DIGITS: usize = 15;

/// Why a text is no E.164 number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    #[error("an E.164 number begins with + and a country code, which does not begin with 0")]
    CountryCode,
    #[error("an E.164 number holds only digits, spaces, dots, hyphens and brackets, not {0:?}")]
    BadCharacter(char),
    #[error("an E.164 number has at most {MAX_DIGITS} digits")]
    TooLong,
}

/// A number in the form that expressions are matched against: "+" and digits (RFC 6116 section 3.1).
#[derive(Clone, Debug)]
pub struct Number(String);

impl Number {
    /// Takes the spaces, dots, dashes and brackets that people write between the digits.
    pub fn parse(text: &str) -> Result<Self, NumberError> {
        let mut number = String::from("+");
        for c in
            without_trunk_prefix(text).strip_prefix('+').ok_or(NumberError::CountryCode)?.chars()
        {
            match c {
                '0'..='9' => number.push(c),
                '.' | '-' | '(' | ')' | '[' | ']' | ' ' | '\u{a0}' | '\u{2010}'..='\u{2013}' => {}
                _ => return Err(NumberError::BadCharacter(c)),
            }
        }
        let digits: &str = &number[1..];
        if digits.is_empty() || digits.starts_with('0') {
            Err(NumberError::CountryCode)
        } else if digits.len() > MAX_DIGITS {
            Err(NumberError::TooLong)
        } else {
            Ok(Self(number))
        }
    }

    /// The number's DNS name: its digits in reverse, and then the suffix (RFC 6116 section 3.2).
    pub fn key(&self, suffix: &Domain) -> Result<Domain, DomainError> {
        let digits = self.0.bytes().skip(1).rev().map(|digit| vec![digit]);
        Domain::from_labels(digits.chain(suffix.labels()))
    }
}

/// `+44 (0)115` is `+44 115`: the zero is dialled only from within the country. In Italy, San
/// Marino and the Vatican it is part of the number.
fn without_trunk_prefix(text: &str) -> String {
    if let Some((before, after)) = text.split_once("(0)") {
        let country: String = before.chars().filter(char::is_ascii_digit).collect();
        if (1..=3).contains(&country.len()) && !["39", "378", "379"].contains(&country.as_str()) {
            return format!("{before}{after}");
        }
    }
    text.to_owned()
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
    let mut resolutions: Vec<Resolution> = Vec::new();
    for (resolution, part) in join_all(lookups).await {
        trace.append(part);
        resolutions.push(resolution);
    }
    most_telling(resolutions)
}

/// Of the results under each suffix, in order, the one that speaks for all.
fn most_telling(mut resolutions: Vec<Resolution>) -> Resolution {
    let Some(found) = resolutions.iter().position(|it| it.outcome == Outcome::Found) else {
        // Of two that end alike, one with a cause says more.
        let best = resolutions.into_iter().min_by_key(|it| (it.outcome.rank(), it.cause.is_none()));
        return best.unwrap_or_else(|| Resolution::invalid("no E.164 suffix is configured"));
    };
    // An earlier tree that went unanswered might have had the answers that count.
    let gaps = resolutions[..=found].iter().filter(|it| it.unanswered().is_some());
    let gap: Option<Resolution> = gaps.min_by_key(|it| it.unanswered().map(Outcome::rank)).cloned();
    let found: Resolution = resolutions.swap_remove(found);
    match gap {
        Some(Resolution { cause, reason, .. }) => Resolution { cause, reason, ..found },
        None => found,
    }
}

/// Judges the records of a number.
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
                let services = service::select(family, listed, &self.filter.service)?;
                self.output(record, family, services).map(Directive::Terminal)
            }
            _ => Err(Ignored::Foreign { expected: "E2U+TYPE or E2M+TYPE, such as \"E2M+cnam\"" }),
        }
    }
}

impl E164<'_> {
    /// The result of a terminal ENUM or E2M record.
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
        let value: String = if is_text && record.regexp.is_empty() {
            // E2M sections 3.1 and 4.1.1: a service may have no output. Where one record lists
            // both kinds, it counts for those that need none.
            if !services.iter().all(|service| needs_text(service)) {
                services.retain(|service| !needs_text(service));
            }
            text(&services, Vec::new())?
        } else {
            let output = Substitution::parse(&record.regexp)?
                .apply(&self.number.0)?
                .ok_or(Miss::Expression)?;
            if is_text { text(&services, output)? } else { uri::absolute(output)? }
        };
        Ok(Output { services, value, is_text, locale_step: None })
    }
}

/// The services whose syntax we know, and in which an empty text is no answer.
fn needs_text(service: &str) -> bool {
    matches!(service::type_of(service), "cnam" | "send-n")
}

/// E2M section 3.1: ASCII text, in the syntax of its service.
fn text(services: &[String], output: Vec<u8>) -> Result<String, Ignored> {
    let text = String::from_utf8(output).ok().filter(|text| is_printable_ascii(text));
    let text: String = text.ok_or(Flaw::Text("printable ASCII"))?;
    let has = |wanted: &str| services.iter().any(|service| service::type_of(service) == wanted);
    if has("send-n") && !is_digit_count(&text) {
        return Err(Flaw::Text("N or =N, with N from 1 to 15").into());
    }
    if has("cnam") { cnam::decode(&text) } else { Ok(text) }
}

/// The text of `send-n`: how many more digits a number needs or, after `=`, how many in all.
fn is_digit_count(text: &str) -> bool {
    let count: &str = text.strip_prefix('=').unwrap_or(text);
    count.bytes().all(|byte| byte.is_ascii_digit())
        && count.parse().is_ok_and(|count: usize| (1..=MAX_DIGITS).contains(&count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zero_in_brackets_is_dropped_where_it_is_a_trunk_prefix() {
        for (text, number) in [
            ("+44 (0)115 4960", "+441154960"),
            ("+39 (0)6 4960", "+39064960"),
            ("+44 115 (0) 496", "+441150496"),
        ] {
            assert_eq!(Number::parse(text).unwrap().0, number);
        }
    }
}
