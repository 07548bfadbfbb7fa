//! Checks that a Dovecot sorts mail by its class, and learns recipients' choices.
//!
//! It compares the Dovecot with the state that `setup` would give it, so that command is the fix.

mod homes;
mod in_force;
mod upkeep;

use std::path::Path;

use indexmap::IndexSet;

use super::check::{Check, Grade};
use crate::dovecot::{
    chain,
    folders::Folder,
    instance::{self, Instance, Protocol},
    program::{self, quoted},
    scripts::Script,
    setup::{self, Earlier, Flaw, Options, Part, Plan},
};

const NAME: &str = "dovecot";

/// Checks the Dovecot that reads this file.
pub fn check(file: &Path) -> Vec<Check> {
    let file = instance::locate(Some(file));
    let cannot_read = |why: &str| {
        Check::fault(NAME, format!("Cannot read {} through doveconf: {why}", file.display()))
    };
    match (Instance::read(Some(&file)), Earlier::find(&file)) {
        (Ok(live), Ok(earlier)) => check_instance(&live, &earlier),
        // Our own settings are in the way, as after a move from Dovecot 2.3 to 2.4.
        (Err(why), Ok(earlier)) if earlier.site().is_ok() => {
            vec![cannot_read(&why).with_command(setup_command(&file, ""))]
        }
        (Err(why), _) | (_, Err(why)) => vec![
            cannot_read(&why).with_step("Run this as root, on Dovecot's host or in its container."),
        ],
    }
}

/// Checks this host's Dovecot, if it has our settings or runs one of our scripts.
pub fn check_if_used() -> Vec<Check> {
    let file = instance::locate(None);
    let has_settings = || Earlier::find(&file).is_ok_and(|it| it.settings_files().next().is_some());
    let is_used = match Instance::read(Some(&file)) {
        Ok(live) => chain::at_delivery(live.of(live.delivery())).is_some() || has_settings(),
        // Other users may not be able to read Dovecot's settings at all.
        Err(_) => nix::unistd::geteuid().is_root() && program::exists("doveconf") && has_settings(),
    };
    if is_used { check(&file) } else { Vec::new() }
}

fn check_instance(live: &Instance, earlier: &Earlier) -> Vec<Check> {
    let reads = format!("Dovecot {} reads {}", live.release, live.file.display());
    if live.lacks_sieve() {
        let fault = Check::fault(NAME, format!("{reads}, but has no Sieve."));
        return vec![fault.with_step("Install Pigeonhole, which Debian calls dovecot-sieve.")];
    }
    let at_delivery = chain::at_delivery(live.of(live.delivery()));
    let learns = earlier.learns()
        || at_delivery.as_ref().is_some_and(|it| it.script == Script::Choices)
        || chain::on_move(live.of(Protocol::Imap)).is_some();
    let plan = match Plan::make(earlier, &Options { choices: Some(learns), ..Options::default() }) {
        Ok(plan) => plan,
        Err(why) => return vec![Check::fault(NAME, format!("{reads}, but {why}."))],
    };
    let fix = setup_command(
        &live.file,
        if learns || earlier.is_by_setup() { "" } else { " --sort-only" },
    );
    let mut flaws = in_force::flaws(live, learns);
    if earlier.is_by_setup() {
        flaws.extend(plan.flaws.iter().cloned());
    } else {
        // Only what keeps an earlier set-up from working counts, as all of it is to be replaced.
        flaws.extend(
            plan.flaws.iter().filter(|it| it.part == Part::Choices && it.is_fault).cloned(),
        );
        let sentence =
            "The set-up is of an earlier release or was made by hand, so no upgrade renews it.";
        flaws.push(Flaw { part: Part::Sorting, is_fault: false, sentence: sentence.to_owned() });
    }

    let [newsletters, lists] =
        [Folder::Newsletters, Folder::Lists].map(|it| plan.wishes.full_name(it));
    let sorting = match at_delivery {
        None => Check::fault("sorting", "Mail is not sorted by its class.").with_command(&fix),
        Some(_) => sum_up(&flaws, Part::Sorting, &fix).unwrap_or(Check::ok(
            "sorting",
            format!("Mail is sorted into {newsletters} and {lists}."),
        )),
    };
    let mut checks = vec![
        match in_force::overruled(live, &plan.site) {
            Some(key) => Check::fault(
                NAME,
                format!("{} overrules {key} in your own settings.", earlier.own_path().display()),
            )
            .with_command(&fix),
            None => Check::ok(NAME, format!("{reads}.")),
        },
        sorting,
    ];
    checks.extend(check_choices(live, &plan, sum_up(&flaws, Part::Choices, &fix)));
    checks.push(homes::check(live));
    checks.extend(learns.then(|| upkeep::check(live)));
    checks
}

/// `flawed` is the check of what `setup` would fix.
fn check_choices(live: &Instance, plan: &Plan, flawed: Option<Check>) -> Vec<Check> {
    const NAME: &str = "choices";
    const NO_CRASH: &str = "Take add-flags out of that setting, or upgrade to Dovecot 2.4.3.";
    let crash = live.crash_on_move();
    if !plan.wishes.learns {
        let off =
            Check::warning(NAME, "Moves are not learnt, so recipients cannot correct a sender.");
        return vec![match crash {
            Some(crash) => off.with_step(crash).with_step(NO_CRASH),
            None => off.with_command(setup_command(&live.file, " --choices")),
        }];
    }
    let mut checks: Vec<Check> = flawed.into_iter().collect();
    checks.extend(crash.map(|crash| Check::fault(NAME, crash).with_step(NO_CRASH)));
    checks.extend(plan.obstacles.iter().map(|it| Check::warning(NAME, it)));
    if checks.is_empty() {
        checks.push(Check::ok(NAME, "Moves are learnt, and delivery heeds them."));
    }
    checks
}

/// One check for all the flaws of a part, if it has any.
fn sum_up(flaws: &[Flaw], part: Part, fix: &str) -> Option<Check> {
    let flaws: Vec<&Flaw> = flaws.iter().filter(|flaw| flaw.part == part).collect();
    let name = if part == Part::Sorting { "sorting" } else { "choices" };
    let grade = if flaws.iter().any(|flaw| flaw.is_fault) { Grade::Fault } else { Grade::Warning };
    let sentences: IndexSet<&str> = flaws.iter().map(|flaw| flaw.sentence.as_str()).collect();
    let sentences = Vec::from_iter(sentences);
    (!flaws.is_empty()).then(|| Check::new(name, grade, sentences.join(" ")).with_command(fix))
}

fn setup_command(file: &Path, flags: &str) -> String {
    format!(
        "{} setup --dovecot {}{flags}",
        quoted(setup::own_path().display()),
        quoted(file.display())
    )
}
