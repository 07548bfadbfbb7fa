//! The library, as another program uses it.

use std::time::Duration;

use harness::{
    dns::{MockDns, Mood},
    process::{PATIENCE, free_address},
};
use nosolicit::{Cause, Filter, Outcome, Resolution, Resolver};

fn resolver_for(dns: &MockDns) -> Resolver {
    Resolver::new([dns.address]).timeout(PATIENCE)
}

fn values(resolution: &Resolution) -> Vec<&str> {
    resolution.answers.iter().map(|answer| answer.value.as_str()).collect()
}

#[tokio::test]
async fn each_cause_has_its_outcome_and_a_reason() {
    let dns = MockDns::start();
    let (resolver, all) = (resolver_for(&dns), Filter::default());
    let [bogus, silent] = [Mood::Explaining(6), Mood::Silent].map(MockDns::in_mood);
    let impatient = resolver_for(&silent).timeout(Duration::from_millis(20));
    let closed = Resolver::new([free_address()]).timeout(PATIENCE);
    for (resolution, outcome, cause) in [
        (resolver.keyword("com.example:ADV").await, Outcome::Found, None),
        (resolver.keyword("com.example:missing").await, Outcome::None, None),
        (resolver.keyword("1st").await, Outcome::PermError, Some(Cause::InvalidQuery)),
        (
            resolver.keyword("org.example:flag").await,
            Outcome::PermError,
            Some(Cause::FaultyRecords),
        ),
        (resolver.keyword("org.example:a13").await, Outcome::PermError, Some(Cause::AliasLoop)),
        (
            resolver.keyword("example.servfail.a").await,
            Outcome::TempError,
            Some(Cause::ServerFailure),
        ),
        (resolver.number("+12025550108", &all).await, Outcome::None, Some(Cause::NameWithheld)),
        (resolver.number("+12025550121", &all).await, Outcome::Found, Some(Cause::ServerFailure)),
        (resolver_for(&bogus).keyword("a").await, Outcome::TempError, Some(Cause::Bogus)),
        (impatient.keyword("a").await, Outcome::TempError, Some(Cause::Timeout)),
        (closed.keyword("a").await, Outcome::TempError, Some(Cause::Unreachable)),
        (Resolver::new([]).keyword("a").await, Outcome::TempError, Some(Cause::Unreachable)),
    ] {
        assert_eq!((resolution.outcome, resolution.cause), (outcome, cause), "{resolution:?}");
        assert_eq!(resolution.reason.is_some(), cause.is_some());
    }
}

#[tokio::test]
async fn an_answer_says_whether_it_is_text() {
    let dns = MockDns::start();
    let number = resolver_for(&dns).number("+441154960", &Filter::default()).await;
    let kinds: Vec<(&str, bool)> =
        number.answers.iter().map(|answer| (answer.service.as_str(), answer.is_text)).collect();
    assert_eq!(kinds, [("unused", true), ("cnam", true), ("unused:http", false)]);
}

#[tokio::test]
async fn numbers_are_looked_up_under_the_callers_suffixes() {
    let (dns, all) = (MockDns::start(), Filter::default());
    let both = resolver_for(&dns).e164_suffixes(["e164.arpa", "E164.example."]);
    assert_eq!(values(&both.number("+12025550199", &all).await), ["sip:other-tree@example.org"]);
    for suffixes in [&["e164.arpa", "e164 example"][..], &[]] {
        let refused = resolver_for(&dns).e164_suffixes(suffixes).number("+441154960", &all).await;
        assert_eq!(refused.cause, Some(Cause::InvalidQuery));
    }
}

#[tokio::test]
async fn a_filter_takes_locales_as_the_flags_do() {
    let dns = MockDns::start();
    for (filter, number) in [
        (Filter::default().lang("es_MX"), "tel:+3491"),
        (Filter::default().geo(" US_VA_Ashburn "), "tel:+1703"),
    ] {
        assert_eq!(
            values(&resolver_for(&dns).address("desk@example.org", &filter).await),
            [number]
        );
    }
}

#[test]
fn one_resolver_serves_one_runtime_after_another() {
    let dns = MockDns::start();
    let resolver = resolver_for(&dns);
    let runtimes = [(); 2]
        .map(|()| tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap());
    for (runtime, keyword) in runtimes.iter().zip(["org.example:big", "org.example:bigodd"]) {
        assert_eq!(runtime.block_on(resolver.keyword(keyword)).outcome, Outcome::Found);
    }
}
