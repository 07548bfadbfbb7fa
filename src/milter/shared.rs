//! What all connections share.

use std::sync::Arc;

use tokio::sync::watch;

use crate::{config::Config, lookup::dns::Dns};

/// What every connection needs.
#[derive(Clone)]
pub struct Shared {
    /// The current configuration. A reload replaces it.
    pub config: watch::Receiver<Arc<Config>>,
    pub dns: Arc<Dns>,
}
