//! The site's scripts that run after a user's own at delivery, and those that run on a move.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{
    scripts::Script,
    section::Section,
    settings::{Settings, Version},
};

const KIND: &str = "sieve_script";

/// A setting that names a script, or a folder of scripts.
struct Slot {
    /// The key in Dovecot 2.3, and the section's title in 2.4.
    name: String,
    location: String,
}

/// One of our scripts, where the site runs it.
pub struct Installed {
    pub script: Script,
    pub path: PathBuf,
    /// Whether no script runs after it.
    pub is_last: bool,
    /// Whether it runs because it lies in a folder of scripts, with no setting of its own.
    pub is_in_folder: bool,
}

/// Our script at delivery. Of two, it is the one that runs first.
pub fn at_delivery(settings: &Settings) -> Option<Installed> {
    installed(&after_slots(settings, 0)).into_iter().find(|it| it.script != Script::Learn)
}

pub fn on_move(settings: &Settings) -> Option<Installed> {
    installed(&move_slots(settings)).into_iter().find(|it| it.script == Script::Learn)
}

/// All of our scripts that these settings run.
pub fn ours(settings: &Settings) -> Vec<Installed> {
    let slots = [after_slots(settings, 1), move_slots(settings)];
    slots.iter().flat_map(|slots| installed(slots)).collect()
}

/// The settings of Dovecot 2.3 that have no effect, because the number before theirs is free.
pub fn behind_a_gap(settings: &Settings) -> Vec<String> {
    let reached = after_slots(settings, 0).len();
    let after = after_slots(settings, 1).into_iter().skip(reached).map(|slot| slot.name);
    let names =
        (move_rule_count(settings) + 2..).map(|number| format!("imapsieve_mailbox{number}_name"));
    after
        .chain(names.take_while(|name| !settings.current.get(&["plugin", name]).is_empty()))
        .collect()
}

/// Runs this script last at delivery, in place of any other that a setting names as ours.
pub fn need_last(settings: &mut Settings, path: &Path) {
    // The site may have numbered its scripts around ours.
    let slots = after_slots(settings, 1);
    let is_ours = |slot: &Slot| Script::at(path_in(&slot.location)).is_some();
    let is_last = slots.iter().position(is_ours).is_none_or(|index| index + 1 == slots.len());
    let is_set = |number: &usize| slots.iter().any(|slot| slot.name == after_key(*number));
    let highest_number = (1..=slots.len() + 1).rfind(is_set).unwrap_or(0);
    let (ours, others): (Vec<Slot>, Vec<Slot>) = slots.into_iter().partition(is_ours);
    let path = path.display().to_string();
    match settings.version {
        Version::V2_3 => {
            // A gap would end the chain, so those behind ours move up.
            let locations = others.iter().map(|slot| slot.location.as_str()).chain([&*path]);
            let emptied = (others.len() + 1..highest_number).map(|_| "");
            for (index, location) in locations.chain(emptied).enumerate() {
                settings.need(&["plugin", &after_key(index + 1)], location);
            }
        }
        Version::V2_4 => {
            // Scripts with a precedence run before those with none.
            for (index, slot) in others.iter().enumerate().filter(|_| !is_last) {
                settings.need(&[&slot.name, "precedence"], &(index + 1).to_string());
            }
            let title = ours.first().map_or("sieve_script nosolicit", |slot| &slot.name);
            settings.need(&[title, "type"], "after");
            settings.need(&[title, "path"], &path);
        }
    }
}

/// Runs our script on every move, beside the site's own, and gives its path. That is `usual`,
/// unless a setting has it elsewhere.
pub fn need_on_move(settings: &mut Settings, usual: &Path) -> PathBuf {
    if let Some(installed) = on_move(settings) {
        return installed.path;
    }
    let path = usual.display().to_string();
    match settings.version {
        Version::V2_3 => {
            let rule = format!("imapsieve_mailbox{}", move_rule_count(settings) + 1);
            for (key, value) in [("name", "*"), ("causes", "COPY"), ("before", &path)] {
                settings.need(&["plugin", &format!("{rule}_{key}")], value);
            }
        }
        Version::V2_4 => {
            for (key, value) in [("type", "before"), ("cause", "copy"), ("path", &path)] {
                settings.need(&["sieve_script nosolicit-learn", key], value);
            }
        }
    }
    usual.to_owned()
}

