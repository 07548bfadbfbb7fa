//! The lookups as the library offers them.

use std::{fmt, net::SocketAddr, sync::Arc, time::Duration};

use super::{
    ddds::{
        Filter, Resolution,
        e164::{self, Number},
        eaddr,
        email::EmailAddress,
        no_solicit,
        trace::Trace,
    },
    dns::{self, Batch, Dns, Domain, ServerAddress, Upstream, UpstreamSettings},
    keyword::Keyword,
};

/// The most queries for one lookup, over all its suffixes and non-terminal rules.
const MAX_QUERIES: usize = 64;
/// The most queries in flight. This leaves most of the usual 1,024 descriptors to the program
/// that calls us.
const LIBRARY_IN_FLIGHT: usize = 64;

/// Looks up keywords, email addresses and telephone numbers.
///
/// Its methods must run on a Tokio runtime with I/O and time enabled. Clones share one cache.
/// Every failure, bad input included, is an [`Outcome`](crate::Outcome) of the [`Resolution`].
#[derive(Clone)]
pub struct Resolver {
    dns: Arc<Dns>,
    upstream: Arc<Upstream>,
    /// The trees of telephone numbers, or what is wrong with one that the caller named.
    e164_suffixes: Result<Vec<Domain>, String>,
}

impl Resolver {
    /// Asks the servers of `/etc/resolv.conf`, and follows changes of that file.
    pub fn system() -> Self {
        Self::of_servers(None)
    }

    /// Asks these servers, each in turn if another fails.
    pub fn new(servers: impl IntoIterator<Item = SocketAddr>) -> Self {
        Self::of_servers(Some(servers.into_iter().map(ServerAddress::from).collect()))
    }

    fn of_servers(servers: Option<Vec<ServerAddress>>) -> Self {
        let upstream = Upstream::new(UpstreamSettings {
            servers,
            timeout: dns::DEFAULT_TIMEOUT,
            trust_ad: None,
            tls_roots: None,
        });
        Self::with_settings(Arc::new(upstream), vec![Domain::e164_arpa()])
    }

    pub(crate) fn with_settings(upstream: Arc<Upstream>, e164_suffixes: Vec<Domain>) -> Self {
        Self {
            dns: Dns::new(dns::DEFAULT_CACHE_ENTRIES, LIBRARY_IN_FLIGHT),
            upstream,
            e164_suffixes: Ok(e164_suffixes),
        }
    }

    /// Sets the time for one lookup with all its queries, up to a minute. The default is two seconds.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        let timeout: Duration = timeout.min(dns::MAX_TIMEOUT);
        let settings = UpstreamSettings { timeout, ..self.upstream.settings().clone() };
        self.upstream = Arc::new(Upstream::new(settings));
        self
    }

    /// Sets whether the servers' DNSSEC verdict is believed. By default it is if all of them are
    /// on loopback.
    #[must_use]
    pub fn trust_ad(mut self, trust_ad: bool) -> Self {
        let settings =
            UpstreamSettings { trust_ad: Some(trust_ad), ..self.upstream.settings().clone() };
        self.upstream = Arc::new(Upstream::new(settings));
        self
    }

    /// Sets the trees in which numbers are looked up. All are asked at once, and the first that has
    /// answers counts. The default is `e164.arpa` alone.
    ///
    /// If there is none, or one is no domain name, each lookup of a number ends with
    /// [`Cause::InvalidQuery`](crate::Cause::InvalidQuery).
    #[must_use]
    pub fn e164_suffixes(mut self, suffixes: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let parse = |text: &str| {
            Domain::parse_host(text.trim())
                .ok_or_else(|| format!("the E.164 suffix {text:?} is no domain name"))
        };
        self.e164_suffixes = suffixes.into_iter().map(|text| parse(text.as_ref())).collect();
        self
    }

    /// Finds the URI that explains a solicitation class keyword (RFC 4095).
    ///
    /// ```
    /// # use nosolicit::{Outcome, Resolver};
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// # let server = harness::dns::MockDns::start();
    /// # let resolver = Resolver::new([server.address]);
    /// let adverts = resolver.keyword("com.example:ADV").await;
    /// assert_eq!(adverts.domain.as_deref(), Some("adv.example.com."));
    /// assert_eq!(adverts.answers[0].value, "https://example.com/adv.html");
    ///
    /// assert_eq!(resolver.keyword("no keyword").await.outcome, Outcome::PermError);
    /// # }
    /// ```
    pub async fn keyword(&self, keyword: &str) -> Resolution {
        self.traced_keyword(keyword, &mut Trace::default()).await
    }

    /// Finds other ways to reach the owner of an email address (EADDR).
    ///
    /// ```
    /// # use nosolicit::{Filter, Resolver};
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// # let server = harness::dns::MockDns::start();
    /// # let resolver = Resolver::new([server.address]);
    /// let in_spanish = Filter::default().service("tel").geo("us").lang("es");
    /// let support = resolver.address("support@example.com", &in_spanish).await;
    /// assert_eq!(support.answers[0].value, "tel:+15712345678");
    /// # }
    /// ```
    pub async fn address(&self, address: &str, filter: &Filter) -> Resolution {
        self.traced_address(address, filter, &mut Trace::default()).await
    }

    /// Finds the metadata (E2M) and URIs (ENUM) of a telephone number.
    ///
    /// ```
    /// # use nosolicit::{Filter, Resolver};
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// # let server = harness::dns::MockDns::start();
    /// # let resolver = Resolver::new([server.address]);
    /// let caller = resolver.number("+44 115 4960", &Filter::default().service("cnam")).await;
    /// assert_eq!(caller.answers[0].value, "Donald Duck");
    /// # }
    /// ```
    pub async fn number(&self, number: &str, filter: &Filter) -> Resolution {
        self.traced_number(number, filter, &mut Trace::default()).await
    }

    pub(crate) async fn traced_keyword(&self, keyword: &str, trace: &mut Trace) -> Resolution {
        match Keyword::parse(keyword.as_bytes()) {
            Ok(keyword) => no_solicit::resolve(&keyword.class, &self.batch(), trace).await,
            Err(error) => Resolution::invalid(error),
        }
    }

    pub(crate) async fn traced_address(
        &self,
        address: &str,
        filter: &Filter,
        trace: &mut Trace,
    ) -> Resolution {
        match EmailAddress::parse(address) {
            Ok(email) => eaddr::resolve(&email, filter, &self.batch(), trace).await,
            Err(error) => Resolution::invalid(error),
        }
    }

    pub(crate) async fn traced_number(
        &self,
        number: &str,
        filter: &Filter,
        trace: &mut Trace,
    ) -> Resolution {
        match (Number::parse(number), &self.e164_suffixes) {
            (Ok(number), Ok(suffixes)) => {
                e164::resolve(&number, suffixes, filter, &self.batch(), trace).await
            }
            (Err(error), _) => Resolution::invalid(error),
            (_, Err(error)) => Resolution::invalid(error),
        }
    }

    fn batch(&self) -> Batch<'_> {
        Batch::new(&self.dns, &self.upstream, None, MAX_QUERIES)
    }
}

impl fmt::Debug for Resolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resolver").field("servers", &self.upstream).finish_non_exhaustive()
    }
}
