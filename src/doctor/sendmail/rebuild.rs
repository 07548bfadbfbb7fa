//! The commands that make sendmail.cf from sendmail.mc and restart Sendmail, as this host has them.

use std::path::Path;

use crate::dovecot::program::{self, quoted};

pub fn commands(cf: &Path) -> Vec<String> {
    if program::exists("sendmailconfig") {
        return vec!["sendmailconfig".to_owned()];
    }
    let folder = cf.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Red Hat has a script, since make need not be installed.
    let build = if folder.join("make").is_file() {
        quoted(folder.join("make").display())
    } else if folder.join("Makefile").is_file() {
        format!("make -C {}", quoted(folder.display()))
    } else {
        format!("# Make {} from sendmail.mc again, with m4.", cf.display())
    };
    let has_systemd = Path::new("/run/systemd/system").is_dir();
    let restart = if has_systemd { "systemctl restart sendmail" } else { "# Restart Sendmail." };
    vec![build, restart.to_owned()]
}
