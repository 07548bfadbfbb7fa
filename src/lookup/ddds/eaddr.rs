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

pub struct Eaddr<'a> {
    /// More than one only where a number's CNAME leaves open where the "@" stands.
    emails: &'a [EmailAddress],
    filter: &'a Filter,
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
        let step = self.steps.iter().position(|&step| locales.fit(step)).ok_or(Miss::Locale);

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
        // An expression such as `g=(us|ca)\+mailto:…` matches the draft's whole match string.
        for (index, step) in self.steps.iter().enumerate().filter(|_| locales.is_empty()) {
            for match_string in uris.iter().map(|uri| step.match_string(uri)) {
                if let Some(captures) = regex.captures(match_string.as_bytes()) {
                    return Ok((index, substitution.expand(&captures)?));
                }
            }
        }
        Err(Miss::Expression.into())
    }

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
        let services = service::select(listed, self.filter.service.as_deref())?;
        let (locale_step, output) = self.apply(Substitution::of_uri_record(record)?)?;
        Ok(Directive::Terminal(Output {
            services,
            value: uri::absolute(output)?,
            is_text: false,
            locale_step,
        }))
    }
}

fn strip_mailto(text: &[u8]) -> Option<&[u8]> {
    let (scheme, address) = text.split_at_checked("mailto:".len())?;
    scheme.eq_ignore_ascii_case(b"mailto:").then_some(address)
}

fn is_plain_address(text: &[u8]) -> bool {
    text.iter().all(|byte| byte.is_ascii_alphanumeric() || b"@.+-_%".contains(byte))
        && !text.windows(2).any(|pair| pair == b".+")
}
