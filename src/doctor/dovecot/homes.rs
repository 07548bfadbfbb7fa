//! Checks that each mailbox has a home of its own, since its choices are kept there.

use std::{collections::HashSet, fs};

use crate::{
    doctor::check::Check,
    dovecot::{
        instance::Instance,
        program,
        section::Section,
        settings::{Version, driver_of},
    },
};

const NAME: &str = "homes";
/// How many users Dovecot is asked about.
const SAMPLE: usize = 10;

pub fn check(instance: &Instance) -> Check {
    let problem = match homes_of_users(instance) {
        Some(homes) if homes.iter().any(String::is_empty) => Some("Some mailboxes have no home"),
        Some(homes) if homes.len() > 1 && homes.iter().collect::<HashSet<_>>().len() == 1 => {
            Some("Mailboxes share one home")
        }
        Some(homes) if homes.len() > 1 => None,
        _ => problem_in_settings(&instance.global.current),
    };
    let Some(problem) = problem else {
        return Check::ok(NAME, "Each mailbox seems to have a home for its choices.");
    };
    let example = match instance.global.version {
        Version::V2_3 => "/var/vmail/%d/%n",
        Version::V2_4 => "/var/vmail/%{user | domain}/%{user | username}",
    };
    Check::warning(NAME, format!("{problem}, so their choices would be lost or mixed up."))
        .with_step(format!("Give each its own, in the userdb or as mail_home = {example}."))
        .with_step("Mail that lies under a home must move with it.")
}

/// The homes of the first users, if Dovecot runs and keeps its users in files. Other databases may
/// be huge, or log an error when they are asked for a list.
fn homes_of_users(instance: &Instance) -> Option<Vec<String>> {
    let mut userdbs = instance.global.current.of_kind("userdb");
    if !userdbs.all(|userdb| driver_of(userdb) == "passwd-file") {
        return None;
    }
    let user = |args: &[&str]| {
        let start = ["-c".to_owned(), instance.file.display().to_string(), "user".to_owned()];
        let args: Vec<String> = start.into_iter().chain(args.iter().map(|&it| it.into())).collect();
        program::output("doveadm", &args).ok()
    };
    let home = |name: &str| Some(user(&["-f", "home", "--", name])?.trim().to_owned());
    Some(user(&["*"])?.lines().take(SAMPLE).filter_map(home).collect())
}

/// What the settings alone show. A database may give homes that no setting names.
fn problem_in_settings(settings: &Section) -> Option<&'static str> {
    let location = [settings.get(&["mail_location"]), settings.get(&["mail_path"])].concat();
    let needs_home = ["~", "%h", "%{home"].iter().any(|it| location.contains(it));
    let of_userdb = |(title, userdb): (&str, &Section)| {
        let driver = driver_of((title, userdb));
        let home = home_in(userdb).unwrap_or(settings.get(&["mail_home"]));
        let is_each_users = ["u", "n", "{user", "{owner"].iter().any(|name| {
            let modifiers = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '.';
            let mut variables = home.split('%').skip(1).filter(|it| !it.contains("domain}"));
            variables.any(|it| it.trim_start_matches(modifiers).starts_with(name))
        });
        match driver {
            "passwd" | "prefetch" => None,
            _ if is_each_users => None,
            _ if !home.is_empty() => Some("Mailboxes seem to share one home"),
            _ if driver != "static" && (needs_home || query_names_home(userdb)) => None,
            _ => Some("Mailboxes seem to have no home"),
        }
    };
    settings.of_kind("userdb").find_map(of_userdb)
}

fn home_in(userdb: &Section) -> Option<&str> {
    let lines = ["override_fields", "args", "default_fields"].map(|key| userdb.get(&[key]));
    let of_2_3 = lines.into_iter().flat_map(str::split_whitespace);
    let fields = ["fields", "userdb_fields"].into_iter().filter_map(|it| userdb.sections.get(it));
    let of_2_4 = fields.flat_map(|it| [it.get(&["home"]), it.get(&["home:default"])]);
    of_2_3.filter_map(|it| it.strip_prefix("home=")).chain(of_2_4).find(|it| !it.is_empty())
}

/// Dovecot 2.3 keeps a database's query in a file of its own, and 2.4 in the section.
fn query_names_home(userdb: &Section) -> bool {
    let text = fs::read_to_string(userdb.get(&["args"])).unwrap_or_else(|_| userdb.to_string());
    text.lines().any(|line| !line.trim_start().starts_with('#') && line.contains("home"))
}
