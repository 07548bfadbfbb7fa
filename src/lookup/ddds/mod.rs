//! NAPTR lookups: one engine, and a file for each application.

pub mod cnam;
pub mod e164;
pub mod eaddr;
pub mod engine;
mod ere;
pub mod locale;
pub mod mailbox;
pub mod no_solicit;
pub mod reason;
pub mod service;
pub mod subst;
pub mod trace;
pub mod uri;

use std::fmt::Display;

use crate::text::named::named_enum;

named_enum! {
    /// How a lookup ended.
    #[non_exhaustive]
    pub enum Outcome {
        /// At least one usable record gave an answer.
        Found = "found",
        /// There is no such name, no record for the service, or none that matches the query.
        None = "none",
        /// The query forms no DNS name, or the service has records and all are faulty.
        PermError = "permerror",
        /// DNS gave no answer. The same lookup may succeed later.
        TempError = "temperror",
        /// The limit on lookups was reached first.
        Skipped = "skipped",
    }
}

/// What one record says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// In lower case and without the application's tag: `no-solicit`, `tel`, `unused:http`.
    pub service: String,
    /// The record's order. Lower is better.
    pub order: u16,
    /// The record's preference within its order. Lower is better.
    pub preference: u16,
    /// A checked URI, or text. A `cnam` value may hold any character, controls included.
    pub value: String,
    pub(crate) is_text: bool,
}

/// The result of a lookup.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resolution {
    /// The absolute DNS name that was asked for, if one could be formed.
    pub domain: Option<String>,
    /// How the lookup ended.
    pub outcome: Outcome,
    /// Whether there are answers and a trusted resolver validated them.
    pub dnssec: bool,
    /// Best first. Empty unless the outcome is [`Outcome::Found`].
    pub answers: Vec<Answer>,
    /// For people: what went wrong. Its wording may change between releases.
    pub reason: Option<String>,
}

impl Resolution {
    /// The result for a query that was never sent.
    pub(crate) fn invalid(reason: impl Display) -> Self {
        Self {
            domain: None,
            outcome: Outcome::PermError,
            dnssec: false,
            answers: Vec::new(),
            reason: Some(reason.to_string()),
        }
    }
}

/// Narrows the answers for an address or a number. The default asks for every service, and for
/// no locale.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    service: Option<String>,
    geo: Option<String>,
    lang: Option<String>,
}

impl Filter {
    pub(crate) fn of(service: Option<&str>, geo: Option<String>, lang: Option<String>) -> Self {
        service.into_iter().fold(Self { service: None, geo, lang }, Self::service)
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
