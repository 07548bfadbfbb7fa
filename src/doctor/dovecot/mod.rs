//! Checks that a Dovecot sorts mail by its class, and learns recipients' choices.
//!
//! A fix adds only what is missing, in a file that Dovecot reads last, and keeps the site's plugins,
//! scripts and programs. The fix for the choices takes that for the sorting as done.

mod choices;
mod homes;
mod include;
mod instance;
mod overruled;
mod repair;
mod sorting;

use std::{fs, path::Path};

use self::instance::Instance;
pub use self::scripts::Script;
use super::check::{Check, Grade};
use crate::dovecot::{chain, folders, scripts, section, settings};

const NAME: &str = "dovecot";

/// Checks the Dovecot that reads this file.
pub fn check(file: &Path) -> Vec<Check> {
    match Instance::read(Some(file)) {
        Ok(instance) => check_instance(instance),
        Err(why) => vec![
            Check::fault(NAME, format!("Cannot read {} through doveconf: {why}", file.display()))
                .with_step("Run this as root, on Dovecot's host or in its container."),
        ],
    }
}

/// Checks this host's Dovecot, if it runs one of our scripts.
pub fn check_if_used() -> Vec<Check> {
    let Ok(mut instance) = Instance::read(None) else {
        return Vec::new();
    };
    let is_used = chain::at_delivery(instance.sieve_of(instance.delivery())).is_some();
    if is_used { check_instance(instance) } else { Vec::new() }
}

fn check_instance(mut instance: Instance) -> Vec<Check> {
    let reads = format!("Dovecot {} reads {}", instance.release, instance.file.display());
    if lacks_sieve(&instance) {
        let fault = Check::fault(NAME, format!("{reads}, but has no Sieve."));
        return vec![fault.with_step("Install Pigeonhole, which Debian calls dovecot-sieve.")];
    }
    if let Some(fault) = overruled::check(NAME, &instance) {
        return vec![fault];
    }
    let sorting = sorting::check(&mut instance);
    let mut choices = choices::check(&mut instance);
    if sorting.grade != Grade::Ok && choices.grade != Grade::Ok {
        choices.fix.insert(0, "# Run these after the commands for sorting.".to_owned());
    }
    vec![Check::ok(NAME, format!("{reads}.")), sorting, choices, homes::check(&instance)]
}

/// A plugin that is named and not there would stop all delivery.
fn lacks_sieve(instance: &Instance) -> bool {
    fs::read_dir(instance.global.current.get(&["mail_plugin_dir"])).is_ok_and(|entries| {
        !entries.flatten().any(|it| it.file_name().to_string_lossy().contains("_sieve_plugin"))
    })
}
