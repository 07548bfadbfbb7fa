//! Answers that still hold, and queries that are under way.

use std::{collections::HashMap, time::Duration};

use quick_cache::Weighter;
use tokio::{sync::watch, time::Instant};

use super::{Domain, Fetched, Naptr};

/// A record set counts as one more entry for each such number of bytes, which bounds memory.
const BYTES_PER_ENTRY: usize = 512;

/// Where the result of a query that is under way will appear.
pub type Pending = watch::Receiver<Option<Fetched>>;

/// What the cache has for a name.
pub enum Known {
    Answer(Fetched),
    UnderWay(Pending),
}

struct Entry {
    fetched: Fetched,
    expires: Instant,
}

#[derive(Clone)]
struct BySize;

impl Weighter<Domain, Entry> for BySize {
    fn weight(&self, _: &Domain, entry: &Entry) -> u64 {
        let records = entry.fetched.iter().flat_map(|set| &set.records);
        (1 + records.map(Naptr::size).sum::<usize>() / BYTES_PER_ENTRY) as u64
    }
}

/// Eviction favours names that were used more than once, so a flood of new names leaves the
/// popular ones in place.
pub struct Cache {
    answers: quick_cache::unsync::Cache<Domain, Entry, BySize>,
    under_way: HashMap<Domain, Pending>,
}

impl Cache {
    pub fn new(entries: usize) -> Self {
        Self {
            answers: quick_cache::unsync::Cache::with_weighter(entries as u64, BySize),
            under_way: HashMap::new(),
        }
    }

    pub fn get(&self, domain: &Domain) -> Option<Known> {
        if let Some(entry) = self.answers.get(domain)
            && Instant::now() < entry.expires
        {
            return Some(Known::Answer(entry.fetched.clone()));
        }
        let pending: &Pending = self.under_way.get(domain)?;
        // The channel is closed if the query's runtime has shut down. It will then never answer.
        let is_open: bool = pending.has_changed().is_ok();
        is_open.then(|| Known::UnderWay(pending.clone()))
    }

    pub fn begin(&mut self, domain: Domain, pending: Pending) {
        self.under_way.insert(domain, pending);
    }

    pub fn finish(&mut self, domain: Domain, fetched: Fetched, ttl: Duration) {
        self.under_way.remove(&domain);
        if !ttl.is_zero() {
            let expires = Instant::now() + ttl;
            self.answers.insert(domain, Entry { fetched, expires });
        }
    }

    pub fn len(&self) -> usize {
        self.answers.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lookup::dns::DnsError;

    #[test]
    fn a_flood_of_new_names_neither_grows_it_nor_evicts_a_name_in_use() {
        let name = |n: usize| Domain::from_labels([format!("k{n}")]).unwrap();
        let mut cache = Cache::new(100);
        for n in 0..10_000 {
            cache.finish(name(n), Err(DnsError::Timeout), Duration::from_secs(600));
            assert!(cache.len() <= 100);
            assert!(n % 200 != 0 || cache.get(&name(0)).is_some());
        }
    }
}
