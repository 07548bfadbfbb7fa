//! `nosolicit resolve`

use std::{
    io::{self, Write},
    path::Path,
    sync::Arc,
};

use futures_util::{StreamExt, stream};
use serde_json::json;

use super::{
    exit::{Failure, Status},
    terminal, trace,
};
use crate::{
    Filter, Outcome, Resolution, Resolver,
    config::{Config, parse_server},
    lookup::{
        ddds::{Answer, locale, no_solicit, trace::Trace},
        dns::{ServerAddress, Upstream, UpstreamSettings},
        keyword::Keyword,
    },
    text::escape::{for_terminal, json_line},
};

const NAMES_AT_ONCE: usize = 16;

#[derive(clap::Args)]
pub struct Args {
    /// Ask this server, not those of dns.servers: HOST[:PORT] or tls://IP[:PORT]#NAME
    #[arg(long, value_name = "SERVER", value_parser = parse_server)]
    server: Vec<ServerAddress>,
    /// Only this service of an address or number, such as tel, sip or cnam
    #[arg(long, value_name = "S")]
    service: Option<String>,
    /// Prefer contacts for this location, such as us or us-va-ashburn
    #[arg(long, value_name = "G", value_parser = locale::parse_code)]
    geo: Option<String>,
    /// Prefer contacts for this language, such as es or es-MX
    #[arg(long, value_name = "L", value_parser = locale::parse_code)]
    lang: Option<String>,
    /// Print one JSON object for each name
    #[arg(long)]
    json: bool,
    /// Show each query and record, why it was used or ignored, and how to mend it
    #[arg(long)]
    trace: bool,
    /// A keyword, an email address, or a telephone number that starts with +
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
}

pub fn run(path: Option<&Path>, args: Args) -> Result<Status, Failure> {
    let config = Config::load(path)?;
    let upstream = if args.server.is_empty() {
        config.pipeline.dns.upstream.clone()
    } else {
        Arc::new(Upstream::new(UpstreamSettings {
            servers: Some(args.server.clone()),
            trust_ad: config.pipeline.dns.trust_ad,
            ..config.pipeline.dns.upstream.settings().clone()
        }))
    };
    if args.trace {
        terminal::remark("note", &format!("asking {}", upstream.labels().join(", then ")));
    }
    let resolver = Resolver::with_settings(upstream, config.pipeline.dns.e164_suffixes.clone());
    let filter = Filter::of(args.service.as_deref(), args.geo.clone(), args.lang.clone());

    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(Failure::system)?;
    let lookups = stream::iter(&args.names).map(|name| async {
        let mut trace = Trace::new(args.trace);
        (look_up(name.trim(), &resolver, &filter, &config, &mut trace).await, trace)
    });
    // Nothing is printed meanwhile, so a slow reader cannot use up a lookup's time.
    let results: Vec<(Resolution, Trace)> =
        runtime.block_on(lookups.buffered(NAMES_AT_ONCE).collect());

    let mut status = Status::Success;
    for (name, (resolution, trace)) in args.names.iter().zip(&results) {
        print(name, resolution, trace, args.json).map_err(Failure::Output)?;
        status = status.max(match resolution.outcome {
            Outcome::Found => Status::Success,
            Outcome::TempError => Status::TryAgain,
            _ => Status::NotFound,
        });
    }
    Ok(status)
}

async fn look_up(
    name: &str,
    resolver: &Resolver,
    filter: &Filter,
    config: &Config,
    trace: &mut Trace,
) -> Resolution {
    if name.contains('@') {
        resolver.traced_address(name, filter, trace).await
    } else if name.starts_with('+') {
        resolver.traced_number(name, filter, trace).await
    } else if let Some(explained) = explained_here(name, config) {
        if trace.is_on() {
            terminal::remark(
                "note",
                &format!("{name} is answered by [explanations], so DNS is not asked"),
            );
        }
        explained
    } else {
        resolver.traced_keyword(name, trace).await
    }
}

/// As the daemon would answer.
fn explained_here(name: &str, config: &Config) -> Option<Resolution> {
    let class = Keyword::parse(name.as_bytes()).ok()?.class;
    let value = config.pipeline.explanations.get(&class)?.clone();
    Some(Resolution {
        domain: class.domain().ok().map(|domain| domain.into_string()),
        outcome: Outcome::Found,
        dnssec: false,
        answers: vec![Answer {
            service: no_solicit::SERVICE.to_owned(),
            order: 0,
            preference: 0,
            value,
            is_text: false,
        }],
        reason: None,
    })
}

fn print(name: &str, resolution: &Resolution, trace: &Trace, is_json: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if is_json {
        // Standard output stays JSON.
        trace::write(&mut io::stderr(), trace, resolution)?;
        writeln!(out, "{}", json_line(&as_json(name, resolution))?)?;
    } else {
        trace::write(&mut out, trace, resolution)?;
        let dnssec = if resolution.dnssec { " (validated by DNSSEC)" } else { "" };
        writeln!(out, "{}: {}{dnssec}", for_terminal(name), resolution.outcome)?;
        let width = resolution.answers.iter().map(|answer| answer.service.len()).max().unwrap_or(0);
        for Answer { service, value, .. } in &resolution.answers {
            writeln!(out, "{}", format!("  {service:width$}  {}", for_terminal(value)).trim_end())?;
        }
    }
    if let Some(reason) = &resolution.reason {
        let is_digits = name.starts_with(|c: char| c.is_ascii_digit()) && !name.contains('@');
        let hint = if is_digits { ", and a telephone number with +" } else { "" };
        terminal::remark("error", &format!("{name}: {reason}{hint}"));
    } else if let (Outcome::None, Some(domain), false) =
        (resolution.outcome, &resolution.domain, is_json || trace.is_on())
    {
        terminal::remark(
            "note",
            &format!("no record at {domain} fits; --trace shows what is there"),
        );
    }
    Ok(())
}

fn as_json(name: &str, resolution: &Resolution) -> serde_json::Value {
    let answers = resolution.answers.iter().map(|Answer { service, order, preference, value, .. }| {
        json!({ "service": service, "order": order, "preference": preference, "value": value })
    });
    json!({
        "query": name,
        "domain": resolution.domain,
        "result": resolution.outcome.as_str(),
        "dnssec": resolution.dnssec,
        "answers": answers.collect::<Vec<_>>(),
        "reason": resolution.reason,
    })
}
