//! Finds the mailboxes that already have a folder whose name a run is about to take.

use serde::Deserialize;

use super::{earlier::Earlier, plan::Plan};
use crate::dovecot::{folders::Folder, program};

/// The users who have a folder of their own under one of our names.
pub struct Owners {
    pub folder: Folder,
    pub users: Vec<String>,
}

pub struct Taken {
    /// For each folder that this run is the first to use.
    pub folders: Vec<Owners>,
    /// Why some or all mailboxes could not be looked at.
    pub failure: Option<String>,
}

#[derive(Deserialize)]
struct Row {
    username: String,
    mailbox: String,
}

impl Taken {
    /// Asks the running Dovecot, with one call for all mailboxes.
    pub fn find(earlier: &Earlier, plan: &Plan) -> Self {
        let had_choices = earlier.is_by_setup() && earlier.learns();
        let of_site = plan.site.of(plan.site.delivery()).variable("unsubscribe");
        let had_unsubscribe = had_choices
            && !earlier.variable("unsubscribe").first().map_or(of_site, |it| it).is_empty();
        let mut new = Vec::new();
        new.extend((plan.wishes.learns && !had_choices).then_some(Folder::Choices));
        new.extend((plan.wishes.unsubscribes && !had_unsubscribe).then_some(Folder::Unsubscribe));

        let names: Vec<String> = new.iter().map(|&folder| plan.wishes.full_name(folder)).collect();
        let (rows, failure) = if new.is_empty() {
            (Vec::new(), None)
        } else if !plan.site.can_list_users() {
            (Vec::new(), Some("a static user database cannot list its users".to_owned()))
        } else {
            list(earlier, &names).unwrap_or_else(|why| (Vec::new(), Some(why)))
        };
        let owners = |(folder, name): (Folder, &String)| {
            let users =
                rows.iter().filter(|row| row.mailbox == *name).map(|row| row.username.clone());
            Owners { folder, users: users.collect() }
        };
        Self { folders: new.into_iter().zip(&names).map(owners).collect(), failure }
    }
}

/// The folders of these names, and why `doveadm` failed, if it did so after some mailboxes.
fn list(earlier: &Earlier, names: &[String]) -> Result<(Vec<Row>, Option<String>), String> {
    let mut doveadm = program::command("doveadm")?;
    doveadm
        .arg("-c")
        .arg(&earlier.dovecot_conf)
        .args(["-f", "json", "mailbox", "list", "-A", "--"]);
    // Without a wildcard, doveadm prints a name even if there is no such folder.
    let output = doveadm
        .args(names.iter().map(|name| format!("{name}%")))
        .output()
        .map_err(|error| error.to_string())?;
    let errors = String::from_utf8_lossy(&output.stderr);
    let why = if errors.contains("auth-userdb")
        && errors.contains("connect")
        && !errors.contains("denied")
    {
        "Dovecot is not running"
    } else {
        errors.lines().next().unwrap_or("doveadm failed")
    };
    let rows = serde_json::from_str(&String::from_utf8_lossy(&output.stdout)).unwrap_or_default();
    Ok((rows, (!output.status.success()).then(|| why.to_owned())))
}
