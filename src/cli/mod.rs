//! The command line: arguments in, output and an exit status out.

mod check;
mod choices;
mod doctor;
mod exit;
mod record;
mod resolve;
mod scan;
mod serve;
mod setup;
mod terminal;
mod trace;
mod unsubscribe;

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
    /// See and change where a mailbox wants each sender's mail
    Choices(choices::Args),
    /// Ask the sender of the mailing on standard input to stop
    Unsubscribe(unsubscribe::Args),
    /// Look up a keyword's explanation, or the contacts of an email address or telephone number
    Resolve(resolve::Args),
    /// Print the DNS record that publishes a keyword, an address or a number
    Record(record::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let program = env::args_os().next().unwrap_or_default();
    let result = if Path::new(&program).ends_with(crate::choices::PROGRAM) {
        choices::run_for_sieve(&choices::ForSieve::parse())
    } else if program == crate::home::AGENT {
        let args: Vec<_> = env::args_os().skip(1).collect();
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
        Command::Choices(args) => choices::run(args),
        Command::Unsubscribe(args) => unsubscribe::run(config.as_deref(), args),
        Command::Resolve(args) => resolve::run(config.as_deref(), args),
        Command::Record(args) => record::run(&args),
    }
}

#[cfg(test)]
mod tests;
