//! The configuration: TOML in, checked types out.

mod diagnostic;
mod habits;
mod lists;
mod reader;
mod rules;
mod settings;
mod socket;
mod text;

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use indexmap::IndexSet;
use toml::de::DeTable;

pub use self::{
    diagnostic::Diagnostic,
    settings::{DnsSettings, MilterSettings, MixedRecipients},
    socket::{Socket, parse_server},
};
use self::{
    diagnostic::{Problem, SourceFile},
    reader::Table,
};
use crate::{
    lookup::{ddds::Filter, keyword::Class},
    policy::Policy,
    render::{self, Field},
    telemetry::log,
};

/// Read when no file is named, if it exists.
pub const DEFAULT_PATH: &str = "/etc/nosolicit/nosolicit.toml";
const SECTIONS: &[&str] =
    &["milter", "dns", "log", "metrics", "contacts", "explanations", "label", "rule"];

#[derive(Debug)]
pub struct Config {
    /// The file that was read, if any.
    pub path: Option<PathBuf>,
    pub milter: MilterSettings,
    pub dns: DnsSettings,
    pub log: log::Settings,
    pub metrics_listen: Option<std::net::SocketAddr>,
    /// The locale in which contacts are looked up, if they are.
    pub contacts: Option<Filter>,
    pub explanations: HashMap<Class, String>,
    pub policy: Policy,
    pub warnings: Vec<Diagnostic>,
    /// For fields, where neither `host_id` nor the MTA gives a name.
    pub host_name: String,
    /// Whether any rule has a `subject_prefix`.
    pub tags_subjects: bool,
    /// The `add_headers` of all rules.
    pub added_fields: IndexSet<Field>,
}

impl Config {
    /// Reads the named file, or else the default one, or else gives the defaults.
    pub fn load(named: Option<&Path>) -> Result<Self, Diagnostic> {
        // A default file that is there but cannot be read is an error, not an empty policy.
        let is_absent = |path: &Path| {
            path.symlink_metadata().is_err_and(|error| error.kind() == std::io::ErrorKind::NotFound)
        };
        let Some(path) = named.or(Some(Path::new(DEFAULT_PATH)).filter(|path| !is_absent(path)))
        else {
            return Self::parse(Path::new(DEFAULT_PATH), String::new());
        };
        let text = text::read(path).map_err(|error| Diagnostic::unreadable(path, &error))?;
        Ok(Self { path: Some(path.to_owned()), ..Self::parse(path, text)? })
    }

    /// `path` names the text in messages, and is what the paths in it are relative to.
    pub fn parse(path: &Path, text: String) -> Result<Self, Diagnostic> {
        let file = SourceFile::new(path, text::with_plain_blanks(text));
        Self::read(&file).map_err(|problem| problem.into_error(&file))
    }

    fn read(file: &SourceFile) -> Result<Self, Problem> {
        let document = DeTable::parse(&file.text).map_err(|error| syntax_problem(&error))?;
        let root = Table::root(document.get_ref(), SECTIONS)?;
        let folder = file.path.parent().unwrap_or(Path::new(""));

        let milter = settings::milter(&root, folder)?;
        let contacts = settings::contacts(&root)?;
        let splits = milter.mixed_recipients == MixedRecipients::Split;
        let (policy, warnings) = rules::policy(&root, folder, contacts.is_some(), splits)?;
        let effects = || policy.rules.iter().map(|rule| &rule.effect);
        Ok(Self {
            path: None,
            dns: settings::dns(&root)?,
            log: settings::log(&root)?,
            metrics_listen: settings::metrics(&root)?,
            explanations: settings::explanations(&root)?,
            warnings: warnings.into_iter().map(|problem| problem.into_warning(file)).collect(),
            host_name: host_name(),
            tags_subjects: effects().any(|effect| effect.subject_prefix.is_some()),
            added_fields: effects().flat_map(|effect| effect.add_headers.clone()).collect(),
            milter,
            contacts,
            policy,
        })
    }

    /// The settings that a reload cannot change: each name, and its value in some form.
    pub fn fixed_settings(&self) -> [(&'static str, String); 7] {
        [
            ("milter.socket", self.milter.socket.to_string()),
            ("milter.socket_mode", self.milter.socket_mode.to_string()),
            ("milter.socket_group", format!("{:?}", self.milter.socket_group)),
            ("milter.max_connections", self.milter.max_connections.to_string()),
            ("dns.cache_entries", self.dns.cache_entries.to_string()),
            ("log.destination", self.log.destination.to_string()),
            ("metrics.listen", format!("{:?}", self.metrics_listen)),
        ]
    }
}

fn syntax_problem(error: &toml::de::Error) -> Problem {
    let message = error.message();
    let problem =
        Problem::new(error.span().unwrap_or_default(), "this is not valid TOML").label(message);
    if message.contains("escape") {
        problem.help("between single quotes, a backslash needs no escape")
    } else if message.contains("duplicate") {
        problem.help("merge this with the earlier one of the same name")
    } else {
        problem
    }
}

fn host_name() -> String {
    let name = nix::unistd::gethostname().ok().and_then(|name| name.into_string().ok());
    name.filter(|name| render::is_host_id(name)).unwrap_or_else(|| "localhost".to_owned())
}

#[cfg(test)]
mod tests;
