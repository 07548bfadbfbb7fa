//! `nosolicit doctor`: runs the checks, and prints them as text or as JSON.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use clap::{
    ValueHint,
    builder::styling::{AnsiColor, Style},
};

use super::{
    exit::{Failure, Status},
    terminal::{self, counted},
};
use crate::{
    config::{Overrides, Socket},
    doctor::{self, Check, Grade, Invocation, MtaPaths, dovecot},
    dovecot::scripts::Script,
    text::escape::{for_terminal, json_line},
};

#[derive(clap::Args)]
pub struct Args {
    /// Check the Postfix whose main.cf is in this folder [default: the MTA that is installed]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    postfix: Option<PathBuf>,
    /// Check the Sendmail that reads this sendmail.cf
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    sendmail: Option<PathBuf>,
    /// Check the Dovecot that reads this dovecot.conf; with no other flag, check nothing else
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    dovecot: Option<PathBuf>,
    /// Check nothing, and print the Sieve script of this name
    #[arg(long, value_name = "NAME", value_parser = Script::parse, exclusive = true)]
    sieve: Option<Script>,
    /// Check only the configuration, the daemon and the resolvers
    #[arg(long, conflicts_with_all = ["postfix", "sendmail"])]
    no_mta: bool,
    /// Check only whether the daemon answers, as a container's health check
    #[arg(long, conflicts_with_all = ["postfix", "sendmail", "dovecot", "no_mta"])]
    daemon_only: bool,
    /// The daemon listens here, not on milter.socket, as with serve --socket
    #[arg(long, value_name = "SPEC")]
    socket: Option<Socket>,
    /// The daemon has the built-in classes on, as with serve --classify
    #[arg(long)]
    classify: bool,
    /// Print one JSON object for each check
    #[arg(long)]
    json: bool,
}

pub fn run(config: Option<&Path>, args: Args) -> Result<Status, Failure> {
    if let Some(script) = args.sieve {
        io::stdout().write_all(script.text().as_bytes()).map_err(Failure::Output)?;
        return Ok(Status::Success);
    }
    let checks = examine(config, &args)?;
    let written = if args.json { write_json(&checks) } else { write_text(&checks) };
    match written {
        // A reader that leaves early, such as `head`, must not turn a fault into success.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Output(error)),
        _ if count(&checks, Grade::Fault) > 0 => Ok(Status::FAULT),
        _ => Ok(Status::Success),
    }
}

fn examine(config: Option<&Path>, args: &Args) -> Result<Vec<Check>, Failure> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(Failure::system)?;
    let flags =
        Overrides { socket: args.socket.clone(), classify: args.classify, ..Overrides::default() };
    let invocation = Invocation { path: config, flags };
    if args.daemon_only {
        return Ok(runtime.block_on(doctor::examine_daemon(&invocation)));
    }
    let mta = MtaPaths { postfix: args.postfix.clone(), sendmail: args.sendmail.clone() };
    let names_mta = mta.postfix.is_some() || mta.sendmail.is_some();
    let names_daemon = config.is_some() || args.socket.is_some() || args.classify || args.no_mta;

    let mut checks = Vec::new();
    // Dovecot may have a host or a container to itself.
    if args.dovecot.is_none() || names_mta || names_daemon {
        let mta = Some(&mta).filter(|_| !args.no_mta);
        checks = runtime.block_on(doctor::examine(&invocation, mta));
    }
    match &args.dovecot {
        Some(file) => checks.extend(dovecot::check(file)),
        None if args.no_mta => {}
        None => checks.extend(dovecot::check_if_used()),
    }
    Ok(checks)
}

fn count(checks: &[Check], grade: Grade) -> usize {
    checks.iter().filter(|check| check.grade == grade).count()
}

fn write_json(checks: &[Check]) -> io::Result<()> {
    for Check { name, grade, message, fix } in checks {
        let object = serde_json::json!({
            "check": name, "status": grade.as_str(), "message": message, "fix": fix,
        });
        writeln!(io::stdout(), "{}", json_line(&object)?)?;
    }
    Ok(())
}

fn write_text(checks: &[Check]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let has_colour = terminal::has_colour(&out);
    let width = checks.iter().map(|check| check.name.len()).max().unwrap_or(0);
    for Check { name, grade, message, fix } in checks {
        let colour = match grade {
            Grade::Ok => AnsiColor::Green,
            Grade::Warning => AnsiColor::Yellow,
            Grade::Fault => AnsiColor::Red,
        };
        let style = if has_colour { colour.on_default().bold() } else { Style::new() };
        writeln!(out, "{style}{grade:7}{style:#}  {name:width$}  {}", for_terminal(message))?;
        for line in fix.iter().flat_map(|command| command.lines()) {
            writeln!(out, "{:11}{}", "", for_terminal(line))?;
        }
    }
    let faults = counted(count(checks, Grade::Fault), "fault");
    writeln!(out, "{faults}, {}", counted(count(checks, Grade::Warning), "warning"))
}
