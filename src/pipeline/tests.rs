//! What holds for any set of recipients, in any order.

use std::path::Path;

use futures_util::FutureExt;
use proptest::{collection::vec, prelude::*, sample::select};

use super::*;
use crate::{config::Config, invariants::tests::seeded, policy::Action};

const ACTIONS: [&str; 5] = ["accept", "reject", "tempfail", "quarantine", "discard"];

/// One SMTP transaction: its action, the recipients that had it, and those sent away.
fn transact(config: &Arc<PipelineSettings>, recipients: &[u8]) -> (Action, Vec<u8>, Vec<u8>) {
    let envelope = Envelope { client: "192.0.2.7".parse().ok(), ..Envelope::default() };
    let mut transaction = Transaction::new(config.clone(), envelope);
    let (mut accepted, mut deferred) = (Vec::new(), Vec::new());
    for &n in recipients {
        let address = Address::new(format!("<u{n}@example.net>").as_bytes(), "");
        match transaction.add_recipient(|_| address, deferred.len() < MAX_DEFERRALS) {
            Admission::Accepted => accepted.push(n),
            Admission::Deferred => deferred.push(n),
        }
    }
    transaction.add_field(b"Solicitation", b"a:yes");
    let decision = transaction.decide(&Dns::new(0, 1), None).now_or_never().unwrap();
    (decision.action(), accepted, deferred)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_recipient_is_lost_or_refused_for_anothers_rule(
        rules in vec((proptest::option::weighted(0.85, vec(0..12u8, 1..6)), any::<bool>(), select(&ACTIONS[..])), 0..5),
        recipients in vec(0..12u8, 1..20),
        mode in select(&["deliver", "split"][..]),
    ) {
        let mut text = format!("milter.mixed_recipients = '{mode}'\ndns.max_lookups = 0\n");
        for (members, has_keyword, action) in &rules {
            let keyword = if *has_keyword { "a:yes" } else { "a:no" };
            text += &format!("[[rule]]\nkeywords = '{keyword}'\naction = '{action}'\n");
            if let Some(members) = members {
                let members: Vec<String> = members.iter().map(|n| format!("u{n}@example.net")).collect();
                text += &format!("recipients = {members:?}\n");
            }
        }
        let config = Config::parse(Path::new(""), text).unwrap().pipeline;
        let own_action = |n: &u8| {
            let rule = rules.iter().find(|(members, has_keyword, _)| *has_keyword && members.as_ref().is_none_or(|m| m.contains(n)));
            rule.map_or("accept", |rule| rule.2)
        };

        let mut waiting = recipients;
        while !waiting.is_empty() {
            let (action, accepted, deferred) = transact(&config, &waiting);
            prop_assert!(!accepted.is_empty() && deferred.len() <= MAX_DEFERRALS);
            prop_assert!(mode == "split" || deferred.is_empty());
            if accepted.iter().all(|n| own_action(n) == own_action(&accepted[0])) {
                prop_assert_eq!(action.as_str(), own_action(&accepted[0]));
            } else {
                let gentlest_first = ["accept", "tempfail", "quarantine", "reject"];
                let gentlest = gentlest_first.into_iter().find(|action| accepted.iter().any(|n| own_action(n) == *action));
                prop_assert_eq!(Some(action.as_str()), gentlest);
                prop_assert!(mode == "deliver" || deferred.len() == MAX_DEFERRALS);
            }
            waiting = deferred;
        }
    }
}
