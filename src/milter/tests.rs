//! Runs the scenarios against a milter inside the test's own process.

use std::thread;

use harness::{dns::MockDns, milter::Milter, scenario};
use tokio::{
    runtime::Builder,
    sync::{oneshot, watch},
};

use super::*;
use crate::{
    config::Config,
    lookup::dns::Dns,
    telemetry::log::{self, Logger},
};

#[test]
fn every_scenario_holds_in_process() {
    let dns = MockDns::start();
    scenario::assert_all_hold(|scenario| {
        let (site, _failing_dns) = scenario.site("inet:127.0.0.1:0", dns.address);
        let config = Arc::new(Config::load(Some(&site.config_path())).unwrap());
        let runtime = Builder::new_current_thread().enable_all().build().unwrap();
        let listener = runtime.block_on(async { Listener::bind(&config.listen) }).unwrap();
        let socket = listener.address().unwrap().to_string();
        // Without a logger, the milter would defer mail instead of discarding it.
        let logger =
            Logger::start(log::LogSettings { level: log::Level::Error, ..config.log }).unwrap();
        let shared = Shared {
            config: watch::channel(config).1,
            dns: Dns::new(100, 64),
            logger: logger.clone(),
        };
        let (stop, stopped) = oneshot::channel::<()>();
        let server = thread::spawn(move || {
            let _log = tracing::subscriber::set_default(logger);
            runtime.block_on(run(listener, shared, 8, async { _ = stopped.await }));
        });

        let failures = scenario.run(|client, mails| {
            let mut milter = Milter::connect_as(&socket, client).unwrap();
            mails.iter().map(|mail| milter.send(mail).unwrap()).collect()
        });
        drop(stop);
        server.join().unwrap();
        failures
    });
}
