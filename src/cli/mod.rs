//! The command line: arguments in, output and an exit status out.

mod check;
mod choices;
mod doctor;
mod exit;
mod mailboxes;
mod progress;
mod record;
mod resolve;
mod scan;
mod serve;
mod setup;
mod sort;
mod terminal;
mod trace;
mod unsubscribe;
mod upkeep;
mod why;

use std::{
    env,
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::{Parser, Subcommand, ValueHint};

use self::exit::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  nosolicit scan --classify --summary ~/Maildir   See what your stored mail is made of
  nosolicit serve --classify                      Run the milter on 127.0.0.1:8865
  sudo nosolicit doctor                           Check that your MTA uses it
  sudo nosolicit sort --user ann                  See what could be filed in an inbox

The manual pages are nosolicit(8) and nosolicit.toml(5).";

/// A milter for Postfix and Sendmail that tells recipients what kind of mail they got
#[derive(Parser)]
#[command(name = "nosolicit", version, after_help = EXAMPLES)]
struct Cli {
    /// The configuration file [default: /etc/nosolicit/nosolicit.toml, if it exists]
    #[arg(short, long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath, display_order = 100)]
    config: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the milter in the foreground
    Serve(serve::Args),
    /// Check the configuration and the files that it names
    Check(check::Args),
    /// Check that this host's mail really passes through the milter
    Doctor(doctor::Args),
    /// Set up Dovecot to file mail and learn from moves, renew that, or remove it
    Setup(setup::Args),
    /// Say what the milter would do with stored mail, and why
    Scan(scan::Args),
    /// File the mail that is already in an inbox, or show what that would do
    Sort(sort::Args),
    /// Say where a message is, and what decides its place
    Why(why::Args),
    /// See and change where a mailbox wants each sender's mail
    Choices(choices::Args),
    /// Bring the notes on choices up to date, and send the requests to unsubscribe that are due
    Upkeep(upkeep::Args),
    /// Ask the sender of the mailing on standard input to stop
    Unsubscribe(unsubscribe::Args),
    /// Look up a keyword's explanation, or the contacts of an email address or telephone number
    Resolve(resolve::Args),
    /// Print the DNS record that publishes a keyword, an address or a number
    Record(record::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let mut args = env::args_os();
    let (program, args): (_, Vec<_>) = (args.next().unwrap_or_default(), args.collect());
    let result = if Path::new(&program).ends_with(crate::choices::PROGRAM) {
        choices::run_for_sieve(&args)
    } else if program == crate::home::AGENT {
        crate::home::serve(&args).map(|()| Status::Success).map_err(Failure::system)
    } else {
        run(Cli::parse())
    };
    ExitCode::from(result.unwrap_or_else(Failure::report) as u8)
}

fn run(Cli { config, command }: Cli) -> Result<Status, Failure> {
    match command {
        Command::Serve(args) => serve::run(config, args),
        Command::Check(args) => check::run(config, args),
        Command::Doctor(args) => doctor::run(config.as_deref(), args),
        Command::Setup(args) => setup::run(args),
        Command::Scan(args) => scan::run(config.as_deref(), args),
        Command::Sort(args) => sort::run(config.as_deref(), args),
        Command::Why(args) => why::run(config.as_deref(), args),
        Command::Upkeep(args) => upkeep::run(config.as_deref(), args),
        Command::Choices(args) => choices::run(args),
        Command::Unsubscribe(args) => unsubscribe::run(config.as_deref(), args),
        Command::Resolve(args) => resolve::run(config.as_deref(), args),
        Command::Record(args) => record::run(&args),
    }
}

#[cfg(test)]
mod tests;
