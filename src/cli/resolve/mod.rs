//! `nosolicit resolve`

mod name_kind;
mod print;

use std::{path::Path, sync::Arc};

use futures_util::{StreamExt, stream};

pub use self::name_kind::NameKind;
use self::print::Style;
use super::{
    exit::{Failure, Status},
    terminal,
};
use crate::{
    Filter, Outcome, Resolution, Resolver,
    config::{Config, parse_server},
    lookup::{
        ddds::{Answer, locale, no_solicit, trace::Trace},
        dns::{ServerAddress, Upstream, UpstreamSettings},
        keyword::Keyword,
    },
};

const NAMES_AT_ONCE: usize = 16;

#[derive(clap::Args)]
pub struct Args {
    /// Ask this server, not those of dns.servers: HOST[:PORT] or tls://IP[:PORT]#NAME
    #[arg(long, value_name = "SERVER", value_parser = parse_server)]
    server: Vec<ServerAddress>,
    /// Only this service of an address or number, such as tel or cnam, or all of a tag such as E2M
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
    /// Show each query and record, why it was used or ignored, and how to fix it
    #[arg(long)]
    trace: bool,
    /// A keyword, an email address, a telephone number that starts with +, or a mailto: or tel: URI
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
        // Also without --trace, as it tells of the faulty records that were ignored.
        let mut trace = Trace::new(true);
        (look_up(name, &resolver, &filter, &config, &mut trace).await, trace)
    });
    // Nothing is printed meanwhile, so a slow reader cannot use up a lookup's time.
    let results: Vec<(Resolution, Trace)> =
        runtime.block_on(lookups.buffered(NAMES_AT_ONCE).collect());

    let style = Style { is_json: args.json, has_trace: args.trace };
    let mut status = Status::Success;
    for (name, (resolution, trace)) in args.names.iter().zip(&results) {
        if args.trace && resolution.outcome == Outcome::Found && trace.queries().is_empty() {
            let note = format!("{name} is answered by [explanations], so DNS is not asked");
            terminal::remark("note", &note);
        }
        print::result(name, resolution, trace, style).map_err(Failure::Output)?;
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
    match NameKind::of(name) {
        NameKind::Address(address) => resolver.traced_address(&address, filter, trace).await,
        NameKind::Number(number) => resolver.traced_number(&number, filter, trace).await,
        NameKind::Keyword(keyword) => match explained_here(&keyword, config) {
            Some(explained) => explained,
            None => resolver.traced_keyword(&keyword, trace).await,
        },
    }
}

/// The answer that the daemon would give without DNS: that of `[explanations]`, or none for a
/// keyword that only this site may assign.
fn explained_here(name: &str, config: &Config) -> Option<Resolution> {
    let class = Keyword::parse(name.as_bytes()).ok()?.class;
    let uri = config.pipeline.explanations.get(&class).cloned();
    if uri.is_none() && !config.pipeline.is_own(&class) {
        return None;
    }
    let answer = |value: String| Answer {
        service: no_solicit::SERVICE.to_owned(),
        order: 0,
        preference: 0,
        value,
        is_text: false,
    };
    Some(Resolution {
        domain: class.domain().ok().filter(|_| uri.is_some()).map(|domain| domain.into_string()),
        outcome: if uri.is_some() { Outcome::Found } else { Outcome::None },
        dnssec: false,
        answers: uri.into_iter().map(answer).collect(),
        cause: None,
        reason: None,
    })
}
