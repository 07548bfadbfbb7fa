//! EADDR (draft-singh-eaddr-00): from an email address to other ways of reaching its owner.

use percent_encoding::percent_decode;

use super::{
    Filter, Resolution,
    directive::{Directive, Output},
    email::EmailAddress,
    engine::{self, Application},
    ere,
    locale::{Locales, Step},
    reason::{Ignored, Miss},
    service::{self, Family},
    subst::Substitution,
    trace::Trace,
    uri,
};
use crate::lookup::dns::{Batch, Naptr, RecordSet};

pub async fn resolve(
    email: &EmailAddress,
    filter: &Filter,
    batch: &Batch<'_>,
    trace: &mut Trace,
) -> Resolution {
    let application = Eaddr::new(std::slice::from_ref(email), filter);
    engine::resolve(&application, email.key.clone(), batch, trace).await
}

/// Judges the records of an email address.
pub struct Eaddr<'a> {
    /// The address that is looked up. When a number's CNAME leads here, only the DNS name is
    /// known, and this holds each address that has that name.
    emails: &'a [EmailAddress],
    filter: &'a Filter,
    /// The locales that suit the reader, best first.
    steps: Vec<Step<'a>>,
}

impl<'a> Eaddr<'a> {
    pub fn new(emails: &'a [EmailAddress], filter: &'a Filter) -> Self {
        let steps = Step::sequence(filter.geo.as_deref(), filter.lang.as_deref());
        Self { emails, filter, steps }
    }

    /// The first locale step at which the record matches, and its output.
    fn apply(&self, substitution: Substitution) -> Result<(usize, Vec<u8>), Ignored> {
        let (locales, rest) = Locales::split(&substitution.ere);
        // This error counts only if the rest of the expression is for our address.
        let step = self.steps.iter().position(|&step| locales.fit(step)).ok_or(Miss::Locale);

        // The draft's own examples write the address as it is, without escapes.
        let literal =
            strip_mailto(rest).map(|address| address.strip_suffix(b"$").unwrap_or(address));
        if literal.is_some_and(|address| self.is_ours(address)) {
            return Ok((step?, substitution.into_fixed_output()?));
        }
        // Read as an ERE, the "." and "+" of someone else's address could match ours.
        if literal.is_some_and(is_plain_address) {
            return Err(Miss::Expression.into());
        }

        let regex =
            substitution.compile(rest, ere::Options { ignore_case: true, anchored: true })?;
        let uris: Vec<String> = self.emails.iter().map(EmailAddress::uri).collect();
        if let Some(captures) = uris.iter().find_map(|uri| regex.captures(uri.as_bytes())) {
            return Ok((step?, substitution.expand(&captures)?));
        }
        if !locales.is_empty() {
            return Err(Miss::Expression.into());
        }
        // An expression such as `g=(us|ca)\+mailto:…` matches the draft's whole match string.
        for (index, step) in self.steps.iter().enumerate() {
            for match_string in uris.iter().map(|uri| step.match_string(uri)) {
                if let Some(captures) = regex.captures(match_string.as_bytes()) {
                    return Ok((index, substitution.expand(&captures)?));
                }
            }
        }
        Err(Miss::Expression.into())
    }

    /// Whether an address from a record, percent-encoded or not, is the one that is looked up.
    fn is_ours(&self, address: &[u8]) -> bool {
        let decoded: Vec<u8> = percent_decode(address).collect();
        self.emails
            .iter()
            .map(|email| email.address.as_bytes())
            .any(|ours| ours.eq_ignore_ascii_case(address) || ours.eq_ignore_ascii_case(&decoded))
    }
}

impl Application for Eaddr<'_> {
    fn judge(&self, record: &Naptr, _: &RecordSet) -> Result<Directive, Ignored> {
        let Some((Family::M2u, listed)) = service::split(&record.service) else {
            return Err(Ignored::Foreign { expected: "PROTOCOL+M2U, such as \"tel+M2U\"" });
        };
        let services = service::select(Family::M2u, listed, &self.filter.service)?;
        let (locale_step, output) = self.apply(Substitution::of_uri_record(record)?)?;
        Ok(Directive::Terminal(Output {
            services,
            value: uri::absolute(output)?,
            is_text: false,
            locale_step: Some(locale_step),
        }))
    }
}

fn strip_mailto(text: &[u8]) -> Option<&[u8]> {
    let (scheme, address) = text.split_at_checked("mailto:".len())?;
    scheme.eq_ignore_ascii_case(b"mailto:").then_some(address)
}

/// Whether the text reads as an address and not as an expression. No address has `.+`.
fn is_plain_address(text: &[u8]) -> bool {
    text.iter().all(|byte| byte.is_ascii_alphanumeric() || b"@.+-_%".contains(byte))
        && !text.windows(2).any(|pair| pair == b".+")
}
