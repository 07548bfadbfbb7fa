//! A private copy of Dovecot's settings in which some files have another text.
//!
//! `doveconf` and `sievec` read it in place of the real ones. So the site's own settings can be seen
//! without ours, and new ones can be checked, while no file of Dovecot's changes.

use std::{
    env, fs, io,
    os::unix::{ffi::OsStrExt, fs::symlink},
    path::{Path, PathBuf},
};

use super::includes::{Include, lines};
use crate::dovecot::{instance::Instance, program, scripts};

/// How deep includes are followed. Dovecot reports a circle by itself.
const MAX_DEPTH: usize = 10;

/// A file of settings, and the text that it has in a trial.
pub struct Replacement {
    pub path: PathBuf,
    pub text: Vec<u8>,
}

pub struct Trial {
    /// Only its owner can enter it, as settings hold passwords.
    folder: PathBuf,
    /// What stands for dovecot.conf.
    main: PathBuf,
    /// The real folder that each numbered subfolder stands for.
    mirrored: Vec<PathBuf>,
}

impl Trial {
    pub fn new(dovecot_conf: &Path, replacements: &[Replacement]) -> Result<Self, String> {
        let temp = env::temp_dir();
        let failed =
            |error: io::Error| format!("cannot copy the settings to {}: {error}", temp.display());
        let folder = nix::unistd::mkdtemp(&temp.join("nosolicit.XXXXXX"));
        let folder = folder.map_err(|errno| failed(errno.into()))?;
        let mut trial = Self { folder, main: PathBuf::new(), mirrored: Vec::new() };
        let copy = trial.copy(dovecot_conf, replacements, 0).map_err(failed)?;
        trial.main = copy.unwrap_or(dovecot_conf.to_owned());
        Ok(trial)
    }

    pub fn read(&self) -> Result<Instance, String> {
        Instance::read(Some(&self.main)).map_err(|error| self.with_real_paths(error))
    }

    /// The compiled form of the script at this path, which names that path.
    pub fn compile(&self, script: &Path) -> Result<Vec<u8>, String> {
        let text = fs::read_to_string(script).unwrap_or_default();
        let compiled = self.folder.join("compiled.svbin");
        // `sievec` reads no `protocol` block, where the plugins and extensions may be named.
        let mut args = vec!["-c".to_owned(), self.main.display().to_string()];
        if scripts::extensions(&text).any(|name| name == "vnd.dovecot.execute") {
            args.extend(["-P", "sieve_extprograms", "-P", "sieve_imapsieve"].map(str::to_owned));
        }
        let extensions: Vec<String> =
            scripts::extensions(&text).map(|it| format!("+{it}")).collect();
        args.extend(["-x".to_owned(), extensions.join(" ")]);
        args.extend([script, &compiled].map(|path| path.display().to_string()));
        program::output("sievec", &args).map_err(|error| self.with_real_paths(error))?;
        fs::read(&compiled).map_err(|error| format!("sievec wrote nothing: {error}"))
    }

    /// Checks that a script which is not yet in place would compile.
    pub fn check(&self, script: scripts::Script) -> Result<(), String> {
        let path = self.folder.join(script.as_str());
        fs::write(&path, script.text()).map_err(|error| error.to_string())?;
        self.compile(&path).map(drop)
    }

    /// Copies a file if it is replaced or leads to one that is, and gives the copy's path.
    fn copy(
        &mut self,
        file: &Path,
        replacements: &[Replacement],
        depth: usize,
    ) -> io::Result<Option<PathBuf>> {
        let replacement = replacements.iter().find(|it| it.path == file);
        let text =
            replacement.map_or_else(|| fs::read(file).unwrap_or_default(), |it| it.text.clone());
        let (mut new_text, mut differs) = (Vec::new(), replacement.is_some());
        for line in lines(&text) {
            let Some(include) = Include::parse(file, line).filter(|_| depth < MAX_DEPTH) else {
                new_text.extend(line);
                continue;
            };
            let (real, mut targets) = (include.files(), Vec::new());
            for included in &real {
                let copy = self.copy(included, replacements, depth + 1)?;
                targets.push(copy.unwrap_or(included.clone()));
            }
            if targets == real {
                targets = vec![include.pattern];
            } else {
                differs = true;
            }
            for target in targets {
                let path = target.as_os_str().as_bytes();
                new_text.extend([include.directive.as_bytes(), b" ", path, b"\n"].concat());
            }
        }
        differs.then(|| self.write(file, &new_text)).transpose()
    }

    /// Links to the file's neighbours stand beside the copy, as a setting can name one by a
    /// relative path.
    fn write(&mut self, file: &Path, text: &[u8]) -> io::Result<PathBuf> {
        let (real_folder, name) =
            file.parent().zip(file.file_name()).ok_or(io::ErrorKind::NotFound)?;
        let mirror = self.folder.join(format!("{}.d", self.mirrored.len()));
        self.mirrored.push(real_folder.to_owned());
        fs::create_dir(&mirror)?;
        fs::write(mirror.join(name), text)?;
        for neighbour in fs::read_dir(real_folder).into_iter().flatten().flatten() {
            if neighbour.file_name() != name {
                symlink(neighbour.path(), mirror.join(neighbour.file_name()))?;
            }
        }
        Ok(mirror.join(name))
    }

    fn with_real_paths(&self, message: String) -> String {
        self.mirrored.iter().enumerate().fold(message, |message, (number, real)| {
            let mirror = self.folder.join(format!("{number}.d"));
            message.replace(&*mirror.to_string_lossy(), &real.to_string_lossy())
        })
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}
