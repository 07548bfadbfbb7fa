//! Runs the system's programs that report settings, and quotes words for the commands of a fix.

use std::{
    env,
    fmt::Display,
    path::PathBuf,
    process::{Command, Stdio},
};

/// Where a program is looked for after `PATH`, which for most users lacks some of these, and which
/// Dovecot and cron may not set at all.
const FOLDERS: [&str; 4] = ["/usr/sbin", "/usr/local/sbin", "/usr/bin", "/usr/local/bin"];

/// The command that runs a program of the system, with no input.
pub fn command(name: &str) -> Result<Command, String> {
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    let mut files = folders.chain(FOLDERS.map(PathBuf::from)).map(|folder| folder.join(name));
    let file = files.find(|file| file.is_file());
    let mut command = Command::new(file.ok_or_else(|| format!("{name} is not installed"))?);
    command.stdin(Stdio::null());
    Ok(command)
}

/// The program's standard output, or why there is none.
pub fn output(name: &str, args: &[String]) -> Result<String, String> {
    let output = command(name)?.args(args).output();
    let output = output.map_err(|error| format!("cannot run {name}: {error}"))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let last_line = String::from_utf8_lossy(&output.stderr).lines().last().map(str::to_owned);
    Err(last_line.unwrap_or(format!("{name} failed: {}", output.status)))
}

pub fn exists(name: &str) -> bool {
    command(name).is_ok()
}

/// The text as one word of a shell command.
pub fn quoted(text: impl Display) -> String {
    let text = text.to_string();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shell_reads_a_quoted_word_as_it_was() {
        for word in ["/etc/postfix", "", "a=$b, {c}", "it's `so`; \"x\" \\ *"] {
            let script = format!("printf '<%s>' {}", quoted(word));
            assert_eq!(output("sh", &["-c".to_owned(), script]), Ok(format!("<{word}>")));
        }
    }
}
