//! A record of what a lookup asked and what it made of each record, for `resolve --trace`.

use super::{directive::Directive, reason::Ignored};
use crate::lookup::dns::{Domain, Fetched};

#[derive(Debug)]
pub enum Fate {
    Used(String),
    Followed(Domain),
    Ignored(Ignored),
}

#[derive(Debug)]
pub struct TracedQuery {
    pub domain: Domain,
    pub fetched: Fetched,
    /// By the index of the record in its set.
    pub fates: Vec<(usize, Fate)>,
}

/// Off by default, and then it costs nothing.
#[derive(Debug, Default)]
pub struct Trace(Option<Vec<TracedQuery>>);

impl Trace {
    pub fn new(is_on: bool) -> Self {
        Self(is_on.then(Vec::new))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub fn queries(&self) -> &[TracedQuery] {
        self.0.as_deref().unwrap_or_default()
    }

    pub(super) fn append(&mut self, other: Self) {
        if let Some(queries) = &mut self.0 {
            queries.extend(other.0.into_iter().flatten());
        }
    }

    pub(super) fn query(&mut self, domain: &Domain, fetched: &Fetched) {
        if let Some(queries) = &mut self.0 {
            queries.push(TracedQuery {
                domain: domain.clone(),
                fetched: fetched.clone(),
                fates: Vec::new(),
            });
        }
    }

    pub(super) fn used(&mut self, index: usize, rule: &Directive) {
        self.note(index, || match rule {
            Directive::Terminal(output) => Fate::Used(output.value.clone()),
            Directive::NonTerminal(next) => Fate::Followed(next.clone()),
        });
    }

    pub(super) fn ignored(&mut self, index: usize, reason: &Ignored) {
        self.note(index, || Fate::Ignored(reason.clone()));
    }

    fn note(&mut self, index: usize, fate: impl FnOnce() -> Fate) {
        if let Some(query) = self.0.as_mut().and_then(|queries| queries.last_mut()) {
            let at = query.fates.partition_point(|&(earlier, _)| earlier < index);
            query.fates.insert(at, (index, fate()));
        }
    }
}
