//! Says whether nosolicit's own configuration loads, and what is doubtful in it.

use std::path::Path;

use super::{check::Check, supervisor::Supervisor};
use crate::{
    config::{Config, DEFAULT_PATH, Overrides},
    dovecot::program::quoted,
};

const NAME: &str = "configuration";

/// The configuration as the daemon would read it: a file, and the flags of `serve`.
pub struct Invocation<'a> {
    /// None for the default file.
    pub path: Option<&'a Path>,
    pub flags: Overrides,
}

impl Invocation<'_> {
    /// The error is a fault, whose message says what follows from it: `consequence`.
    pub(super) fn load(&self, consequence: &str) -> Result<Config, Check> {
        Config::load_with(self.path, &self.flags).map_err(|errors| {
            Check::fault(NAME, format!("It does not load, so {consequence}: {errors}"))
                .with_step("Correct each place that this command shows:")
                .with_command(self.check_command())
        })
    }

    /// Whether it is the file that `nosolicit.service` reads.
    pub(super) fn is_default(&self) -> bool {
        let real = |path: &Path| path.canonicalize().ok();
        self.path.is_none_or(|path| real(path) == real(Path::new(DEFAULT_PATH)))
    }

    fn check_command(&self) -> String {
        let flag = if self.flags.classify { " --classify" } else { "" };
        let file = self.path.map(|path| format!(" {}", quoted(path.display())));
        format!("nosolicit check{flag}{}", file.unwrap_or_default())
    }
}

pub fn check(config: &Config, invocation: &Invocation<'_>, supervisor: Supervisor) -> Vec<Check> {
    let mut checks = vec![match &config.path {
        Some(path) => Check::ok(NAME, format!("{} loads.", path.display())),
        None => Check::ok(NAME, format!("{DEFAULT_PATH} does not exist, so the defaults apply.")),
    }];
    for warning in &config.warnings {
        let warning = Check::warning(NAME, warning.to_string());
        checks.push(warning.with_command(invocation.check_command()));
    }
    if config.pipeline.dry_run {
        let warning = Check::warning(NAME, "This is a dry run, so no mail is changed or refused.");
        checks.push(supervisor.reload(warning.with_step("Remove dry_run under [milter].")));
    }
    checks
}
