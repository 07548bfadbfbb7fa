//! One line of the doctor's report.

use crate::text::named::named_enum;

named_enum! {
    /// How a check came out.
    pub enum Grade {
        Ok = "ok",
        /// Something may go wrong, or could not be made sure of.
        Warning = "warning",
        /// Mail is not judged as the configuration says.
        Fault = "fault",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    /// What was checked. Several checks may share a name.
    pub name: &'static str,
    pub grade: Grade,
    pub message: String,
    /// How to fix it, as lines for root's shell. A step to be done by hand is a comment.
    pub fix: Vec<String>,
}

impl Check {
    pub fn new(name: &'static str, grade: Grade, message: impl Into<String>) -> Self {
        Self { name, grade, message: message.into(), fix: Vec::new() }
    }

    pub fn ok(name: &'static str, message: impl Into<String>) -> Self {
        Self::new(name, Grade::Ok, message)
    }

    pub fn warning(name: &'static str, message: impl Into<String>) -> Self {
        Self::new(name, Grade::Warning, message)
    }

    pub fn fault(name: &'static str, message: impl Into<String>) -> Self {
        Self::new(name, Grade::Fault, message)
    }

    /// Adds a command to the fix.
    pub fn with_command(mut self, command: impl Into<String>) -> Self {
        self.fix.push(command.into());
        self
    }

    /// Adds a step that is done by hand to the fix.
    pub fn with_step(self, instruction: impl AsRef<str>) -> Self {
        self.with_command(format!("# {}", instruction.as_ref()))
    }
}
