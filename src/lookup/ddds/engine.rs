//! The DDDS loop (RFC 3402 section 3.3) that every application shares: fetch a set, let the
//! application judge each record, order the results, and follow non-terminal rules.

use std::collections::HashMap;

use super::{
    Answer, Cause, Outcome, Resolution,
    directive::{Directive, Output},
    reason::{Flaw, Ignored, Miss},
    trace::Trace,
};
use crate::lookup::dns::{Batch, DnsError, Domain, Naptr, RecordSet};

/// The most non-terminal rules that are followed in a row (RFC 6116 section 5.2.1).
const MAX_CHAIN: usize = 5;
/// Records that are judged before other tasks get a turn. A large set of costly expressions must
/// not hold up other mail.
const RECORDS_PER_TURN: usize = 8;

/// One use of NAPTR records, such as explaining keywords.
pub trait Application {
    /// Whether only the best record counts.
    const SINGLE_ANSWER: bool = false;

    /// What one record of a set says, or why it says nothing for this lookup.
    fn judge(&self, record: &Naptr, set: &RecordSet) -> Result<Directive, Ignored>;
}

/// A usable record that waits for its turn.
struct Usable {
    /// Its place in its set.
    index: usize,
    /// Its order and preference.
    priority: (u16, u16),
    rule: Directive,
}

/// One lookup under way, and what it has seen so far.
struct Walk<'a, A> {
    application: &'a A,
    batch: &'a Batch<'a>,
    trace: &'a mut Trace,
    /// The name at which the lookup began.
    key: &'a Domain,
    /// The names that non-terminal rules have led to.
    visited: Vec<Domain>,
    /// The most telling failure of a query, by the rank of its outcome.
    failure: Option<DnsError>,
    first_flaw: Option<Flaw>,
    /// Some record of the wanted service had no flaw, even if it gave no answer.
    saw_sound_record: bool,
    is_name_withheld: bool,
    /// Every set so far was validated.
    is_secure: bool,
}

/// Looks up `key`, and gives the application's answers, best first.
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
        is_name_withheld: false,
        is_secure: true,
    };
    let mut answers: Vec<Answer> = Vec::new();
    // The records that are left of each set on the way down from the key. A set's answers take the
    // place of the rule that led to it: orders of different sets are never compared (RFC 6116
    // section 5.2).
    let mut sets = vec![walk.visit(&key, 0).await.into_iter()];
    while let Some(set) = sets.last_mut() {
        let Some(Usable { priority, rule, .. }) = set.next() else {
            sets.pop();
            continue;
        };
        match rule {
            Directive::Terminal(output) => answers.extend(answers_of(output, priority)),
            // Another branch has been there since this rule was judged.
            Directive::NonTerminal(next) if walk.visited.contains(&next) => {}
            Directive::NonTerminal(next) => {
                walk.visited.push(next.clone());
                let usable: Vec<Usable> = walk.visit(&next, sets.len()).await;
                sets.push(usable.into_iter());
            }
        }
    }
    let is_found: bool = !answers.is_empty();
    let (cause, reason) = walk.trouble(is_found).unzip();
    let outcome =
        if is_found { Outcome::Found } else { cause.map_or(Outcome::None, Cause::outcome) };
    let dnssec: bool = is_found && walk.is_secure;
    Resolution { domain: Some(key.into_string()), outcome, dnssec, answers, cause, reason }
}

/// One answer for each service of a record.
fn answers_of(output: Output, (order, preference): (u16, u16)) -> impl Iterator<Item = Answer> {
    let Output { services, value, is_text, .. } = output;
    services.into_iter().map(move |service| Answer {
        service,
        order,
        preference,
        value: value.clone(),
        is_text,
    })
}

