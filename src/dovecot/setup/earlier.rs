//! What a Dovecot has of ours before a run: from `setup`, from `doctor` of 0.3.0, or copied by hand.
//!
//! All is read as plain files, since settings for Dovecot 2.3 keep the `doveconf` of 2.4 from running.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use super::{
    includes, own_file,
    trial::{Replacement, Trial},
};
use crate::dovecot::{
    chain,
    instance::{Instance, Protocol},
    scripts::Script,
};

/// One of our files of settings.
pub struct SettingsFile {
    pub path: PathBuf,
    pub text: String,
}

pub struct Earlier {
    /// The absolute path of dovecot.conf.
    pub dovecot_conf: PathBuf,
    /// The file that reads our settings, or is to. Our own files lie beside it.
    pub includer: PathBuf,
    /// Its text, if it exists.
    pub includer_text: Option<Vec<u8>>,
    /// nosolicit.conf.
    pub own: Option<SettingsFile>,
    /// Copies of the shipped settings, such as conf.d/95-nosolicit.conf.
    pub copies: Vec<SettingsFile>,
}

impl Earlier {
    pub fn find(dovecot_conf: &Path) -> Result<Self, String> {
        let includer = includes::includer(dovecot_conf);
        let own_path = includer.with_file_name(own_file::NAME);
        let settings_file = |path: PathBuf| {
            let text = read(&path)?.map(|text| String::from_utf8_lossy(&text).into_owned());
            Ok::<_, String>(text.map(|text| SettingsFile { path, text }))
        };
        let mut copies = Vec::new();
        for path in includes::all_files(dovecot_conf) {
            if path != own_path && path.to_string_lossy().ends_with(own_file::NAME) {
                let file = settings_file(path)?;
                copies.extend(file.filter(|it| it.text.contains(Script::Sort.as_str())));
            }
        }
        Ok(Self {
            dovecot_conf: dovecot_conf.to_owned(),
            includer_text: read(&includer)?,
            includer,
            own: settings_file(own_path)?,
            copies,
        })
    }

    /// The folder that takes our files.
    pub fn folder(&self) -> &Path {
        self.includer.parent().unwrap_or(Path::new("/"))
    }

    pub fn own_path(&self) -> PathBuf {
        self.folder().join(own_file::NAME)
    }

    /// In the order in which Dovecot reads them.
    pub fn settings_files(&self) -> impl Iterator<Item = &SettingsFile> {
        self.copies.iter().chain(&self.own)
    }

    pub fn is_by_setup(&self) -> bool {
        self.own.as_ref().is_some_and(|own| own_file::is_by_setup(&own.text))
    }

    /// Whether our settings turn choices on.
    pub fn learns(&self) -> bool {
        self.own.as_ref().is_some_and(|own| {
            [Script::Choices, Script::Learn].iter().any(|script| own.text.contains(script.as_str()))
        })
    }

    /// Each value that our files give one of the scripts' variables, the one in force first.
    pub fn variable(&self, name: &str) -> Vec<String> {
        let values = self.settings_files().flat_map(|file| own_file::variable(&file.text, name));
        let values: Vec<String> = values.collect();
        // `setup` may write a variable once for each protocol. The odd one out is the site's edit.
        let count = |value: &String| values.iter().filter(|it| *it == value).count();
        let rarest = values.iter().map(count).min().filter(|_| self.is_by_setup());
        values
            .iter()
            .rev()
            .filter(|it| rarest.is_none_or(|rarest| count(it) == rarest))
            .cloned()
            .collect()
    }

    /// The settings with this text in nosolicit.conf, and no other file of ours.
    pub fn trial(&self, own_text: &str) -> Result<Trial, String> {
        let includer = includes::with_line(self.includer_text.as_deref());
        let emptied =
            |file: &SettingsFile| Replacement { path: file.path.clone(), text: Vec::new() };
        let mut replacements: Vec<Replacement> = self.copies.iter().map(emptied).collect();
        replacements.push(Replacement { path: self.own_path(), text: own_text.into() });
        replacements.push(Replacement { path: self.includer.clone(), text: includer });
        Trial::new(&self.dovecot_conf, &replacements)
    }

    /// The site's own settings, without ours.
    pub fn site(&self) -> Result<Instance, String> {
        let file = self.dovecot_conf.display();
        fs::File::open(&self.dovecot_conf)
            .map_err(|error| format!("cannot read {file}: {error}"))?;
        self.trial("")?.read()
    }

    /// Every copy of our scripts that the settings name, or that lies among our files.
    pub fn scripts(&self, site: Option<&Instance>) -> Vec<PathBuf> {
        let words = self.settings_files().flat_map(|file| file.text.lines());
        let named = words.filter(|line| !line.trim_start().starts_with('#')).filter_map(|line| {
            let path = chain::path_in(line.split_once('=')?.1.trim().trim_matches('"'));
            (path.is_absolute() && Script::at(path).is_some()).then(|| path.to_owned())
        });
        let of_site = site.iter().flat_map(|site| Protocol::ALL.map(|it| chain::ours(site.of(it))));
        let mut paths: Vec<PathBuf> = named.chain(of_site.flatten().map(|it| it.path)).collect();
        paths.extend(Script::ALL.map(|script| self.folder().join(script.as_str())));
        // The package's own copies are not ours to change.
        paths.retain(|path| path.is_file() && !path.starts_with("/usr/share"));
        paths.sort();
        paths.dedup();
        paths
    }
}

/// A file's bytes, or `None` if it is not there.
fn read(path: &Path) -> Result<Option<Vec<u8>>, String> {
    match fs::read(path) {
        Ok(text) => Ok(Some(text)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(format!("cannot read {}: {error}", path.display())),
    }
}