/// Our scripts among those that these settings run, in their order.
fn installed(slots: &[Slot]) -> Vec<Installed> {
    let mut files: Vec<(PathBuf, bool)> = Vec::new();
    for path in slots.iter().map(|slot| path_in(&slot.location)) {
        match fs::read_dir(path) {
            Ok(entries) => {
                let mut paths: Vec<PathBuf> = entries.flatten().map(|it| it.path()).collect();
                paths.retain(|path| path.extension().is_some_and(|it| it == "sieve"));
                paths.sort();
                files.extend(paths.into_iter().map(|path| (path, true)));
            }
            Err(_) => files.push((path.to_owned(), false)),
        }
    }
    let count = files.len();
    let ours = files.into_iter().enumerate().filter_map(|(index, (path, is_in_folder))| {
        Some(Installed {
            script: Script::at(&path)?,
            path,
            is_last: index + 1 == count,
            is_in_folder,
        })
    });
    ours.collect()
}

fn move_slots(settings: &Settings) -> Vec<Slot> {
    match settings.version {
        Version::V2_3 => (1..=move_rule_count(settings))
            .flat_map(|n| ["before", "after"].map(|when| format!("imapsieve_mailbox{n}_{when}")))
            .map(|name| slot_of_key(settings, name))
            .collect(),
        Version::V2_4 => script_sections(settings, "copy").map(slot_of_section).collect(),
    }
}

/// In the order in which they run. Dovecot 2.3 stops at the first free number, and this goes on
/// past as many of those as `gaps` says.
fn after_slots(settings: &Settings, gaps: usize) -> Vec<Slot> {
    match settings.version {
        Version::V2_3 => {
            let mut numbered = (1..).map(|number| slot_of_key(settings, after_key(number)));
            let mut slots = Vec::new();
            for _ in 0..=gaps {
                slots.extend(numbered.by_ref().take_while(|slot| !slot.location.is_empty()));
            }
            slots
        }
        Version::V2_4 => {
            let sections = script_sections(settings, "delivery");
            let mut after: Vec<_> =
                sections.filter(|it| it.1.own(KIND, "type") == "after").collect();
            after.sort_by_key(|it| it.1.own(KIND, "precedence").parse().unwrap_or(u32::MAX));
            after.into_iter().map(slot_of_section).collect()
        }
    }
}

fn after_key(number: usize) -> String {
    if number == 1 { "sieve_after".to_owned() } else { format!("sieve_after{number}") }
}

/// Dovecot 2.3 reads rules up to the first number that has no name.
fn move_rule_count(settings: &Settings) -> usize {
    let name =
        |number| settings.current.get(&["plugin", &format!("imapsieve_mailbox{number}_name")]);
    (1..).take_while(|number: &usize| !name(*number).is_empty()).count()
}

/// The scripts of Dovecot 2.4 that run for this cause.
fn script_sections<'a>(
    settings: &'a Settings,
    cause: &'a str,
) -> impl Iterator<Item = (&'a str, &'a Section)> {
    settings.current.of_kind(KIND).filter(move |(_, script)| {
        let lists = ["cause", "sieve_script_cause"].map(|title| script.sections.get(title));
        let mut causes: Vec<&str> = script.own(KIND, "cause").split_whitespace().collect();
        causes.extend(lists.into_iter().flatten().flat_map(|it| it.values.keys().map(|it| &**it)));
        causes.contains(&cause) || (causes.is_empty() && cause == "delivery")
    })
}

fn slot_of_key(settings: &Settings, name: String) -> Slot {
    Slot { location: settings.current.get(&["plugin", &name]).to_owned(), name }
}

fn slot_of_section((title, script): (&str, &Section)) -> Slot {
    Slot { name: title.to_owned(), location: script.own(KIND, "path").to_owned() }
}

/// The path in a location of Dovecot 2.3, such as `file:/etc/dovecot/after;bindir=/var/cache`.
pub fn path_in(location: &str) -> &Path {
    let location = location.strip_prefix("file:").unwrap_or(location);
    Path::new(location.split(';').next().unwrap_or(location))
}
