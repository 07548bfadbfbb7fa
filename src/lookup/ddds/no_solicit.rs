//! RFC 4095: from a solicitation class to the URI that explains it.

use super::{
    Resolution,
    directive::{Directive, Output},
    engine::{self, Application},
    reason::{Flaw, Ignored},
    subst::Substitution,
    trace::Trace,
    uri,
};
use crate::lookup::{
    dns::{Batch, Naptr, RecordSet},
    keyword::Class,
};

pub const SERVICE: &str = "no-solicit";
/// A DNS character string.
const MAX_FIELD_LEN: usize = 255;

pub async fn resolve(class: &Class, batch: &Batch<'_>, trace: &mut Trace) -> Resolution {
    match class.domain() {
        Ok(key) => engine::resolve(&NoSolicit, key, batch, trace).await,
        Err(error) => Resolution::invalid(error),
    }
}

pub struct NoSolicit;

impl Application for NoSolicit {
    const SINGLE_ANSWER: bool = true;

    fn judge(&self, record: &Naptr, _: &RecordSet) -> Result<Directive, Ignored> {
        if !record.service.eq_ignore_ascii_case(SERVICE.as_bytes()) {
            return Err(Ignored::Foreign { expected: "exactly \"no-solicit\"" });
        }
        let substitution = Substitution::of_uri_record(record)?;
        // The RFC requires an empty expression, which BIND refuses, so its equals are taken too.
        if !substitution.matches_everything() {
            return Err(Flaw::NotMatchAll.into());
        }
        let value = uri::explanation(substitution.into_fixed_output()?)?;
        Ok(Directive::Terminal(Output::uri(SERVICE, value)))
    }
}

/// The record that publishes a checked URI, or else by how many bytes the URI is too long.
pub fn record(uri: &str, for_bind: bool) -> Result<Naptr, usize> {
    // No URI holds a "|", so nothing ever needs an escape.
    let delimiter = if uri.contains('!') { '|' } else { '!' };
    let ere = if for_bind { ".*" } else { "" };
    let regexp = format!("{delimiter}{ere}{delimiter}{uri}{delimiter}");
    if regexp.len() > MAX_FIELD_LEN {
        return Err(regexp.len() - MAX_FIELD_LEN);
    }
    Ok(Naptr {
        order: 1,
        preference: 1,
        flags: b"U"[..].into(),
        service: SERVICE.as_bytes().into(),
        regexp: regexp.into_bytes().into(),
        replacement: None,
    })
}
