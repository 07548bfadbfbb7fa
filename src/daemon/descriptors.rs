//! Shares out the process's file descriptors, so that silent DNS cannot break `accept()` and a
//! crowd of connections cannot break DNS.

use nix::sys::resource::{Resource, getrlimit, setrlimit};

use crate::lookup::dns::{MAX_IN_FLIGHT, MAX_OPEN_ATTEMPTS};

/// Descriptors kept for listeners, metrics clients, the log, the runtime and the files of a reload,
/// and for the one socket that each DNS server may hold between lookups.
const RESERVED: usize = 40;
const USUAL_LIMIT: u64 = 1024;
/// The highest limit that we ask for, as the kernel refuses "unlimited".
const HIGHEST_LIMIT: u64 = 1 << 20;

#[derive(Debug, PartialEq, Eq)]
pub struct DescriptorBudget {
    pub connections: usize,
    pub queries_in_flight: usize,
}

impl DescriptorBudget {
    /// First raises the soft limit as far as the hard one allows.
    pub fn of_process() -> Self {
        let (soft, hard) = getrlimit(Resource::RLIMIT_NOFILE).unwrap_or((USUAL_LIMIT, USUAL_LIMIT));
        let wanted = hard.min(HIGHEST_LIMIT).max(soft);
        let limit = setrlimit(Resource::RLIMIT_NOFILE, wanted, hard).map_or(soft, |()| wanted);
        Self::within(limit.min(HIGHEST_LIMIT) as usize)
    }

    /// DNS gets up to a third.
    fn within(limit: usize) -> Self {
        let queries_in_flight = (limit / 3 / MAX_OPEN_ATTEMPTS).clamp(1, MAX_IN_FLIGHT);
        let connections =
            limit.saturating_sub(RESERVED + queries_in_flight * MAX_OPEN_ATTEMPTS).max(1);
        Self { connections, queries_in_flight }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_fit_the_limit() {
        assert_eq!(
            DescriptorBudget::within(256),
            DescriptorBudget { connections: 132, queries_in_flight: 28 }
        );
        assert_eq!(
            DescriptorBudget::within(8192),
            DescriptorBudget { connections: 6616, queries_in_flight: 512 }
        );
    }
}
