//! The DDDS loop (RFC 3402 section 3.3) that every application shares: fetch a set, let the
//! application judge each record, order the results, and follow non-terminal rules.

use super::{
    Answer, Outcome, Resolution,
    directive::Directive,
    reason::{Flaw, Ignored, Miss},
    trace::Trace,
};
use crate::lookup::dns::{Batch, DnsError, Domain, Naptr, RecordSet};

/// RFC 6116 section 5.2.1.
const MAX_CHAIN: usize = 5;
/// A large set of costly expressions must not hold up other mail.
const RECORDS_PER_TURN: usize = 8;

pub trait Application {
    /// Whether only the best record counts.
    const SINGLE_ANSWER: bool = false;

    fn judge(&self, record: &Naptr, set: &RecordSet) -> Result<Directive, Ignored>;
}

/// A usable record that waits for its turn.
struct Usable {
    /// Its place in its set.
    index: usize,
    priority: (u16, u16),
    rule: Directive,
}

struct Walk<'a, A> {
    application: &'a A,
    batch: &'a Batch<'a>,
    trace: &'a mut Trace,
    key: &'a Domain,
    visited: Vec<Domain>,
    failure: Option<DnsError>,
    first_flaw: Option<Flaw>,
    saw_sound_record: bool,
    secure: bool,
}

pub async fn resolve<A: Application>(
    application: &A,
    key: Domain,
    batch: &Batch<'_>,
    trace: &mut Trace,
) -> Resolution {
    let mut walk = Walk {
        application,
        batch,
        trace,
        key: &key,
        visited: Vec::new(),
        failure: None,
        first_flaw: None,
        saw_sound_record: false,
        secure: true,
    };
    let mut answers = Vec::new();
    // A set's answers take the place of the rule that led to it: orders of different sets are
    // never compared (RFC 6116 section 5.2).
    let mut current = walk.visit(&key, 0).await.into_iter();
    let mut referring = Vec::new();
    loop {
        match current.next() {
            Some(Usable {
                priority: (order, preference),
                rule: Directive::Terminal(output),
                ..
            }) => {
                let values = std::iter::repeat_n(output.value, output.services.len());
                let pairs = output.services.into_iter().zip(values);
                answers.extend(pairs.map(|(service, value)| Answer {
                    service,
                    order,
                    preference,
                    value,
                    is_text: output.is_text,
                }));
            }
            Some(Usable { rule: Directive::NonTerminal(next), .. }) => {
                // Another branch may have been there since this rule was judged.
                if !walk.visited.contains(&next) {
                    walk.visited.push(next.clone());
                    referring.push(current);
                    current = walk.visit(&next, referring.len()).await.into_iter();
                }
            }
            None => match referring.pop() {
                Some(rest) => current = rest,
                None => break,
            },
        }
    }
    let (outcome, reason) = walk.outcome(!answers.is_empty());
    let dnssec = outcome == Outcome::Found && walk.secure;
    Resolution { domain: Some(key.into_string()), outcome, dnssec, answers, reason }
}

impl<A: Application> Walk<'_, A> {
    /// The usable records at a name, best first. `chain` counts the rules that led there.
    async fn visit(&mut self, domain: &Domain, chain: usize) -> Vec<Usable> {
        let fetched = self.batch.fetch(domain).await;
        self.trace.query(domain, &fetched);
        let set = match fetched {
            Ok(set) => set,
            Err(failure) => {
                self.failure.get_or_insert(failure);
                return Vec::new();
            }
        };
        self.secure &= self.batch.is_secure(&set);
        // A rule that leads to a name without records is not faulty.
        self.saw_sound_record |= set.records.is_empty();

        let mut usable: Vec<Usable> = Vec::new();
        for (index, record) in set.records.iter().enumerate() {
            let priority = (record.order, record.preference);
            let is_outranked =
                A::SINGLE_ANSWER && usable.first().is_some_and(|best| best.priority < priority);
            if is_outranked && !self.trace.is_on() {
                break;
            }
            if index > 0 && index % RECORDS_PER_TURN == 0 {
                tokio::task::yield_now().await;
                if self.batch.is_overdue() {
                    self.failure.get_or_insert(DnsError::Timeout);
                    return Vec::new();
                }
            }
            match self.judge(record, &set, chain) {
                Ok(rule) => usable.push(Usable { index, priority, rule }),
                Err(reason) => self.ignore(index, reason),
            }
        }
        usable.sort_by(|a, b| (a.priority, a.rule.rank()).cmp(&(b.priority, b.rule.rank())));
        self.keep_best(&mut usable);
        usable
    }

    fn judge(&self, record: &Naptr, set: &RecordSet, chain: usize) -> Result<Directive, Ignored> {
        match self.application.judge(record, set)? {
            Directive::NonTerminal(next) if next == *self.key || self.visited.contains(&next) => {
                Err(Flaw::Loop.into())
            }
            Directive::NonTerminal(_) if chain >= MAX_CHAIN => Err(Flaw::ChainTooLong.into()),
            rule => Ok(rule),
        }
    }

    fn keep_best(&mut self, usable: &mut Vec<Usable>) {
        let step_of = |usable: &Usable| match &usable.rule {
            Directive::Terminal(output) => Some(output.locale_step),
            Directive::NonTerminal(_) => None,
        };
        let best_step = usable.iter().filter_map(step_of).min();
        let mut winner = None;
        usable.retain(|candidate| {
            let miss = match winner {
                _ if step_of(candidate) > best_step => Miss::BetterLocale,
                Some(best) if A::SINGLE_ANSWER && best == candidate.priority => Miss::Tie,
                Some(_) if A::SINGLE_ANSWER => Miss::Outranked,
                _ => {
                    winner = Some(candidate.priority);
                    self.trace.used(candidate.index, &candidate.rule);
                    return true;
                }
            };
            self.ignore(candidate.index, miss.into());
            false
        });
    }

    fn ignore(&mut self, index: usize, reason: Ignored) {
        self.trace.ignored(index, &reason);
        match reason {
            Ignored::Foreign { .. }
            | Ignored::Missed(Miss::OtherService | Miss::PrivateService) => {}
            Ignored::Missed(_) => self.saw_sound_record = true,
            Ignored::Faulty(flaw) => _ = self.first_flaw.get_or_insert(flaw),
        }
    }

    fn outcome(&self, has_answers: bool) -> (Outcome, Option<String>) {
        match (self.failure, &self.first_flaw) {
            _ if has_answers => (Outcome::Found, None),
            (Some(failure), _) => {
                let outcome = match failure {
                    DnsError::OverBudget => Outcome::Skipped,
                    DnsError::AliasLoop => Outcome::PermError,
                    _ => Outcome::TempError,
                };
                (outcome, Some(failure.to_string()))
            }
            (None, Some(flaw)) if !self.saw_sound_record => (
                Outcome::PermError,
                Some(format!("every record is faulty; the first because {flaw}")),
            ),
            (None, _) => (Outcome::None, None),
        }
    }
}
