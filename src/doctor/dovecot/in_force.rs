//! Finds what the settings that are in force keep from working, whoever wrote them.

use std::{fs, path::Path};

use crate::dovecot::{
    chain::{self, Installed},
    instance::{Instance, Protocol},
    scripts::{self, Script},
    settings::Settings,
    setup::{Flaw, Part},
};

pub fn flaws(live: &Instance, learns: bool) -> Vec<Flaw> {
    let (delivery, imap) = (live.of(live.delivery()), live.of(Protocol::Imap));
    let at_delivery = chain::at_delivery(delivery);
    let mut of_sorting = lacks(delivery, &["sieve"], &[]);
    of_sorting.extend(at_delivery.iter().flat_map(|it| keeps_from_running(it, delivery)));

    let mut of_choices = lacks(imap, &["imap_sieve"], &["sieve_imapsieve", "sieve_extprograms"]);
    of_choices.extend(lacks(delivery, &[], &["sieve_extprograms"]));
    if at_delivery.as_ref().is_none_or(|it| it.script != Script::Choices) {
        of_choices.push("Delivery does not heed the choices.".to_owned());
    }
    match chain::on_move(imap) {
        Some(installed) => of_choices.extend(keeps_from_running(&installed, imap)),
        None => of_choices.push("No script learns from a move.".to_owned()),
    }

    let fault = |part| move |sentence| Flaw { part, is_fault: true, sentence };
    let mut flaws: Vec<Flaw> = of_sorting.into_iter().map(fault(Part::Sorting)).collect();
    flaws.extend(of_choices.into_iter().filter(|_| learns).map(fault(Part::Choices)));
    if at_delivery.is_some_and(|it| !it.is_last) {
        let sentence = "Another script runs after ours, and misses the mail that ours files.";
        flaws.insert(0, Flaw { part: Part::Sorting, is_fault: false, sentence: sentence.into() });
    }
    flaws
}

/// A Sieve setting of the site's that ours overrule. In Dovecot 2.3 the last line for a setting
/// wins, so a script that the site adds under a number that we hold would never run. `site` is
/// the same Dovecot without our settings.
pub fn overruled(live: &Instance, site: &Instance) -> Option<String> {
    Protocol::ALL.into_iter().find_map(|protocol| {
        let in_force = live.of(protocol).current.sections.get("plugin")?;
        let is_in_force = |word: &str| {
            Script::at(Path::new(word)).is_some()
                || in_force.values.values().any(|it| it.contains(word))
        };
        let of_site = &site.of(protocol).current.sections.get("plugin")?.values;
        let mut of_site = of_site.iter().filter(|(key, _)| !key.starts_with("sieve_env_"));
        of_site
            .find(|(_, value)| !value.split_whitespace().all(is_in_force))
            .map(|(key, _)| key.clone())
    })
}

/// A sentence for each of these plugins of Dovecot and of Sieve that is off.
fn lacks(settings: &Settings, of_dovecot: &[&str], of_sieve: &[&str]) -> Vec<String> {
    let (mail, sieve) =
        (settings.words(&["mail_plugins"]), settings.words(&settings.of_sieve("sieve_plugins")));
    let of_dovecot = of_dovecot.iter().filter(|name| !mail.contains(name));
    let off = of_dovecot.chain(of_sieve.iter().filter(|name| !sieve.contains(name)));
    off.map(|name| format!("The plugin {name} is off.")).collect()
}

fn keeps_from_running(installed: &Installed, settings: &Settings) -> Vec<String> {
    match fs::read(&installed.path) {
        Ok(text) => scripts::extensions(&String::from_utf8_lossy(&text))
            .filter(|name| !settings.has_extension(name))
            .map(|name| format!("Sieve's extension {name} is off."))
            .collect(),
        Err(error) => vec![format!("Cannot read {}: {error}.", installed.path.display())],
    }
}
