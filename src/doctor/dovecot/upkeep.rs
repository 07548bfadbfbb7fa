//! Checks that `upkeep` runs, by the file that each of its runs over all mailboxes writes.

use std::{io::ErrorKind, time::Duration};

use crate::{
    doctor::{check::Check, supervisor::Supervisor},
    dovecot::instance::Instance,
};

const NAME: &str = "upkeep";
const MAX_AGE: Duration = Duration::from_secs(15 * 60);

pub fn check(live: &Instance) -> Check {
    let file = live.state_dir().unwrap_or_default().join("nosolicit/upkeep.json");
    let problem = match file.metadata().and_then(|it| it.modified()) {
        Ok(time) => match time.elapsed().unwrap_or_default() {
            age if age <= MAX_AGE => return Check::ok(NAME, "It has run in the last 15 minutes."),
            age => format!("nosolicit upkeep last finished {} minutes ago", age.as_secs() / 60),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => {
            "nosolicit upkeep has not run".to_owned()
        }
        Err(error) => {
            let message = format!("Cannot tell whether it runs: {}: {error}.", file.display());
            return Check::warning(NAME, message).with_step("Ask again as root.");
        }
    };
    let check = Check::warning(
        NAME,
        format!("{problem}, so recipients' notes and requests to unsubscribe wait."),
    );
    let check = if live.can_list_users() {
        check
    } else {
        check.with_step("Dovecot cannot list its users, so give upkeep --users-from FILE.")
    };
    match Supervisor::of_host() {
        Supervisor::Systemd => check
            .with_step(
                "If the timer is on already, journalctl -u nosolicit-upkeep says what fails.",
            )
            .with_command("systemctl enable --now nosolicit-upkeep.timer"),
        Supervisor::Unknown => {
            check.with_step("Have root run nosolicit upkeep every two minutes, as from cron.")
        }
    }
}
