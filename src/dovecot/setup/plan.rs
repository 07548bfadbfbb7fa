//! The changes that give a Dovecot the state that it should have.

use std::{
    fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use super::{
    change::{Action, Change, RELOAD_DUE},
    earlier::Earlier,
    includes, link,
    needs::Needs,
    own_file,
    removal::Removal,
    trial::Trial,
    wishes::{Options, Wishes},
};
use crate::dovecot::{
    folders::Namespace,
    instance::Instance,
    scripts::{self, Script},
};

/// The two things that a set-up does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Sorting,
    Choices,
}

/// Something that is not as it should be.
#[derive(Clone)]
pub struct Flaw {
    pub part: Part,
    /// Whether the part does not work, or is not safe.
    pub is_fault: bool,
    pub sentence: String,
}

pub struct Plan {
    pub wishes: Wishes,
    /// The site's own settings, without ours.
    pub site: Instance,
    /// The settings as they will be.
    pub trial: Trial,
    pub changes: Vec<Change>,
    /// What the changes fix.
    pub flaws: Vec<Flaw>,
    /// What of the site's own work the changes take out of force, as sentences.
    pub warnings: Vec<String>,
    /// What keeps choices from working well and only the site can change, as sentences.
    pub obstacles: Vec<String>,
}

impl Plan {
    /// Works the changes out, and checks their result with `doveconf` and `sievec`. It changes nothing.
    pub fn make(earlier: &Earlier, options: &Options) -> Result<Self, String> {
        let site = earlier.site()?;
        if site.lacks_sieve() {
            return Err(
                "Dovecot has no Sieve: install Pigeonhole, which Debian calls dovecot-sieve".into(),
            );
        }
        let wishes = Wishes::of(options, earlier, &site);
        wishes.check()?;
        let needs = Needs::of(&wishes, &site, earlier.folder());
        let text = own_file::text(&needs.settings);

        let trial = earlier.trial(&text)?;
        let result =
            trial.read().map_err(|why| format!("Dovecot would refuse the new settings: {why}"))?;
        let overruled = Needs::of(&wishes, &result, earlier.folder()).settings;
        if !overruled.is_empty() {
            let settings: Vec<String> =
                overruled.to_string().split_whitespace().map(str::to_owned).collect();
            return Err(format!(
                "settings that Dovecot reads after {} would overrule ours: {}",
                earlier.includer.display(),
                settings.join(" ")
            ));
        }
        let obstacles = obstacles(&site, &needs);
        let mut plan = Self {
            wishes,
            site,
            trial,
            changes: Vec::new(),
            flaws: Vec::new(),
            warnings: Vec::new(),
            obstacles,
        };
        plan.add_all(earlier, &needs, text)?;
        Ok(plan)
    }

    /// A new file comes before the settings that name it. A script that is in use is replaced only
    /// after the reload, since its new text may need the new settings.
    fn add_all(&mut self, earlier: &Earlier, needs: &Needs, text: String) -> Result<(), String> {
        let mut after_reload = Vec::new();
        for path in &needs.programs {
            if let Some(flaw) = link::flaw(path) {
                self.note(Part::Choices, true, format!("The program {} {flaw}.", path.display()));
                self.changes.push(Change::new(path, link::action()));
            }
        }
        for (script, path) in &needs.scripts {
            let changes = self.renew_script(*script, path)?;
            if path.exists() { &mut after_reload } else { &mut self.changes }.extend(changes);
        }
        self.add_settings(earlier, text);
        self.changes.extend(after_reload);

        let mut unused = Removal::default();
        let in_use: Vec<&Path> = needs.scripts.iter().map(|(_, path)| path.as_path()).collect();
        unused.add_scripts(earlier, Some(&self.site), &in_use);
        unused.add_programs(earlier, Some(&self.site), &needs.programs);
        for change in unused.changes.iter().filter(|it| matches!(it.action, Action::Remove)) {
            self.note(
                Part::Sorting,
                false,
                format!("{} is left from an earlier set-up.", change.path.display()),
            );
        }
        self.changes.extend(unused.changes);
        Ok(())
    }