impl<A: Application> Walk<'_, A> {
    /// The usable records at a name, best first. `chain` counts the rules that led there.
    async fn visit(&mut self, domain: &Domain, chain: usize) -> Vec<Usable> {
        let fetched = self.batch.fetch(domain).await;
        self.trace.query(domain, &fetched);
        let set = match fetched {
            Ok(set) => set,
            Err(failure) => {
                self.fail(failure);
                return Vec::new();
            }
        };
        self.is_secure &= self.batch.is_secure(&set);
        // A rule that leads to a name without records is not faulty.
        self.saw_sound_record |= set.records.is_empty();

        let mut usable: Vec<Usable> = Vec::new();
        for (index, record) in set.records.iter().enumerate() {
            let priority = (record.order, record.preference);
            // The set is sorted, so the rest cannot win. Only a trace wants to hear of them.
            let is_outranked =
                A::SINGLE_ANSWER && usable.first().is_some_and(|best| best.priority < priority);
            if is_outranked && !self.trace.is_on() {
                break;
            }
            if index > 0 && index % RECORDS_PER_TURN == 0 {
                tokio::task::yield_now().await;
                if self.batch.is_overdue() {
                    self.fail(DnsError::Timeout);
                    return Vec::new();
                }
            }
            match self.judge(record, &set, chain) {
                Ok(rule) => usable.push(Usable { index, priority, rule }),
                Err(reason) => self.ignore(index, reason),
            }
        }
        usable.sort_by(|a, b| (a.priority, a.rule.rank()).cmp(&(b.priority, b.rule.rank())));
        let mut usable: Vec<Usable> = self.in_best_locales(usable);
        if A::SINGLE_ANSWER {
            self.keep_first(&mut usable);
        }
        for Usable { index, rule, .. } in &usable {
            self.trace.used(*index, rule);
        }
        usable
    }

    /// The application's judgement, unless it leads in a circle or too far.
    fn judge(&self, record: &Naptr, set: &RecordSet, chain: usize) -> Result<Directive, Ignored> {
        match self.application.judge(record, set)? {
            Directive::NonTerminal(next) if next == *self.key || self.visited.contains(&next) => {
                Err(Flaw::Loop.into())
            }
            Directive::NonTerminal(_) if chain >= MAX_CHAIN => Err(Flaw::ChainTooLong.into()),
            rule => Ok(rule),
        }
    }

    /// Keeps, for each service apart, the records that fit the reader's locale best. So a French
    /// telephone number hides the general one, but not a SIP address (EADDR section 3.2).
    fn in_best_locales(&mut self, usable: Vec<Usable>) -> Vec<Usable> {
        let mut best_steps: HashMap<String, usize> = HashMap::new();
        for candidate in &usable {
            if let Directive::Terminal(Output { services, locale_step: Some(step), .. }) =
                &candidate.rule
            {
                for service in services {
                    let best: &mut usize = best_steps.entry(service.clone()).or_insert(*step);
                    *best = (*best).min(*step);
                }
            }
        }
        if best_steps.is_empty() {
            return usable;
        }
        let mut kept: Vec<Usable> = Vec::new();
        for mut candidate in usable {
            if let Directive::Terminal(Output { services, locale_step: Some(step), .. }) =
                &mut candidate.rule
            {
                services.retain(|service| best_steps.get(service) == Some(step));
                if services.is_empty() {
                    self.ignore(candidate.index, Miss::BetterLocale.into());
                    continue;
                }
            }
            kept.push(candidate);
        }
        kept
    }

    /// Keeps only the best of the sorted records.
    fn keep_first(&mut self, usable: &mut Vec<Usable>) {
        let Some(best) = usable.first().map(|first| first.priority) else { return };
        for loser in usable.drain(1..) {
            let miss = if loser.priority == best { Miss::Tie } else { Miss::Outranked };
            self.ignore(loser.index, miss.into());
        }
    }

    fn ignore(&mut self, index: usize, reason: Ignored) {
        self.trace.ignored(index, &reason);
        self.is_name_withheld |= reason == Ignored::Missed(Miss::NameWithheld);
        match reason {
            // These are not for the wanted service, so they say nothing about its records.
            Ignored::Foreign { .. }
            | Ignored::Missed(Miss::OtherService | Miss::PrivateService) => {}
            Ignored::Missed(_) => self.saw_sound_record = true,
            Ignored::Faulty(flaw) => {
                self.first_flaw.get_or_insert(flaw);
            }
        }
    }

    fn fail(&mut self, failure: DnsError) {
        let rank = |failure: DnsError| Cause::of(failure).outcome().rank();
        if self.failure.is_none_or(|earlier| rank(failure) < rank(earlier)) {
            self.failure = Some(failure);
        }
    }

    /// Why there are no answers, or why some may be missing, for programs and for people.
    fn trouble(&self, is_found: bool) -> Option<(Cause, String)> {
        // Beside answers, a loop of CNAMEs is only a faulty branch: nothing lies behind it.
        let failure = self.failure.filter(|&failure| !is_found || failure != DnsError::AliasLoop);
        if let Some(failure) = failure {
            return Some((Cause::of(failure), failure.to_string()));
        }
        if self.is_name_withheld {
            return Some((Cause::NameWithheld, "the caller's name is withheld".to_owned()));
        }
        let flaw: &Flaw =
            self.first_flaw.as_ref().filter(|_| !is_found && !self.saw_sound_record)?;
        Some((Cause::FaultyRecords, format!("every record is faulty; the first because {flaw}")))
    }
}
