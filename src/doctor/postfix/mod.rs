//! Checks each way by which mail enters Postfix.

mod attachment;
mod entrance;
mod filters;
mod list;
mod postconf;
mod route;
mod site;

use std::path::Path;

use self::{entrance::Entrance, postconf::Instance, site::WaysIn};
use super::{
    check::{Check, Grade},
    needs::{DefaultAction, Needs},
    verifier,
};
use crate::dovecot::program;

/// Whether `postconf` is there and finds its main.cf.
pub fn is_installed() -> bool {
    program::output("postconf", &["config_directory".to_owned()]).is_ok()
}

/// `folder` holds main.cf and master.cf. Without it, the default instance is checked.
pub fn check(folder: Option<&Path>, needs: &Needs) -> Vec<Check> {
    let instances = site::instances(folder);
    let readable: Vec<&Instance> = instances.iter().flatten().collect();
    let ways_in = WaysIn::of(&readable, needs);
    let check = |instance: &Result<Instance, String>| match instance {
        Ok(instance) => check_instance(instance, &ways_in, needs),
        Err(reason) => vec![
            Check::fault("mta", format!("Cannot read Postfix's settings: {reason}"))
                .with_step("Correct that, or name the folder of main.cf with --postfix."),
        ],
    };
    let mut checks: Vec<Check> = instances.iter().flat_map(check).collect();
    checks.extend(ways_in.check(&readable).filter(|_| readable.len() == instances.len()));
    checks
}

fn check_instance(instance: &Instance, ways_in: &WaysIn, needs: &Needs) -> Vec<Check> {
    let all = Entrance::all(instance, needs);
    let ways_back: Vec<&Entrance<'_>> =
        all.iter().flat_map(|entrance| filters::ways_back(entrance, &all)).collect();
    let is_way_back =
        |entrance: &Entrance<'_>| ways_back.iter().any(|way| way.service == entrance.service);
    let first_ways = || all.iter().filter(|entrance| !is_way_back(entrance));
    let judged = || first_ways().filter(|entrance| entrance.passes_us());

    let folder = instance.get("config_directory");
    let mut checks = vec![Check::ok("mta", format!("Postfix, as set up in {folder}."))];
    checks.extend(first_ways().flat_map(|entrance| attachment::check(entrance, ways_in, needs)));
    checks.extend(or_unused("smtpd_proxy_filter", all.iter().filter_map(filters::check_proxy)));
    let content_filters =
        all.iter().flat_map(|entrance| filters::check_content_filter(entrance, &all));
    checks.extend(or_unused("content_filter", content_filters));
    checks.extend(judged().filter_map(|entrance| check_default_action(entrance, needs)));
    checks.extend(judged().filter_map(|entrance| check_hold_order(entrance, needs)));
    checks.extend(judged().filter_map(|entrance| check_prefix_order(entrance, needs)));

    // Services that take a setting from main.cf give the same check.
    let mut distinct = Vec::new();
    for check in checks {
        if !distinct.contains(&check) {
            distinct.push(check);
        }
    }
    distinct
}

fn or_unused(parameter: &'static str, checks: impl Iterator<Item = Check>) -> Vec<Check> {
    let checks: Vec<Check> = checks.collect();
    if checks.is_empty() { vec![Check::ok(parameter, "No service has one.")] } else { checks }
}

fn check_default_action(entrance: &Entrance<'_>, needs: &Needs) -> Option<Check> {
    let index = entrance.ours?;
    let general = entrance.instance.setting(entrance.caller, "milter_default_action");
    let own = list::default_action(&entrance.milters[index]);
    let value = own.unwrap_or(general.value);
    let action = match &value.to_lowercase()[..] {
        "accept" => DefaultAction::Accept,
        "reject" => DefaultAction::Reject,
        "quarantine" => DefaultAction::Hold,
        _ => DefaultAction::Tempfail,
    };
    let place = if own.is_some() { entrance.setting.describe() } else { general.describe() };
    let check = needs.check_default_action(action, &format!("{place} says {value}"));
    if check.grade == Grade::Ok {
        return Some(check);
    }
    // The general setting belongs to the other milters too, such as a virus scanner.
    let mut milters = entrance.milters.clone();
    milters[index] =
        list::with_default_action(&milters[index], entrance.best_default_action(needs));
    Some(entrance.setting.fix_list(check, &milters))
}

/// Once a milter has held a message, Postfix shows it to no later one.
fn check_hold_order(entrance: &Entrance<'_>, needs: &Needs) -> Option<Check> {
    const NAME: &str = "milter_order";
    let (index, place) = (entrance.ours.filter(|_| needs.holds_mail)?, entrance.setting.describe());
    let later: Vec<&str> =
        entrance.milters[index + 1..].iter().map(|item| list::socket(item)).collect();
    if later.is_empty() {
        return Some(Check::ok(NAME, format!("No milter follows nosolicit in {place}.")));
    }
    let message = format!(
        "Mail that a rule holds skips {}, and is released unsigned and unscanned ({place}).",
        later.join(" and "),
    );
    Some(move_after(Check::warning(NAME, message), entrance, index, entrance.milters.len() - 1))
}

/// In outgoing mail, a later DKIM milter is a signer, and that order is right.
fn check_prefix_order(entrance: &Entrance<'_>, needs: &Needs) -> Option<Check> {
    let index = entrance.ours.filter(|_| needs.prefixes_subjects && !entrance.is_outgoing())?;
    let place = entrance.setting.describe();
    let is_verifier = |item: &String| verifier::is_verifier(list::socket(item), list::tcp(item));
    let last = entrance.milters.iter().rposition(is_verifier);
    let Some(last) = last.filter(|&last| last > index) else {
        let message = format!("No known verifier follows nosolicit in {place}.");
        return Some(Check::ok("milter_order", message));
    };
    let warning = verifier::comes_too_late(list::socket(&entrance.milters[last]), &place);
    Some(move_after(warning, entrance, index, last))
}

/// Adds the fix that moves the milter at `index` behind the one at `last`.
fn move_after(check: Check, entrance: &Entrance<'_>, index: usize, last: usize) -> Check {
    let mut milters = entrance.milters.clone();
    milters[index..=last].rotate_left(1);
    entrance.setting.fix_list(check, &milters)
}
