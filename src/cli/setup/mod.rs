//! `nosolicit setup`: plans the changes to Dovecot, and shows or makes them.

mod print;

use std::path::{Path, PathBuf};

use clap::ValueHint;

use self::print::{report, say, show};
use super::{
    exit::{Failure, Status},
    terminal,
};
use crate::dovecot::{
    folders::Folder,
    instance,
    program::{self, quoted},
    setup::{self, Earlier, Options, Plan, Removal, Taken},
};

const TIMER: &str = "nosolicit-upkeep.timer";
/// This folder exists while systemd runs the host.
const SYSTEMD: &str = "/run/systemd/system";

#[derive(clap::Args)]
pub struct Args {
    /// Set up the Dovecot that reads this dovecot.conf [default: the one that is installed]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    dovecot: Option<PathBuf>,
    /// Only file mail by its class, and learn nothing from moves
    #[arg(long, conflicts_with_all = ["choices", "unsubscribe"])]
    sort_only: bool,
    /// Learn from moves again, after --sort-only
    #[arg(long)]
    choices: bool,
    /// Add the folder Unsubscribe, where a move asks the sender to stop
    #[arg(long, conflicts_with = "no_unsubscribe")]
    unsubscribe: bool,
    /// Turn the folder Unsubscribe off again
    #[arg(long)]
    no_unsubscribe: bool,
    /// The language of the notes in the folder Choices
    #[arg(long, value_name = "CODE", value_parser = ["en", "de", "fr", "es"])]
    language: Option<String>,
    /// Change nothing, and show each file and line that would change
    #[arg(long)]
    dry_run: bool,
    /// Act only if setup has run here before, as an upgrade of the package does
    #[arg(long)]
    renew: bool,
    /// Take our files out of Dovecot; mail, folders and choices stay
    #[arg(long, conflicts_with_all = ["sort_only", "choices", "unsubscribe", "no_unsubscribe", "language", "renew"])]
    remove: bool,
}

impl Args {
    fn options(&self) -> Options {
        let either = |on: bool, off: bool| (on || off).then_some(on);
        Options {
            choices: either(self.choices, self.sort_only),
            unsubscribe: either(self.unsubscribe, self.no_unsubscribe),
            language: self.language.clone(),
        }
    }
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let file = instance::locate(args.dovecot.as_deref());
    if args.dovecot.is_some() && !file.exists() {
        return Err(Failure::Other(Status::NoInput, format!("there is no {}", file.display())));
    }
    let _lock = setup::lock(&file);
    let earlier = Earlier::find(&file).map_err(refusal)?;
    if args.remove {
        remove(&args, &earlier)?;
    } else if args.renew && !earlier.is_by_setup() {
        say(if earlier.settings_files().next().is_some() {
            "Dovecot has the Sieve scripts of an earlier nosolicit. To renew them, run: sudo nosolicit setup"
        } else {
            "To have Dovecot file mail by its class and learn from moves, run: sudo nosolicit setup"
        });
    } else {
        set_up(&args, &earlier)?;
    }
    Ok(Status::Success)
}

fn set_up(args: &Args, earlier: &Earlier) -> Result<(), Failure> {
    let plan = Plan::make(earlier, &args.options()).map_err(refusal)?;
    let wishes = &plan.wishes;
    if args.unsubscribe && !wishes.learns {
        let why = "the folder Unsubscribe needs choices, which are off here: add --choices";
        return Err(refusal(why.to_owned()));
    }
    if let Some(crash) = plan.site.crash_on_move().filter(|_| wishes.learns) {
        let ways =
            "Take add-flags out of that setting, or upgrade to Dovecot 2.4.3, or use --sort-only.";
        if !args.choices && !earlier.learns() {
            return Err(refusal(format!("{crash} {ways} --choices turns them on all the same")));
        }
        terminal::remark("warning", &format!("{crash} {ways}"));
    }
    name_taken_folders(earlier, &plan);
    plan.warnings.iter().chain(&plan.obstacles).for_each(|it| terminal::remark("warning", it));

    if args.dry_run {
        return show(&plan.changes).map_err(Failure::Output);
    }
    setup::apply(&plan.changes, earlier.folder(), Some(&plan.trial), report).map_err(cut_short)?;
    let name = |folder| wishes.full_name(folder);
    let lead = if plan.changes.is_empty() { "Nothing to change. " } else { "" };
    let sorts = format!(
        "{lead}Dovecot files mail into {} and {}",
        name(Folder::Newsletters),
        name(Folder::Lists)
    );
    say(&format!("{sorts}, and learns {}from moves.", if wishes.learns { "" } else { "nothing " }));
    if wishes.unsubscribes {
        say(&format!("A move into {} asks the sender to stop.", name(Folder::Unsubscribe)));
    }
    if wishes.learns && !plan.changes.is_empty() && !is_timer_on(args) {
        say_how_upkeep_runs(args, &plan);
    }
    Ok(())
}

