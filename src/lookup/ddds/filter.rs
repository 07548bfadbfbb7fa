//! Which of the answers for an address or a number a caller wants.

use super::service;

/// Narrows the answers for an address or a number. The default asks for every service, and for
/// no locale.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub(super) service: Option<String>,
    pub(super) geo: Option<String>,
    pub(super) lang: Option<String>,
}

impl Filter {
    pub(crate) fn of(service: Option<&str>, geo: Option<String>, lang: Option<String>) -> Self {
        let filter = Self { service: None, geo, lang };
        match service {
            Some(service) => filter.service(service),
            None => filter,
        }
    }

    /// Only this service: a type such as `tel` or `cnam`, or a type and subtype such as
    /// `voice:tel`. A tag, as in `E2M+cnam`, is ignored.
    #[must_use]
    pub fn service(mut self, service: &str) -> Self {
        let bare =
            service::split(service.as_bytes()).map_or(service.as_bytes(), |(_, listed)| listed);
        self.service = Some(String::from_utf8_lossy(bare).to_ascii_lowercase());
        self
    }

    /// Prefers contacts for this ISO 3166 location, such as `us` or `us-va-ashburn`.
    #[must_use]
    pub fn geo(mut self, geo: &str) -> Self {
        self.geo = Some(geo.to_owned());
        self
    }

    /// Prefers contacts for this language, such as `es` or `es-MX`.
    #[must_use]
    pub fn lang(mut self, lang: &str) -> Self {
        self.lang = Some(lang.to_owned());
        self
    }
}
