//! What the daemon counts. Label values are fixed words or rule names, never text from mail.

use std::{sync::LazyLock, time::Duration};

use prometheus::{
    Histogram, HistogramOpts, IntCounter, IntCounterVec, IntGauge, Opts, Registry, TextEncoder,
    core::Collector,
};

use crate::{
    lookup::{ddds::Outcome, dns::Observer},
    text::named::Named,
};

const SECONDS: [f64; 12] =
    [0.0001, 0.00025, 0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0];

pub static METRICS: LazyLock<Metrics> =
    LazyLock::new(|| Metrics::new().expect("metric names are fixed and valid"));

pub struct Metrics {
    registry: Registry,
    pub messages: IntCounterVec,
    pub classes: IntCounterVec,
    pub mixed_outcomes: IntCounter,
    pub deferred_recipients: IntCounter,
    pub forged_fields: IntCounter,
    pub message_seconds: Histogram,
    pub lookups: IntCounterVec,
    pub cache_hits: IntCounter,
    pub cache_misses: IntCounter,
    pub cache_entries: IntGauge,
    pub dns_query_seconds: Histogram,
    pub open_connections: IntGauge,
    pub connections: IntCounter,
    pub refused_connections: IntCounter,
    pub protocol_errors: IntCounter,
    pub internal_errors: IntCounter,
    pub reloads: IntCounterVec,
    pub dropped_log_lines: IntCounter,
    pub dry_run: IntGauge,
}

impl Metrics {
    fn new() -> prometheus::Result<Self> {
        fn add<C: Collector + Clone + 'static>(
            registry: &Registry,
            metric: C,
        ) -> prometheus::Result<C> {
            registry.register(Box::new(metric.clone())).map(|()| metric)
        }
        let registry = Registry::new_custom(Some("nosolicit".to_owned()), None)?;
        let counter = |name: &str, help: &str| add(&registry, IntCounter::new(name, help)?);
        let gauge = |name: &str, help: &str| add(&registry, IntGauge::new(name, help)?);
        let counters = |name: &str, labels: &[&str], help: &str| {
            add(&registry, IntCounterVec::new(Opts::new(name, help), labels)?)
        };
        let histogram = |name: &str, help: &str| {
            add(
                &registry,
                Histogram::with_opts(HistogramOpts::new(name, help).buckets(SECONDS.into()))?,
            )
        };
        let metrics = Self {
            messages: counters("messages_total", &["action", "rule"], "Messages judged.")?,
            classes: counters("classes_total", &["class"], "Messages given a built-in class.")?,
            mixed_outcomes: counter(
                "mixed_outcomes_total",
                "Messages delivered because their recipients' outcomes differed.",
            )?,
            deferred_recipients: counter(
                "deferred_recipients_total",
                "Recipients told to come again separately.",
            )?,
            forged_fields: counter("forged_fields_total", "Result fields found in incoming mail.")?,
            message_seconds: histogram(
                "message_duration_seconds",
                "Time from the end of a message to its verdict.",
            )?,
            lookups: counters(
                "lookups_total",
                &["kind", "result"],
                "Keywords and contacts looked up.",
            )?,
            cache_hits: counter("cache_hits_total", "Names answered from the cache.")?,
            cache_misses: counter("cache_misses_total", "Names that had to wait for DNS.")?,
            cache_entries: gauge("cache_entries", "Names in the cache.")?,
            dns_query_seconds: histogram(
                "dns_query_duration_seconds",
                "Time that DNS took for a name.",
            )?,
            open_connections: gauge("open_connections", "Open connections from MTAs.")?,
            connections: counter("connections_total", "Connections served.")?,
            refused_connections: counter(
                "refused_connections_total",
                "Connections closed at the connection limit.",
            )?,
            protocol_errors: counter(
                "protocol_errors_total",
                "Connections ended by a failed negotiation or a bad packet.",
            )?,
            internal_errors: counter(
                "internal_errors_total",
                "Messages deferred for a fault of the daemon.",
            )?,
            reloads: counters("reloads_total", &["result"], "Reloads of the configuration.")?,
            dropped_log_lines: counter(
                "dropped_log_lines_total",
                "Log lines lost to a stalled or missing reader.",
            )?,
            dry_run: gauge("dry_run", "1 while verdicts are counted but not applied.")?,
            registry,
        };
        // Create these series now. Prometheus sees no increase in one that first appears at 1.
        for (result, _) in Outcome::NAMES {
            metrics.lookups.get_metric_with_label_values(&["keyword", result])?;
        }
        for result in ["ok", "error"] {
            metrics.reloads.get_metric_with_label_values(&[result])?;
        }
        Ok(metrics)
    }

    /// The Prometheus text format.
    pub fn encode(&self) -> String {
        TextEncoder::new().encode_to_string(&self.registry.gather()).unwrap_or_default()
    }
}

impl Observer for Metrics {
    fn cache_hit(&self) {
        self.cache_hits.inc();
    }

    fn cache_miss(&self) {
        self.cache_misses.inc();
    }

    fn queried(&self, took: Duration) {
        self.dns_query_seconds.observe(took.as_secs_f64());
    }
}
