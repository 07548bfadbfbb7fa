//! What a site wants: its options and its folders' names.
//!
//! An option of this run comes first. Then comes what the site changed in our file, then its own
//! settings, then what it wrote into a script, and last the usual value.

use std::fs;

use super::earlier::Earlier;
use crate::dovecot::{
    folders::{self, Folder, Namespace},
    instance::Instance,
    scripts,
};

/// The options of a run. `None` keeps what the run before it chose.
#[derive(Default)]
pub struct Options {
    pub choices: Option<bool>,
    pub unsubscribe: Option<bool>,
    pub language: Option<String>,
}

pub struct Wishes {
    pub learns: bool,
    pub unsubscribes: bool,
    /// It is empty if none was chosen.
    pub language: String,
    /// The namespace's prefix, or a longer one that keeps the folders under another.
    pub prefix: String,
    /// Without the prefix, in the order of [`Folder::ALL`].
    names: [String; 5],
}

impl Wishes {
    pub fn of(options: &Options, earlier: &Earlier, site: &Instance) -> Self {
        let settings = site.of(site.delivery());
        let namespace = Namespace::of(&site.global);
        let texts = earlier.scripts(Some(site)).into_iter().filter_map(|path| fs::read(path).ok());
        let edited: Vec<String> = texts
            .filter(|text| !scripts::is_unedited(text) && !earlier.is_by_setup())
            .map(|text| String::from_utf8_lossy(&text).into_owned())
            .collect();
        let chosen = |variable: &str, usual: &str| {
            let of_site = settings.variable(variable).to_owned();
            let of_scripts = edited.iter().filter_map(|text| folders::name_in(text, variable));
            let of_ours = earlier.variable(variable);
            // A variable overrules a script, even where it has the usual value.
            let is_unset = of_ours.is_empty() && of_site.is_empty();
            let of_scripts = of_scripts.filter(|_| is_unset);
            let mut values = of_ours.into_iter().chain([of_site.clone()]).chain(of_scripts);
            values.find(|it| !it.is_empty() && it != usual).unwrap_or(usual.to_owned())
        };
        let prefix = Some(chosen("prefix", &namespace.prefix))
            .filter(|prefix| prefix.starts_with(&namespace.prefix))
            .unwrap_or(namespace.prefix.clone());
        // The script of 0.2.0 knew no prefix, so a site wrote it into each name.
        let names = Folder::ALL.map(|folder| {
            let name = chosen(folder.variable(), folder.usual_name());
            let is_of_script = edited.iter().any(|text| text.contains(&format!("\"{name}\"")));
            name.strip_prefix(&prefix).filter(|_| is_of_script).unwrap_or(&name).to_owned()
        });
        let in_force = |variable: &str| {
            let of_ours = earlier.variable(variable).into_iter().next();
            of_ours.unwrap_or(settings.variable(variable).to_owned())
        };
        let learns = options.choices.unwrap_or(!earlier.is_by_setup() || earlier.learns());
        Self {
            learns,
            unsubscribes: learns
                && options.unsubscribe.unwrap_or(!in_force("unsubscribe").is_empty()),
            language: options.language.clone().unwrap_or(in_force("language")),
            prefix,
            names,
        }
    }

    /// Without the prefix.
    pub fn name(&self, folder: Folder) -> &str {
        &self.names[folder as usize]
    }

    pub fn full_name(&self, folder: Folder) -> String {
        format!("{}{}", self.prefix, self.name(folder))
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// A folder can have only one job. If Unsubscribe were Unwanted, a move would be taken for consent.
    pub fn check(&self) -> Result<(), String> {
        for (index, folder) in Folder::ALL.into_iter().enumerate() {
            let (name, variable) = (self.full_name(folder), folder.variable());
            // Posts and newsletters may share a folder.
            let is_shared =
                folder != Folder::Lists && self.names[..index].contains(&self.names[index]);
            let is_inbox = index > Folder::Lists as usize && name.eq_ignore_ascii_case("INBOX");
            if is_shared || is_inbox {
                return Err(format!(
                    "the folder {name} has another job, so give nosolicit_{variable} another name"
                ));
            }
        }
        Ok(())
    }
}
