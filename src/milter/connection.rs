//! One connection from an MTA, from accept to close.

use std::{sync::Arc, time::Duration};

use tokio::{sync::OwnedSemaphorePermit, task::yield_now, time::sleep};

use super::{
    Shared,
    drain::{Drain, Ticket},
    listener::Stream,
    report,
    session::{Next, Session},
    wire::{Fault, Wire},
};
use crate::telemetry::metrics::METRICS;

/// How long a peer may stay silent before it has negotiated.
const NEGOTIATION_TIME: Duration = Duration::from_secs(30);
/// How long a stopping daemon waits for a new connection to begin its first message.
const FRESH_GRACE: Duration = Duration::from_secs(1);
/// After this many bytes the other connections get a turn. The milter has one thread, and an MTA
/// sends a header of megabytes without a pause.
const TURN_LEN: usize = 16 * 1024;

/// A new connection counts as busy, because the MTA has opened it for a message that is about to
/// begin. `_place` is its share of `milter.max_connections`.
pub async fn serve(
    stream: Stream,
    shared: Shared,
    drain: Arc<Drain>,
    ticket: Ticket,
    _place: OwnedSemaphorePermit,
) {
    METRICS.connections.inc();
    METRICS.open_connections.inc();
    let mut session = Session::new(shared);
    if let Err(fault) = converse(&mut Wire::new(stream), &mut session, &drain, Some(ticket)).await {
        report::fault(&fault, session.is_negotiated());
    }
    METRICS.open_connections.dec();
}

async fn converse(
    wire: &mut Wire,
    session: &mut Session,
    drain: &Arc<Drain>,
    mut ticket: Option<Ticket>,
) -> Result<(), Fault> {
    let mut len_in_turn: usize = 0;
    loop {
        while let Some(packet) = wire.packets.take_next()? {
            len_in_turn += 1 + packet.payload.len();
            match session.handle(packet, &mut wire.replies)? {
                Next::Read => {}
                // This future is large. Boxed, it takes no memory while the connection is idle.
                Next::Judge => Box::pin(session.judge(&mut wire.replies)).await,
                Next::Close => return Ok(()),
            }
            if len_in_turn >= TURN_LEN {
                len_in_turn = 0;
                yield_now().await;
            }
        }
        wire.flush().await?;

        let is_open = if session.is_in_message() {
            wire.read().await?
        } else if session.is_fresh() {
            read_before_first_message(wire, session.is_negotiated(), drain, &mut ticket).await?
        } else {
            ticket = None;
            wire.read().await?
        };
        if !is_open && wire.has_partial_packet() {
            return Err(Fault::Protocol("the peer hung up within a packet"));
        } else if !is_open {
            return Ok(());
        }
        // What was read may begin a message.
        if ticket.is_none() {
            ticket = Some(drain.ticket_after_pause().await);
        }
    }
}

/// Reads as [`Wire::read`] does. Gives up the ticket if the daemon is stopping and the peer stays
/// silent.
async fn read_before_first_message(
    wire: &mut Wire,
    is_negotiated: bool,
    drain: &Drain,
    ticket: &mut Option<Ticket>,
) -> Result<bool, Fault> {
    loop {
        // Inside `async` blocks, no timer is made unless it is needed.
        let negotiation_is_late = async { sleep(NEGOTIATION_TIME).await };
        let grace_is_over = async {
            drain.begun().await;
            sleep(FRESH_GRACE).await;
        };
        tokio::select! {
            biased;
            is_open = wire.read() => return Ok(is_open?),
            () = grace_is_over, if ticket.is_some() => *ticket = None,
            () = negotiation_is_late, if !is_negotiated => {
                return Err(Fault::Protocol("the peer did not negotiate in time"));
            }
        }
    }
}
