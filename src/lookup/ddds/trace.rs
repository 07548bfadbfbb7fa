//! An account of what a lookup asked and what it made of each record, for those who publish records.

use super::{directive::Directive, reason::Ignored};
use crate::lookup::dns::{Domain, Fetched};

/// What became of one record.
#[derive(Debug)]
pub enum Fate {
    Used(String),
    Followed(Domain),
    Ignored(Ignored),
}

/// One name that was asked for.
#[derive(Debug)]
pub struct TracedQuery {
    pub domain: Domain,
    pub fetched: Fetched,
    /// By the index of the record in its set.
    pub fates: Vec<(usize, Fate)>,
}

/// The queries of one lookup. By default it is off, and then notes nothing.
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

    /// How many of the records were faulty.
    pub fn faulty_records(&self) -> usize {
        let fates = self.queries().iter().flat_map(|query| &query.fates);
        fates.filter(|(_, fate)| matches!(fate, Fate::Ignored(Ignored::Faulty(_)))).count()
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

    /// Notes the fate of a record of the latest query.
    fn note(&mut self, index: usize, fate: impl FnOnce() -> Fate) {
        if let Some(query) = self.0.as_mut().and_then(|queries| queries.last_mut()) {
            let at = query.fates.partition_point(|&(earlier, _)| earlier < index);
            query.fates.insert(at, (index, fate()));
        }
    }
}
