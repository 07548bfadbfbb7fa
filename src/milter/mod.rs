//! The milter: MTA events in, a decision applied.
//!
//! It speaks through indymilter's packet types, but runs its own session loop. That crate's loop
//! cuts messages off at shutdown, hides protocol errors, and hands every packet to a second task.

mod apply;
mod connection;
mod listener;
mod macros;
mod negotiate;
mod report;
mod session;
mod shared;
mod wire;

use std::{sync::Arc, time::Duration};

use tokio::{
    sync::{Semaphore, watch},
    time::{sleep, timeout},
};

pub use self::{listener::Listener, shared::Shared};
use crate::telemetry::{log::Throttle, metrics::METRICS};

const DRAIN_TIME: Duration = Duration::from_secs(10);
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// Serves until `shutdown` completes, and then lets the messages under way finish.
pub async fn run(
    listener: Listener,
    shared: Shared,
    max_connections: u32,
    shutdown: impl Future<Output = ()>,
) {
    static AT_LIMIT: Throttle = Throttle::new();
    static CANNOT_ACCEPT: Throttle = Throttle::new();

    let places = Arc::new(Semaphore::new(max_connections as usize));
    let (stop, stopping) = watch::channel(false);
    let accept_forever = async {
        loop {
            match (listener.accept().await, places.clone().try_acquire_owned()) {
                (Ok(stream), Ok(place)) => {
                    tokio::spawn(connection::serve(
                        stream,
                        shared.clone(),
                        stopping.clone(),
                        place,
                    ));
                }
                // Closing lets the MTA apply its default action now, instead of after a time-out.
                (Ok(_), Err(_)) => {
                    METRICS.refused_connections.inc();
                    if let Some(times) = AT_LIMIT.admit() {
                        let hint = "raise milter.max_connections or the limit on open files";
                        tracing::warn!(
                            limit = max_connections,
                            hint,
                            times,
                            "connection limit reached"
                        );
                    }
                }
                (Err(error), _) => {
                    if let Some(times) = CANNOT_ACCEPT.admit() {
                        tracing::warn!(reason = %error, times, "cannot accept a connection");
                    }
                    sleep(ACCEPT_PAUSE).await;
                }
            }
        }
    };
    tokio::select! {
        () = accept_forever => {}
        () = shutdown => {}
    }
    drop(listener);
    stop.send_replace(true);
    if timeout(DRAIN_TIME, places.acquire_many(max_connections)).await.is_err() {
        let connections = max_connections as usize - places.available_permits();
        tracing::warn!(connections, "stopped with messages unfinished");
    }
}

#[cfg(test)]
mod tests;
