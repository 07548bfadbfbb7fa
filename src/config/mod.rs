//! The configuration: TOML in, checked types out.

mod diagnostic;
mod dns;
mod effect;
mod field_names;
mod habits;
mod include;
mod keys;
mod lists;
mod rules;
mod scope;
mod settings;
mod socket;
mod syntax;
mod table;
mod text;
mod unsubscribe;
mod value;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub use self::{
    diagnostic::Diagnostic,
    lists::ListFile,
    settings::ListenSettings,
    socket::{Socket, parse_server},
    text::read as read_text,
    unsubscribe::UnsubscribeSettings,
};
use self::{
    diagnostic::{Problem, Problems, SourceFile},
    table::Table,
    value::Value,
};
use crate::{
    classify::{BuiltInClass, tags::OwnPrefixes},
    message::field::is_host_id,
    pipeline::{MixedRecipients, PipelineSettings},
    policy::scope::Scope,
    telemetry::log,
};

/// Read when no file is named, if it exists.
pub const DEFAULT_PATH: &str = "/etc/nosolicit/nosolicit.toml";

/// A configuration that has been read and checked.
#[derive(Debug)]
pub struct Config {
    /// The file that was read, if any.
    pub path: Option<PathBuf>,
    pub listen: ListenSettings,
    pub log: log::LogSettings,
    pub metrics_listen: Option<std::net::SocketAddr>,
    pub pipeline: Arc<PipelineSettings>,
    pub unsubscribe: UnsubscribeSettings,
    pub list_files: Vec<ListFile>,
    pub warnings: Vec<Diagnostic>,
}

/// The command-line flags that stand above the files.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub socket: Option<Socket>,
    pub dry_run: bool,
    pub classify: bool,
    pub no_lookups: bool,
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
        let text = text::read(path).map_err(|error| {
            Diagnostic::error(Problem::nowhere(format!("cannot read {}: {error}", path.display())))
        })?;
        Ok(Self { path: Some(path.to_owned()), ..Self::of_text(path, text, flags)? })
    }

    #[cfg(any(test, fuzzing))]
    pub fn parse(path: &Path, text: String) -> Result<Self, Diagnostic> {
        Self::of_text(path, text, &Overrides::default())
    }

    /// `path` names the text in messages, and is what the paths in it are relative to.
    fn of_text(path: &Path, text: String, flags: &Overrides) -> Result<Self, Diagnostic> {
        let problems = Problems::default();
        let main = SourceFile::new(path, text::with_plain_spaces(text));
        let document = syntax::parse(&main, &problems);
        let mut values: Vec<Value<'_>> = Value::all_in(&document, &main).collect();

        let include = values.iter().copied().find(|value| value.key == "include");
        let included = include::files(&main, include, &problems);
        let documents: Vec<_> =
            included.iter().map(|file| syntax::parse(file, &problems)).collect();
        for (document, file) in documents.iter().zip(&included) {
            let start = values.len();
            values.extend(Value::all_in(document, file));
            include::refuse_nested(&values[start..], &problems);
        }

        let root = Table::new(values, "at the top level", keys::TOP_LEVEL, &problems);
        let config = Self::read(&root, flags);
        Ok(Self { warnings: problems.finish(path)?, ..config })
    }

    /// Where a setting is wrong, the result has its default. The error is in `root.problems`.
    fn read(root: &Table<'_>, flags: &Overrides) -> Self {
        let milter = settings::milter(root);
        let contacts = settings::contacts(root);
        let splits = milter.mixed_recipients == MixedRecipients::Split;
        let (policy, list_files) = rules::policy(root, contacts.is_some(), splits, flags.classify);
        let mut explanations = settings::explanations(root);
        if policy.classify.is_some() {
            for (built_in, keyword) in
                BuiltInClass::all().filter_map(|built_in| Some((built_in, built_in.keyword()?)))
            {
                explanations
                    .entry(keyword.class)
                    .or_insert_with(|| built_in.explanation().to_owned());
            }
        }
        let mut dns = dns::settings(root);
        if flags.no_lookups {
            dns.max_lookups = 0;
        }
        let effects = || policy.rules.iter().map(|rule| &rule.effect);
        let pipeline = PipelineSettings {
            host_id: milter.host_id,
            host_name: host_name(),
            dry_run: milter.dry_run || flags.dry_run,
            mixed_recipients: milter.mixed_recipients,
            recipient_delimiter: milter.recipient_delimiter,
            dns,
            reads_from: policy.classify.is_some()
                || contacts.is_some()
                || policy.scopes().flat_map(Scope::parts).any(|part| part.from.is_some()),
            contacts,
            explanations,
            subject_prefixes: OwnPrefixes::new(
                effects().filter_map(|effect| effect.subject_prefix.as_deref()),
            ),
            added_fields: effects().flat_map(|effect| effect.add_headers.clone()).collect(),
            policy,
        };
        let socket = flags.socket.clone().unwrap_or(milter.listen.socket);
        Self {
            path: None,
            listen: ListenSettings { socket, ..milter.listen },
            log: settings::log(root),
            metrics_listen: settings::metrics(root),
            pipeline: Arc::new(pipeline),
            unsubscribe: unsubscribe::settings(root),
            list_files,
            warnings: Vec::new(),
        }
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

fn host_name() -> String {
    let name = nix::unistd::gethostname().ok().and_then(|name| name.into_string().ok());
    name.filter(|name| is_host_id(name)).unwrap_or_else(|| "localhost".to_owned())
}

#[cfg(test)]
mod tests;
