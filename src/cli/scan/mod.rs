//! `nosolicit scan`: stored mail through the daemon's pipeline.

mod args;
mod filter;
mod judge;
mod progress;
mod report;
mod stores;
mod summary;

use std::path::Path;

pub use self::args::Args;
use self::{args::STDIN, judge::Judge};
use super::{
    exit::{Failure, Status},
    terminal,
};
use crate::{config::Config, pipeline::MixedRecipients};

pub fn run(config: Option<&Path>, mut args: Args) -> Result<Status, Failure> {
    if args.paths.is_empty() {
        args.paths.push(STDIN.into());
    }
    if args.filter {
        return filter::run(config, &args);
    }
    let config = Config::load(config)?;
    config.warnings.iter().for_each(terminal::diagnostic);
    warn_of_missing_flags(&config, &args);
    let judge = Judge::new(config, &args).map_err(Failure::system)?;
    stores::run(judge, &args)
}

/// Stored mail has no envelope, so a condition on it would fail without a word.
fn warn_of_missing_flags(config: &Config, args: &Args) {
    let (rules, labels) = (&config.pipeline.policy.rules, &config.pipeline.policy.labels);
    let origins =
        || rules.iter().map(|rule| &rule.origin).chain(labels.iter().map(|label| &label.origin));
    for (flag, key, is_missed) in [
        (
            "--from",
            "senders",
            args.from.is_none() && origins().any(|origin| origin.senders.is_some()),
        ),
        (
            "--to",
            "recipients",
            args.to.is_empty() && config.pipeline.policy.tells_recipients_apart(),
        ),
        (
            "--client",
            "clients",
            args.client.is_none() && origins().any(|origin| origin.clients.is_some()),
        ),
    ] {
        if is_missed {
            terminal::remark("note", &format!("without {flag}, no `{key}` condition can match"));
        }
    }
    if config.pipeline.mixed_recipients == MixedRecipients::Split
        && args.to.len() > 1
        && args.client.is_none()
    {
        terminal::remark("note", "without --client, recipients are not split");
    }
}
