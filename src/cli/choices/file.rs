//! Finds and reads the file that `choices` works on.

use std::{env, path::PathBuf};

use crate::{
    choices::Choices,
    cli::{
        exit::{Failure, Status},
        terminal,
    },
    home::{Home, HomeFile},
};

/// How many damaged lines are named at a delivery. Each is a line in Dovecot's log.
pub const MAX_NAMED_LINES: usize = 5;

/// The home that `HOME` names.
pub fn own_home() -> Result<Home, Failure> {
    let folder = env::var_os("HOME").filter(|home| !home.is_empty()).ok_or_else(|| {
        let message =
            "the mailbox has no home, as HOME is not set; set Dovecot's mail_home, or use --file";
        Failure::Other(Status::Usage, message.into())
    })?;
    Ok(Home { folder: folder.into(), owner: None })
}

/// The file that `--file` names.
pub fn named(path: PathBuf) -> HomeFile<Choices> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if let Some(folder) = folder.filter(|folder| folder.try_exists().is_ok_and(|exists| !exists)) {
        terminal::remark("warning", &format!("the folder {} does not exist", folder.display()));
    }
    HomeFile::at(path)
}

/// Reads the choices, and warns of the first damaged lines.
pub fn read(file: &HomeFile<Choices>, max_named_lines: usize) -> Result<Choices, Failure> {
    let choices = file.read()?;
    name_damage(&choices, file, max_named_lines);
    Ok(choices)
}

pub fn name_damage(choices: &Choices, file: &HomeFile<Choices>, max_lines: usize) {
    for (number, why) in choices.damage().take(max_lines) {
        let message = format!("{}:{number}: this line is ignored: {why}", file.path().display());
        terminal::remark("warning", &message);
    }
}
