//! What all connections share.

use std::sync::Arc;

use tokio::sync::watch;

use crate::{config::Config, lookup::dns::Dns, telemetry::log::Logger};

#[derive(Clone)]
pub struct Shared {
    /// The current configuration. A reload replaces it.
    pub config: watch::Receiver<Arc<Config>>,
    /// The DNS cache and the queries under way. They outlast a reload.
    pub dns: Arc<Dns>,
    pub logger: Logger,
}
