//! One connection from an MTA, from accept to close.

use std::{pin::pin, time::Duration};

use tokio::{
    sync::{OwnedSemaphorePermit, watch},
    time::{sleep, timeout},
};

use super::{
    Shared,
    listener::Stream,
    report,
    session::{Next, Session},
    wire::{Fault, Wire},
};
use crate::telemetry::metrics::METRICS;

const NEGOTIATION_TIME: Duration = Duration::from_secs(30);
/// At shutdown, a client that has only just connected gets this long to begin its message.
const FRESH_GRACE: Duration = Duration::from_secs(1);

pub async fn serve(
    stream: Stream,
    shared: Shared,
    stopping: watch::Receiver<bool>,
    _place: OwnedSemaphorePermit,
) {
    METRICS.connections.inc();
    METRICS.open_connections.inc();
    let mut session = Session::new(shared);
    if let Err(fault) = converse(&mut Wire::new(stream), &mut session, stopping).await {
        report::fault(&fault, session.is_negotiated());
    }
    METRICS.open_connections.dec();
}

async fn converse(
    wire: &mut Wire,
    session: &mut Session,
    mut stopping: watch::Receiver<bool>,
) -> Result<(), Fault> {
    let mut stop = pin!(stopping.wait_for(|&is_stopping| is_stopping));
    let mut is_stopping = false;
    loop {
        while let Some(packet) = wire.next_packet()? {
            match session.handle(packet, &mut wire.replies)? {
                Next::Read => {}
                // Boxed, so that a connection that waits does not hold the room for it.
                Next::Judge => Box::pin(session.judge(&mut wire.replies)).await,
                Next::Close => return Ok(()),
            }
        }
        wire.flush().await?;

        let is_open = if session.is_in_message() {
            wire.read().await?
        } else if is_stopping && session.is_fresh() {
            match timeout(FRESH_GRACE, wire.read()).await {
                Ok(is_open) => is_open?,
                Err(_) => return Ok(()),
            }
        } else if is_stopping {
            return Ok(());
        } else {
            // Lazy, so that no timer is made unless it is needed.
            let too_slow = async { sleep(NEGOTIATION_TIME).await };
            tokio::select! {
                biased;
                _ = &mut stop => {
                    is_stopping = true;
                    true
                }
                is_open = wire.read() => is_open?,
                () = too_slow, if !session.is_negotiated() => {
                    return Err(Fault::Protocol("the peer did not negotiate in time"));
                }
            }
        };
        if !is_open && wire.has_partial_packet() {
            return Err(Fault::Protocol("the peer hung up within a packet"));
        } else if !is_open {
            return Ok(());
        }
    }
}
