//! The configuration: TOML in, checked types out.

mod diagnostic;
mod dns;
mod habits;
mod keys;
mod lists;
mod reader;
mod rules;
mod settings;
mod socket;
mod text;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use toml::de::DeTable;

pub use self::{
    diagnostic::Diagnostic,
    settings::ListenSettings,
    socket::{Socket, parse_server},
};
use self::{
    diagnostic::{Problem, SourceFile},
    reader::Table,
};
use crate::{
    message::field::is_host_id,
    pipeline::{MixedRecipients, PipelineSettings},
    telemetry::log,
};

/// Read when no file is named, if it exists.
pub const DEFAULT_PATH: &str = "/etc/nosolicit/nosolicit.toml";
#[derive(Debug)]
pub struct Config {
    /// The file that was read, if any.
    pub path: Option<PathBuf>,
    pub listen: ListenSettings,
    pub log: log::LogSettings,
    pub metrics_listen: Option<std::net::SocketAddr>,
    pub pipeline: Arc<PipelineSettings>,
    pub warnings: Vec<Diagnostic>,
}

/// The command-line flags that stand above the files.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub socket: Option<Socket>,
    pub dry_run: bool,
}

impl Config {
    /// [`Self::load_with`], without flags.
    pub fn load(named: Option<&Path>) -> Result<Self, Diagnostic> {
        Self::load_with(named, &Overrides::default())
    }

    /// Reads the named file, or else the default one, or else gives the defaults.
    pub fn load_with(named: Option<&Path>, flags: &Overrides) -> Result<Self, Diagnostic> {
        // A default file that is there but cannot be read is an error, not an empty policy.
        let is_absent = |path: &Path| {
            path.symlink_metadata().is_err_and(|error| error.kind() == std::io::ErrorKind::NotFound)
        };
        let Some(path) = named.or(Some(Path::new(DEFAULT_PATH)).filter(|path| !is_absent(path)))
        else {
            return Self::of_text(Path::new(DEFAULT_PATH), String::new(), flags);
        };
        let text = text::read(path).map_err(|error| Diagnostic::unreadable(path, &error))?;
        Ok(Self { path: Some(path.to_owned()), ..Self::of_text(path, text, flags)? })
    }

    #[cfg(test)]
    pub fn parse(path: &Path, text: String) -> Result<Self, Diagnostic> {
        Self::of_text(path, text, &Overrides::default())
    }

    /// `path` names the text in messages, and is what the paths in it are relative to.
    fn of_text(path: &Path, text: String, flags: &Overrides) -> Result<Self, Diagnostic> {
        let file = SourceFile::new(path, text::with_plain_blanks(text));
        Self::read(&file, flags).map_err(|problem| problem.into_error(&file))
    }

    fn read(file: &SourceFile, flags: &Overrides) -> Result<Self, Problem> {
        let document = DeTable::parse(&file.text).map_err(|error| syntax_problem(&error))?;
        let root = Table::root(document.get_ref(), keys::TOP_LEVEL)?;
        let folder = file.path.parent().unwrap_or(Path::new(""));

        let milter = settings::milter(&root, folder)?;
        let contacts = settings::contacts(&root)?;
        let splits = milter.mixed_recipients == MixedRecipients::Split;
        let (policy, warnings) = rules::policy(&root, folder, contacts.is_some(), splits)?;
        let effects = || policy.rules.iter().map(|rule| &rule.effect);
        let pipeline = PipelineSettings {
            host_id: milter.host_id,
            host_name: host_name(),
            dry_run: milter.dry_run || flags.dry_run,
            mixed_recipients: milter.mixed_recipients,
            recipient_delimiter: milter.recipient_delimiter,
            dns: dns::settings(&root)?,
            contacts,
            explanations: settings::explanations(&root)?,
            tags_subjects: effects().any(|effect| effect.subject_prefix.is_some()),
            added_fields: effects().flat_map(|effect| effect.add_headers.clone()).collect(),
            policy,
        };
        let socket = flags.socket.clone().unwrap_or(milter.listen.socket);
        Ok(Self {
            path: None,
            listen: ListenSettings { socket, ..milter.listen },
            log: settings::log(&root)?,
            metrics_listen: settings::metrics(&root)?,
            pipeline: Arc::new(pipeline),
            warnings: warnings.into_iter().map(|problem| problem.into_warning(file)).collect(),
        })
    }

    /// The settings that a reload cannot change: each name, and its value in some form.
    pub fn fixed_settings(&self) -> [(&'static str, String); 7] {
        [
            ("milter.socket", self.listen.socket.to_string()),
            ("milter.socket_mode", self.listen.socket_mode.to_string()),
            ("milter.socket_group", format!("{:?}", self.listen.socket_group)),
            ("milter.max_connections", self.listen.max_connections.to_string()),
            ("dns.cache_entries", self.pipeline.dns.cache_entries.to_string()),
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
    name.filter(|name| is_host_id(name)).unwrap_or_else(|| "localhost".to_owned())
}

#[cfg(test)]
mod tests;