    fn add_settings(&mut self, earlier: &Earlier, text: String) {
        let (path, mut settings) = (earlier.own_path(), Removal::default());
        if earlier.own.as_ref().is_none_or(|own| own.text != text) {
            let problem = "is of an earlier release, or does not fit Dovecot's other settings";
            self.note(Part::Sorting, false, format!("{} {problem}.", path.display()));
            if let Some(own) = &earlier.own {
                settings.keep_if_edited(own, earlier, Some(&self.site));
            }
            settings.changes.push(Change::new(&path, Action::Write(text.into())));
        }
        let includer = includes::with_line(earlier.includer_text.as_deref());
        if earlier.includer_text.as_ref() != Some(&includer) {
            let sentence = format!(
                "{} does not end by reading {}.",
                earlier.includer.display(),
                own_file::NAME
            );
            self.note(Part::Sorting, false, sentence);
            settings.changes.push(Change::new(&earlier.includer, Action::Edit(includer)));
        }
        for copy in &earlier.copies {
            self.note(
                Part::Sorting,
                false,
                format!("{} is left from an earlier set-up.", copy.path.display()),
            );
        }
        settings.add_copies(earlier, Some(&self.site));

        let was_cut_short = earlier.folder().join(RELOAD_DUE).exists();
        if was_cut_short {
            self.note(Part::Sorting, false, "The last run of setup did not finish.".to_owned());
        }
        if was_cut_short || !settings.changes.is_empty() {
            settings.changes.push(Change::new(&earlier.dovecot_conf, Action::Reload));
        }
        self.changes.extend(settings.changes);
        self.warnings.extend(settings.warnings);
    }

    fn renew_script(&mut self, script: Script, path: &Path) -> Result<Vec<Change>, String> {
        let part = if script == Script::Learn { Part::Choices } else { Part::Sorting };
        let refused = |why: String| format!("sievec refuses {script}: {why}");
        let (shown, compiled) = (path.display(), path.with_extension("svbin"));
        let mut changes = Vec::new();
        match fs::read(path) {
            Ok(text) if text == script.text().as_bytes() && is_shared(path) => {
                let fresh = self.trial.compile(path).map_err(refused)?;
                if is_compiled(path, &compiled, &fresh) {
                    return Ok(changes);
                }
                let problem =
                    "is not compiled for this Dovecot, which logs errors for each message";
                self.note(part, false, format!("{shown} {problem}."));
                return Ok(vec![Change::new(compiled, Action::Compile(path.to_owned()))]);
            }
            Ok(text) if text == script.text().as_bytes() => {
                self.note(part, true, format!("Mail users cannot read {shown}."));
            }
            Ok(text) if scripts::is_unedited(&text) => {
                self.note(part, false, format!("{shown} is of an earlier release."));
            }
            Ok(_) => {
                self.note(part, false, format!("{shown} was edited."));
                changes.extend(Change::keep(path));
            }
            Err(error) => self.note(part, true, format!("Cannot read {shown}: {error}.")),
        }
        self.trial.check(script).map_err(refused)?;
        changes.push(Change::new(path, Action::Write(script.text().into())));
        changes.push(Change::new(compiled, Action::Compile(path.to_owned())));
        Ok(changes)
    }

    fn note(&mut self, part: Part, is_fault: bool, sentence: String) {
        self.flaws.push(Flaw { part, is_fault, sentence });
    }
}

/// Dovecot takes a compiled script only if it is newer than its source, and of its own making.
fn is_compiled(script: &Path, compiled: &Path, fresh: &[u8]) -> bool {
    let changed = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
    changed(compiled) > changed(script)
        && is_shared(compiled)
        && fs::read(compiled).is_ok_and(|it| it == fresh)
}

/// Whether others than its owner can read it. A site may have given it to its mail users' group.
fn is_shared(path: &Path) -> bool {
    path.metadata().is_ok_and(|it| {
        it.mode() & 0o004 != 0 || (it.mode() & 0o040 != 0 && it.gid() != 0) || it.uid() != 0
    })
}

fn obstacles(site: &Instance, needs: &Needs) -> Vec<String> {
    let folders = needs.programs.iter().filter_map(|path| path.parent());
    let is_open = |folder: &&Path| folder.metadata().is_ok_and(|it| it.mode() & 0o1002 == 0o002);
    let open: Vec<PathBuf> = folders.filter(is_open).map(Path::to_owned).collect();
    let replaceable = |folder: &PathBuf| {
        format!("Anyone can replace the programs in {}. Run chmod o-w on it.", folder.display())
    };
    let mut obstacles: Vec<String> = open.iter().map(replaceable).collect();
    if !needs.programs.is_empty() && !Namespace::of(&site.global).has_name() {
        let step = r#"Change "namespace {" to "namespace inbox {", and run setup again."#;
        obstacles.push(format!("Users do not see a folder until it has mail. {step}"));
    }
    obstacles
}