fn remove(args: &Args, earlier: &Earlier) -> Result<(), Failure> {
    let removal = Removal::of_all(earlier);
    removal.warnings.iter().for_each(|it| terminal::remark("warning", it));
    if args.dry_run {
        return show(&removal.changes).map_err(Failure::Output);
    }
    setup::apply(&removal.changes, earlier.folder(), None, report).map_err(cut_short)?;
    say(if removal.changes.is_empty() {
        "Nothing to remove from Dovecot."
    } else {
        "Dovecot no longer sorts mail or learns from moves. Mail, folders and choices stay."
    });
    if !removal.changes.is_empty() && is_timer_on(args) {
        say(&format!("To turn the timer off, run: sudo systemctl disable --now {TIMER}"));
    }
    Ok(())
}

fn name_taken_folders(earlier: &Earlier, plan: &Plan) {
    let taken = Taken::find(earlier, plan);
    for owners in &taken.folders {
        let name = plan.wishes.full_name(owners.folder);
        let other_name = format!(
            "To give ours another name, change nosolicit_{} in {} and run setup again.",
            owners.folder.variable(),
            earlier.own_path().display()
        );
        if !owners.users.is_empty() {
            let users = owners.users.join(", ");
            terminal::remark(
                "warning",
                &format!("These mailboxes already have a folder {name}: {users}. {other_name}"),
            );
        }
        if let Some(why) = &taken.failure {
            terminal::remark(
                "note",
                &format!(
                    "Could not look for mailboxes that already have a folder {name}: {why}. {other_name}"
                ),
            );
        }
    }
}

/// The dovecot.conf that was named, unless it is the default one, which the timer serves.
fn other_dovecot(args: &Args) -> Option<PathBuf> {
    let named = instance::locate(Some(args.dovecot.as_deref()?));
    (named != instance::locate(None)).then_some(named)
}

fn is_timer_on(args: &Args) -> bool {
    let ask = ["is-active", TIMER].map(str::to_owned);
    Path::new(SYSTEMD).is_dir()
        && other_dovecot(args).is_none()
        && program::output("systemctl", &ask).is_ok()
}

fn say_how_upkeep_runs(args: &Args, plan: &Plan) {
    let mut flags = String::new();
    if let Some(file) = other_dovecot(args) {
        flags += &format!(" --dovecot {}", quoted(file.display()));
    }
    if !plan.site.can_list_users() {
        flags += " --users-from FILE";
    }
    let needs = format!("The notes in {} need", plan.wishes.full_name(Folder::Choices));
    if flags.is_empty() && Path::new(SYSTEMD).is_dir() {
        say(&format!("{needs} a timer. To turn it on, run: sudo systemctl enable --now {TIMER}"));
    } else {
        say(&format!(
            "{needs} this command every two minutes, which {TIMER} or cron can run: nosolicit upkeep{flags}"
        ));
    }
}

fn refusal(why: String) -> Failure {
    Failure::Other(Status::Config, format!("{why}. Nothing was changed."))
}

fn cut_short(why: String) -> Failure {
    Failure::Other(Status::System, why)
}
