//! The `[unsubscribe]` table.

use std::time::Duration;

use ipnet::IpNet;
use rustls::pki_types::{CertificateDer, pem::PemObject};

use super::{diagnostic::Problem, keys, table::Table, value::Value};
use crate::{lookup::dns::TlsRoots, policy::network::parse_network};

const DEFAULT_WAIT: Duration = Duration::from_secs(10 * 60);
const MAX_WAIT: Duration = Duration::from_secs(7 * 24 * 60 * 60);

/// When, and to which servers, requests to unsubscribe are sent.
#[derive(Debug)]
pub struct UnsubscribeSettings {
    /// The time in which a recipient can take a move back.
    pub wait: Duration,
    /// The certificates of `ca_file`, which are trusted beside the system's.
    pub authorities: Vec<CertificateDer<'static>>,
    /// Where a request may go although the address is not public.
    pub allow_networks: Vec<IpNet>,
}

pub fn settings(root: &Table<'_>) -> UnsubscribeSettings {
    let table = root.section("unsubscribe", keys::UNSUBSCRIBE);
    UnsubscribeSettings {
        wait: table.read("wait", wait).unwrap_or(DEFAULT_WAIT),
        authorities: table.read("ca_file", authorities).unwrap_or_default(),
        allow_networks: table
            .read_list("allow_networks", |value| value.parse(parse_network))
            .unwrap_or_default(),
    }
}

fn wait(value: Value<'_>) -> Result<Duration, Problem> {
    value.duration().filter(|wait| *wait <= MAX_WAIT).ok_or_else(|| {
        value.invalid("expected a time from \"0s\" to \"7d\", in quotes and with its unit")
    })
}

fn authorities(value: Value<'_>) -> Result<Vec<CertificateDer<'static>>, Problem> {
    let pem: String = value.file_text()?;
    TlsRoots::from_pem(&pem).map_err(|why| value.invalid(why))?;
    Ok(CertificateDer::pem_slice_iter(pem.as_bytes()).flatten().collect())
}
