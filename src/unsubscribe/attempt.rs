//! One attempt to unsubscribe, from the bytes of a message to the report.

use std::{
    io::{self, Read},
    time::Duration,
};

use hyper::StatusCode;
use ipnet::IpNet;
use mail_auth::AuthenticatedMessage;
use tokio::{runtime::Runtime, time::timeout};

use super::{
    guard::{self, HTTPS_PORT},
    link::Link,
    offer,
    post::{self, Poster},
    privileges,
    report::{Obstacle, Reason, Report, RequestResult},
    resolvers::Resolvers,
    signature,
    stored::{self, Stored},
};
use crate::config::Config;

/// For all the lookups and the request together.
const TIME_LIMIT: Duration = Duration::from_secs(20);

const TOO_SLOW: Obstacle =
    Obstacle::new(Reason::Unreachable, "The sender's server did not answer in time.");
const SENT: &str = "The sender was asked to stop.";
const POSSIBLE: &str = "The sender can be asked to stop, but nothing was sent in this dry run.";

/// All that an attempt needs from the configuration and from files.
pub struct Unsubscriber {
    resolvers: Resolvers,
    poster: Poster,
    allow_networks: Vec<IpNet>,
    own_prefixes: Vec<String>,
    dry_run: bool,
    runtime: Runtime,
}

impl Unsubscriber {
    /// Reads the files that it needs, and then has the whole process give up root. No message can
    /// be read before that.
    pub fn without_root(config: &Config, dry_run: bool) -> io::Result<Self> {
        let rules = config.pipeline.policy.rules.iter();
        let unsubscriber = Self {
            resolvers: Resolvers::new(&config.pipeline.dns.upstream)?,
            poster: Poster::new(&config.unsubscribe.authorities)?,
            allow_networks: config.unsubscribe.allow_networks.clone(),
            own_prefixes: rules.filter_map(|rule| rule.effect.subject_prefix.clone()).collect(),
            dry_run,
            runtime: tokio::runtime::Builder::new_current_thread().enable_all().build()?,
        };
        privileges::give_up_root()
            .map_err(|error| io::Error::other(format!("cannot give up root: {error}")))?;
        Ok(unsubscriber)
    }

    /// Reads one message and sends at most one request. It fails only if no message can be read.
    pub fn attempt(&self, input: impl Read) -> io::Result<Report> {
        let bytes: Vec<u8> = stored::read(input)?;
        if bytes.is_empty() {
            return Err(io::Error::other("it is empty"));
        }
        let message = Stored::of(&bytes);
        let header: AuthenticatedMessage<'_> = message.header();
        let link: Result<Link, Obstacle> = offer::link(&header);
        let response: Result<Option<StatusCode>, Obstacle> = self.runtime.block_on(async {
            let link: &Link = link.as_ref().map_err(|obstacle| *obstacle)?;
            timeout(TIME_LIMIT, self.request(&message, &header, link))
                .await
                .unwrap_or(Err(TOO_SLOW))
        });
        let status: Option<StatusCode> = response.ok().flatten();
        let obstacle: Option<Obstacle> = response.err().or_else(|| post::accepted(status?).err());
        let (result, sentence) = match obstacle {
            Some(Obstacle { reason, message }) => (reason.result(), message),
            None if self.dry_run => (RequestResult::Possible, POSSIBLE),
            None => (RequestResult::Sent, SENT),
        };
        let reason: Option<Reason> = obstacle.map(|obstacle| obstacle.reason);
        // The rest of a header that was cut may have marked it as spam.
        let may_show_link: bool =
            !message.is_header_cut && reason.is_none_or(Reason::allows_by_hand);
        Ok(Report {
            result,
            reason,
            message: sentence.to_owned(),
            host: link.ok().map(|link| link.host.to_str().into_owned()),
            status: status.map(|status| status.as_u16()),
            by_hand: offer::by_hand(&header).filter(|_| may_show_link),
        })
    }

    /// The server's status, or `None` in a dry run. The link's host is looked up only after the
    /// signature has held, since its name alone can tell a sender whose address is read.
    async fn request(
        &self,
        message: &Stored<'_>,
        header: &AuthenticatedMessage<'_>,
        link: &Link,
    ) -> Result<Option<StatusCode>, Obstacle> {
        signature::verify(message, header, &self.resolvers, &self.own_prefixes).await?;
        let addresses = self.resolvers.addresses(&link.host).await?;
        let port: u16 = link.port.unwrap_or(HTTPS_PORT);
        let permitted = guard::permitted(&addresses, port, &self.allow_networks)?;
        if self.dry_run {
            return Ok(None);
        }
        self.poster.post(link, &permitted).await.map(Some)
    }
}
