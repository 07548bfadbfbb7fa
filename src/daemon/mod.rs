//! The process around the milter: sockets, signals, reloads, metrics and the service manager.

pub mod descriptors;
mod http;
mod reload;
mod systemd;

use std::{io, sync::Arc};

use listenfd::ListenFd;
use nix::sys::signal::{SigSet, Signal};
use tokio::{
    net::TcpListener,
    signal::unix::{SignalKind, signal},
    sync::watch,
};

use self::descriptors::DescriptorBudget;
pub use self::reload::Loader;
use crate::{
    config::Config,
    lookup::dns::Dns,
    milter::{self, Listener, Shared},
    telemetry::{log::Logger, metrics::METRICS},
};

/// Blocks SIGHUP until the daemon can handle it. During the start it would end the process.
pub fn hold_hangups() -> io::Result<()> {
    Ok(SigSet::from(Signal::SIGHUP).thread_block()?)
}

/// Runs until SIGTERM or SIGINT. Fails only at the start, and then says what it could not do.
pub fn run(config: Config, load: Loader) -> io::Result<()> {
    // This changes the environment, which is safe only before any thread has started.
    let sockets = ListenFd::from_env();
    let logger = Logger::start(config.log)?;
    tracing::subscriber::set_global_default(logger.clone()).map_err(io::Error::other)?;
    std::panic::set_hook(Box::new(|panic| tracing::error!(reason = %panic, "internal error")));

    // One thread is cheapest for each message, and serves more mail than an MTA can bring.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let result = runtime.block_on(serve(Arc::new(config), load, sockets, logger.clone()));
    runtime.shutdown_background();
    logger.flush();
    result
}

async fn serve(
    config: Arc<Config>,
    load: Loader,
    mut sockets: ListenFd,
    logger: Logger,
) -> io::Result<()> {
    let hangups = signal(SignalKind::hangup())?;
    SigSet::from(Signal::SIGHUP).thread_unblock()?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;

    let budget = DescriptorBudget::of_process();
    let dns = Dns::observed(config.pipeline.dns.cache_entries, budget.queries_in_flight, &*METRICS);
    let listener =
        match Listener::inherited(&mut sockets).map_err(cannot_listen("the inherited socket"))? {
            Some(listener) => listener,
            None => Listener::bind(&config.listen).map_err(cannot_listen(&config.listen.socket))?,
        };
    let (mut metrics_address, mut metrics_server) = (None, None);
    if let Some(address) = config.metrics_listen {
        let place = format!("{address} (metrics.listen)");
        let listener = TcpListener::bind(address).await.map_err(cannot_listen(place))?;
        metrics_address = Some(listener.local_addr()?);
        metrics_server = Some(tokio::spawn(http::serve(listener, dns.clone())));
    }

    let max_connections = config.listen.max_connections.min(budget.connections);
    if max_connections < config.listen.max_connections {
        let hint = "raise the limit on open files";
        tracing::warn!(max_connections, hint, "too few descriptors for milter.max_connections");
    }
    reload::adopt(&config, &logger);
    tracing::info!(
        version = env!("CARGO_PKG_VERSION"),
        socket = %listener.address()?,
        metrics = metrics_address.map(tracing::field::display),
        config = config.path.as_ref().map(|path| path.display().to_string()),
        rules = config.pipeline.policy.rules.len(),
        labels = config.pipeline.policy.labels.len(),
        dry_run = config.pipeline.dry_run,
        "listening"
    );

    let (publish, config) = watch::channel(config);
    tokio::spawn(reload::on_signal(hangups, load, publish, logger.clone()));
    tokio::spawn(systemd::feed_watchdog());
    systemd::ready();
    let shutdown = async {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
        tracing::info!("stopping");
        systemd::stopping();
        // Closing the metrics port makes health checks fail, so a balancer sends no more mail.
        if let Some(server) = metrics_server {
            server.abort();
        }
    };
    milter::run(listener, Shared { config, dns, logger }, max_connections as u32, shutdown).await;
    tracing::info!("stopped");
    Ok(())
}

fn cannot_listen(place: impl std::fmt::Display) -> impl FnOnce(io::Error) -> io::Error {
    move |error| io::Error::other(format!("cannot listen on {place}: {error}"))
}
