//! Which of the answers for an address or a number a caller wants.

use super::{
    locale,
    service::{self, Wanted},
};

/// Narrows the answers for an address or a number. The default asks for every service, and for
/// no locale.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub(super) service: Wanted,
    pub(super) geo: Option<String>,
    pub(super) lang: Option<String>,
}

impl Filter {
    /// From a command's flags or the configuration, whose codes are checked already.
    pub(crate) fn of(service: Option<&str>, geo: Option<String>, lang: Option<String>) -> Self {
        Self { service: service.map(service::wanted).unwrap_or_default(), geo, lang }
    }

    /// Only this service: a type such as `tel` or `cnam`, or a type and subtype such as
    /// `voice:tel`. A tag before or after it, as in `E2M+cnam`, is ignored. A tag alone, which is
    /// `E2M`, `E2U` or `M2U`, stands for all of its services.
    #[must_use]
    pub fn service(mut self, service: &str) -> Self {
        self.service = service::wanted(service);
        self
    }

    /// Prefers contacts for this ISO 3166 location, such as `us`, `US_VA` or `us-va-ashburn`.
    #[must_use]
    pub fn geo(mut self, geo: &str) -> Self {
        self.geo = Some(locale::normalised(geo));
        self
    }

    /// Prefers contacts for this language, such as `es`, `es-MX` or `es_MX`.
    #[must_use]
    pub fn lang(mut self, lang: &str) -> Self {
        self.lang = Some(locale::normalised(lang));
        self
    }
}
