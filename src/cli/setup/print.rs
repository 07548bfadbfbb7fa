//! The changes of `setup` in words: as they would be, and as they were made.

use std::{
    fs,
    io::{self, Write},
};

use similar::TextDiff;

use crate::{
    dovecot::setup::{Action, Applied, Change},
    text::escape::for_terminal,
};

/// Prints each change, with the lines of a text as a unified diff.
pub fn show(changes: &[Change]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for change in changes {
        writeln!(out, "{}", for_terminal(&format!("Would {}", wording(change).planned)))?;
        if let Action::Write(text) | Action::Edit(text) = &change.action {
            let before = fs::read(&change.path).unwrap_or_default();
            let [before, after] =
                [&before, text].map(|it| String::from_utf8_lossy(it).into_owned());
            // The lines around a change are left out, as the site's may hold a password.
            let diff =
                TextDiff::from_lines(&before, &after).unified_diff().context_radius(0).to_string();
            for line in diff.lines() {
                writeln!(out, "    {}", for_terminal(line))?;
            }
        }
    }
    writeln!(
        out,
        "{}",
        if changes.is_empty() { "Nothing to change." } else { "Nothing was changed." }
    )
}

pub fn report(change: &Change, applied: Applied) {
    match applied {
        Applied::Done => say(&wording(change).done),
        Applied::NotRunning => {
            say("Dovecot is not running, and will read the settings when it starts")
        }
    }
}

/// A change in words, before it is made and after.
struct Wording {
    planned: String,
    done: String,
}

fn wording(change: &Change) -> Wording {
    let path = change.path.display();
    let (planned, done, object) = match &change.action {
        Action::Write(_) => ("write", "Wrote", path.to_string()),
        Action::Edit(_) => ("edit", "Edited", path.to_string()),
        Action::Keep(file) => ("keep", "Kept", format!("the edited {} as {path}", file.display())),
        Action::Compile(_) => ("compile", "Compiled", path.to_string()),
        Action::Link(target) => ("link", "Linked", format!("{path} to {}", target.display())),
        Action::CopyProgram(program) => {
            ("copy", "Copied", format!("{} to {path}", program.display()))
        }
        Action::Remove => ("remove", "Removed", path.to_string()),
        Action::Reload => ("reload", "Reloaded", "Dovecot".to_owned()),
    };
    Wording { planned: format!("{planned} {object}"), done: format!("{done} {object}") }
}

/// Prints a line. A reader that has left must not stop the changes halfway.
pub fn say(line: &str) {
    let _ = writeln!(io::stdout(), "{}", for_terminal(line));
}
