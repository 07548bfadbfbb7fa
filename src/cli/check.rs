//! `nosolicit check`

use std::{
    io::{self, Write},
    path::Path,
};

use super::{
    exit::{Failure, Status},
    terminal::{self, counted},
};
use crate::config::{Config, DEFAULT_PATH};

pub fn run(path: Option<&Path>) -> Result<Status, Failure> {
    let config = Config::load(path)?;
    config.warnings.iter().for_each(terminal::diagnostic);
    let verdict = match &config.path {
        Some(path) => format!(
            "{} is valid: {}, {}, {}",
            path.display(),
            counted(config.pipeline.policy.rules.len(), "rule"),
            counted(config.pipeline.policy.labels.len(), "label"),
            counted(config.warnings.len(), "warning"),
        ),
        None => format!("{DEFAULT_PATH} does not exist, so the defaults apply"),
    };
    writeln!(io::stdout(), "{verdict}").map_err(Failure::Output)?;
    Ok(Status::Success)
}
