//! How the lookups report what they do, without knowing who counts it.

use std::time::Duration;

/// Hears of the use of the cache and of each query.
pub trait Observer: Send + Sync {
    /// A name was answered from the cache.
    fn cache_hit(&self) {}

    /// A name had to wait for DNS.
    fn cache_miss(&self) {}

    /// DNS took this long for a name, whether it answered or not.
    fn queried(&self, _took: Duration) {}
}

/// The observer of a program that counts nothing.
pub struct Unobserved;

impl Observer for Unobserved {}
