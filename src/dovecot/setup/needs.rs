//! The settings that a Dovecot lacks for a site's wishes. These are the body of nosolicit.conf.

use std::path::{Path, PathBuf};

use super::wishes::Wishes;
use crate::{
    choices::PROGRAM,
    dovecot::{
        chain,
        folders::{self, Folder, Namespace},
        instance::{Instance, Protocol},
        scripts::{self, Script},
        section::Section,
        settings::Settings,
    },
};

/// Our folder of programs, for a site that has none.
pub const PROGRAM_FOLDER: &str = "sieve-execute";

pub struct Needs {
    pub settings: Section,
    /// Where the settings have the scripts.
    pub scripts: Vec<(Script, PathBuf)>,
    /// Where they have the program. Each protocol can have a folder of its own.
    pub programs: Vec<PathBuf>,
}

impl Needs {
    /// Our files go into `folder`.
    pub fn of(wishes: &Wishes, site: &Instance, folder: &Path) -> Self {
        let mut needs =
            Self { settings: Section::default(), scripts: Vec::new(), programs: Vec::new() };
        let mut site = site.clone();
        for protocol in Protocol::DELIVERING {
            needs.add_delivery(wishes, &mut site, protocol, folder);
        }
        if wishes.learns {
            needs.add_moves(wishes, &mut site, folder);
        }
        add_folders(wishes, &mut site);
        needs.scripts.dedup();
        needs.programs.sort();
        needs.programs.dedup();
        Self { settings: site.take_missing(), ..needs }
    }

    fn add_delivery(
        &mut self,
        wishes: &Wishes,
        site: &mut Instance,
        protocol: Protocol,
        folder: &Path,
    ) {
        site.block_of(protocol).need_mail_plugin("sieve");
        let autocreate = site.of(site.delivery()).current.get(&["lda_mailbox_autocreate"]) == "yes";
        let settings = site.sieve_of(protocol);
        let script = if wishes.learns { Script::Choices } else { Script::Sort };
        let path = folder.join(script.as_str());
        chain::need_last(settings, &path);
        self.add_script(script, path, wishes, settings, folder);
        // The script cannot find out whether Dovecot makes a folder for mail to ann+Shops@.
        if autocreate != (settings.variable("autocreate") == "yes") {
            settings.need_variable("autocreate", if autocreate { "yes" } else { "no" });
        }
    }

    fn add_moves(&mut self, wishes: &Wishes, site: &mut Instance, folder: &Path) {
        site.block_of(Protocol::Imap).need_mail_plugin("imap_sieve");
        let shared = folders::shared_expression(site.of(Protocol::Imap));
        let settings = site.sieve_of(Protocol::Imap);
        settings.need_sieve_plugin("sieve_imapsieve");
        let path = chain::need_on_move(settings, &folder.join(Script::Learn.as_str()));
        self.add_script(Script::Learn, path, wishes, settings, folder);
        if !shared.is_empty() {
            settings.need_variable("shared", &shared);
        }
    }

    /// Gives a script its extensions, its variables and its program.
    fn add_script(
        &mut self,
        script: Script,
        path: PathBuf,
        wishes: &Wishes,
        settings: &mut Settings,
        folder: &Path,
    ) {
        self.scripts.push((script, path));
        for name in scripts::extensions(script.text()).chain(["vnd.dovecot.environment"]) {
            settings.need_extension(name);
        }
        settings.need_variable("prefix", &wishes.prefix);
        for it in Folder::ALL {
            let is_off = it == Folder::Unsubscribe && !wishes.unsubscribes;
            settings.need_variable(it.variable(), if is_off { "" } else { wishes.name(it) });
        }
        settings.need_variable("language", &wishes.language);
        if wishes.learns {
            settings.need_sieve_plugin("sieve_extprograms");
            let key = settings.of_sieve("sieve_execute_bin_dir");
            if settings.current.get(&key).is_empty() {
                settings.need(&key, &folder.join(PROGRAM_FOLDER).display().to_string());
            }
            self.programs.push(Path::new(settings.current.get(&key)).join(PROGRAM));
        }
    }
}

/// Users must see a folder to read its mail, or to move mail there. Choices comes with its first note.
fn add_folders(wishes: &Wishes, site: &mut Instance) {
    let namespace = Namespace::of(&site.global);
    let parent = wishes.prefix.strip_prefix(&namespace.prefix).unwrap_or_default();
    for folder in Folder::ALL {
        let is_shown = match folder {
            Folder::Newsletters | Folder::Lists => true,
            Folder::Unwanted => wishes.learns,
            Folder::Choices => false,
            Folder::Unsubscribe => wishes.unsubscribes,
        };
        if is_shown {
            namespace.need_folder(&mut site.global, &format!("{parent}{}", wishes.name(folder)));
        }
    }
}
