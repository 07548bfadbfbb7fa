//! The changes that take our files out of a Dovecot. Mail, folders and choices stay.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{
    change::{Action, Change, RELOAD_DUE},
    earlier::{Earlier, SettingsFile},
    includes,
    needs::PROGRAM_FOLDER,
    own_file,
    wishes::{Options, Wishes},
};
use crate::{
    choices::PROGRAM,
    dovecot::{
        chain,
        instance::{Instance, Protocol},
        scripts::{self, Script},
    },
};

#[derive(Default)]
pub struct Removal {
    pub changes: Vec<Change>,
    /// What the site should know, as sentences.
    pub warnings: Vec<String>,
}

impl Removal {
    /// Undoes all of a set-up. It works even where `doveconf` does not, or is gone.
    pub fn of_all(earlier: &Earlier) -> Self {
        let Some(own) = &earlier.own else {
            return Self::of_leftovers(earlier);
        };
        let mut removal = Self::default();
        let site = earlier.site().ok();
        match earlier.includer_text.as_deref().map(includes::without_line) {
            Some(None) => removal.changes.extend(Change::remove(&earlier.includer)),
            Some(rest) if rest == earlier.includer_text => {}
            Some(Some(rest)) => {
                removal.changes.push(Change::new(&earlier.includer, Action::Edit(rest)))
            }
            None => {}
        }
        removal.add_copies(earlier, site.as_ref());
        removal.changes.push(Change::new(&earlier.dovecot_conf, Action::Reload));
        for path in removal.add_scripts(earlier, site.as_ref(), &[]) {
            removal
                .warnings
                .push(format!("A setting of your own names {}, so it stays.", path.display()));
        }
        removal.add_programs(earlier, site.as_ref(), &[]);
        // This goes last, since it tells a later run that there is more to remove.
        removal.keep_if_edited(own, earlier, site.as_ref());
        removal.changes.extend(Change::remove(&own.path));
        for key in site.iter().flat_map(|site| chain::behind_a_gap(site.of(site.delivery()))) {
            removal.warnings.push(format!("Lower the number in your setting {key} by one. It followed ours, and Dovecot stops at a gap."));
        }
        removal
    }

    /// Without nosolicit.conf, there is only what a first run wrote before it was cut short.
    fn of_leftovers(earlier: &Earlier) -> Self {
        let stays =
            |it: &SettingsFile| format!("{} was copied by hand, so it stays.", it.path.display());
        let mut removal =
            Self { warnings: earlier.copies.iter().map(stays).collect(), ..Self::default() };
        if let Some(marker) = Change::remove(&earlier.folder().join(RELOAD_DUE)) {
            let site = earlier.site().ok();
            let mut by_hand = earlier.scripts(site.as_ref());
            by_hand.retain(|path| {
                !earlier.copies.is_empty() && Script::at(path) == Some(Script::Sort)
            });
            removal.add_scripts(
                earlier,
                site.as_ref(),
                &Vec::from_iter(by_hand.iter().map(PathBuf::as_path)),
            );
            removal.add_programs(earlier, site.as_ref(), &[]);
            removal.changes.push(marker);
        }
        removal
    }

    /// Removes the copies of the shipped settings.
    pub(super) fn add_copies(&mut self, earlier: &Earlier, site: Option<&Instance>) {
        for copy in &earlier.copies {
            self.keep_if_edited(copy, earlier, site);
            self.changes.extend(Change::remove(&copy.path));
        }
    }

    /// Keeps a file of settings as NAME.old if the site has edited it, and names what is lost.
    pub(super) fn keep_if_edited(
        &mut self,
        file: &SettingsFile,
        earlier: &Earlier,
        site: Option<&Instance>,
    ) {
        let wishes = site.map(|site| Wishes::of(&Options::default(), earlier, site));
        let of_site = site.map(|site| site.global.current.to_string()).unwrap_or_default();
        let folders = wishes.as_ref().map_or(&[][..], Wishes::names);
        let Some(edits) = own_file::edits(&file.text, &of_site, folders) else {
            return;
        };
        self.changes.extend(Change::keep(&file.path));
        if !edits.is_empty() {
            self.warnings.push(format!(
                "These lines of {} are not ours, and no longer apply: {}. Put those that you need into a file of your own.",
                file.path.display(),
                edits.join("; ")
            ));
        }
    }

    /// Removes our scripts but for those `in_use`. It leaves and gives those that the site's own
    /// settings name.
    pub(super) fn add_scripts(
        &mut self,
        earlier: &Earlier,
        site: Option<&Instance>,
        in_use: &[&Path],
    ) -> Vec<PathBuf> {
        let of_site = site.iter().flat_map(|site| Protocol::ALL.map(|it| chain::ours(site.of(it))));
        let named: Vec<PathBuf> =
            of_site.flatten().filter(|it| !it.is_in_folder).map(|it| it.path).collect();
        let unused = earlier.scripts(site).into_iter().filter(|path| !in_use.contains(&&**path));
        let (left, removed): (Vec<PathBuf>, Vec<PathBuf>) =
            unused.partition(|path| named.contains(path));
        for path in removed {
            if !fs::read(&path).is_ok_and(|text| scripts::is_unedited(&text)) {
                self.changes.extend(Change::keep(&path));
            }
            self.changes.extend(Change::remove(&path.with_extension("svbin")));
            self.changes.extend(Change::remove(&path));
        }
        left
    }

    /// Removes our program but for the copies `in_use`, and our folder for it.
    pub(super) fn add_programs(
        &mut self,
        earlier: &Earlier,
        site: Option<&Instance>,
        in_use: &[PathBuf],
    ) {
        let own_folder = earlier.folder().join(PROGRAM_FOLDER);
        let settings = site.iter().flat_map(|site| Protocol::ALL.map(|it| site.of(it)));
        let of_site: Vec<&Path> = settings
            .map(|it| Path::new(it.current.get(&it.of_sieve("sieve_execute_bin_dir"))))
            .collect();
        let folders = of_site.iter().copied().chain([&*own_folder]).filter(|it| it.is_absolute());
        let mut programs: Vec<PathBuf> = folders.map(|folder| folder.join(PROGRAM)).collect();
        programs.sort();
        programs.dedup();
        programs.retain(|path| !in_use.contains(path));
        self.changes.extend(programs.iter().filter_map(|path| Change::remove(path)));

        let is_emptied = fs::read_dir(&own_folder).is_ok_and(|mut entries| {
            entries.all(|it| it.is_ok_and(|it| it.file_name() == PROGRAM))
        });
        if is_emptied
            && programs.contains(&own_folder.join(PROGRAM))
            && !of_site.contains(&&*own_folder)
        {
            self.changes.extend(Change::remove(&own_folder));
        }
    }
}
