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

/// The service field of a keyword's record.
pub const SERVICE: &str = "no-solicit";

pub async fn resolve(class: &Class, batch: &Batch<'_>, trace: &mut Trace) -> Resolution {
    match class.domain() {
        Ok(key) => engine::resolve(&NoSolicit, key, batch, trace).await,
        Err(error) => Resolution::invalid(error),
    }
}

/// Judges the records of a keyword. Only the best one counts.
pub struct NoSolicit;

impl Application for NoSolicit {
    const SINGLE_ANSWER: bool = true;

    fn judge(&self, record: &Naptr, _: &RecordSet) -> Result<Directive, Ignored> {
        if !record.service.eq_ignore_ascii_case(SERVICE.as_bytes()) {
            return Err(Ignored::Foreign { expected: "exactly \"no-solicit\"" });
        }
        let substitution = Substitution::of_uri_record(record)?;
        // The RFC requires an empty expression, which BIND refuses, so `.*` and `^.*$` pass too.
        if !substitution.matches_everything() {
            return Err(Flaw::NotMatchAll.into());
        }
        let value = uri::explanation(substitution.into_fixed_output()?)?;
        if uri::has_user_information(&value) {
            return Err(Flaw::UserInformation.into());
        }
        Ok(Directive::Terminal(Output::uri(SERVICE, value)))
    }
}
