//! `nosolicit unsubscribe`

use std::{
    io::{self, IsTerminal, Write},
    path::Path,
};

use super::{
    exit::{Failure, Status},
    terminal,
};
use crate::{
    config::Config,
    text::escape::json_line,
    unsubscribe::{Report, RequestResult, Unsubscriber},
};

#[derive(clap::Args)]
pub struct Args {
    /// Check the message, its signature and the link's address, but send no request
    #[arg(long)]
    dry_run: bool,
    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,
}

pub fn run(path: Option<&Path>, args: Args) -> Result<Status, Failure> {
    if io::stdin().is_terminal() {
        let hint = "give the message on standard input, as in: nosolicit unsubscribe < message.eml";
        return Err(Failure::Other(Status::Usage, hint.to_owned()));
    }
    let config = Config::load(path)?;
    let unsubscriber =
        Unsubscriber::without_root(&config, args.dry_run).map_err(Failure::system)?;
    let report: Report = unsubscriber.attempt(io::stdin().lock()).map_err(|error| {
        Failure::Other(
            Status::NoInput,
            format!("cannot read the message on standard input: {error}"),
        )
    })?;
    // The exit status must tell what became of the request, even if no one reads the output.
    if let Err(error) = print(&report, args.json) {
        terminal::remark("warning", &format!("cannot write the output: {error}"));
    }
    Ok(match report.result {
        RequestResult::Sent | RequestResult::Possible => Status::Success,
        RequestResult::Impossible => Status::NotFound,
        RequestResult::TryAgain => Status::TryAgain,
    })
}

fn print(report: &Report, json: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if json {
        return writeln!(out, "{}", json_line(report)?);
    }
    let Report { result, reason, message, host, status, by_hand } = report;
    match result {
        RequestResult::Sent | RequestResult::Possible => writeln!(out, "{message}")?,
        RequestResult::Impossible => writeln!(out, "Not unsubscribed. {message}")?,
        RequestResult::TryAgain => writeln!(out, "Try again later. {message}")?,
    }
    match (host, status) {
        (Some(host), Some(status)) => writeln!(out, "Server: {host} (HTTP status {status})")?,
        (Some(host), None) => writeln!(out, "Server: {host}")?,
        (None, _) => {}
    }
    if let (Some(_), Some(link)) = (reason, by_hand) {
        writeln!(out, "To unsubscribe by hand: {link}")?;
    }
    Ok(())
}
