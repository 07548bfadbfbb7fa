//! Checks that an entrance gives its mail to the daemon's socket, and can connect to it.

use std::path::Path;

use super::{
    entrance::Entrance,
    list,
    postconf::Setting,
    route::{MailOwner, Obstacle, real_path},
    site::WaysIn,
};
use crate::{
    config::Socket,
    doctor::{address, check::Check, needs::Needs, verifier},
    dovecot::program::quoted,
};

/// The place under the queue directory to which the service unit may write.
const CHROOT_FOLDER: &str = "nosolicit";
const CHROOT_SOCKET: &str = "nosolicit/nosolicit.sock";

pub fn check(entrance: &Entrance<'_>, ways_in: &WaysIn, needs: &Needs) -> Vec<Check> {
    let (setting, place) = (&entrance.setting, entrance.setting.describe());
    if !entrance.passes_us() && is_meant_to_pass_by(entrance, ways_in, needs) {
        let message = format!(
            "{} does not ask nosolicit. It takes only the site's own mail, so that seems meant.",
            entrance.service.id()
        );
        return vec![Check::warning(setting.name, message)];
    }
    let mut checks = Vec::new();
    match entrance.ours.map(|index| &entrance.milters[index]) {
        _ if entrance.has_no_milters() => checks.push(check_no_milters(entrance, needs)),
        Some(item) => {
            checks.push(check_address(entrance, item, needs));
            if let (Some(path), Socket::Unix(socket)) = (list::path(item), &needs.socket) {
                checks.push(check_access(entrance, path, socket, needs));
            }
        }
        None => {
            let message = format!("{place} lacks {}, so that mail is not judged.", needs.socket);
            checks.push(attach(Check::fault(setting.name, message), entrance, needs));
        }
    }
    let maps = entrance.instance.setting(entrance.service, "smtpd_milter_maps");
    if entrance.is_smtp() && !maps.value.is_empty() {
        let message = format!("{} gives some clients other milters, or none.", maps.describe());
        let step =
            format!("Name nosolicit in each entry of {} whose mail it should judge.", maps.value);
        checks.push(Check::warning(setting.name, message).with_step(step));
    }
    checks
}

/// Whether it was made to go without milters, for mail that has come in by another way.
fn is_meant_to_pass_by(entrance: &Entrance<'_>, ways_in: &WaysIn, needs: &Needs) -> bool {
    if !entrance.is_smtp() && entrance.has_no_milters() {
        return true;
    }
    let mut others = Entrance::all(entrance.instance, needs);
    others.retain(Entrance::is_smtp);
    let is_behind_another_instance =
        ways_in.has_open && !others.is_empty() && others.iter().all(Entrance::is_internal);
    entrance.is_internal()
        && (is_behind_another_instance || (entrance.opts_out() && ways_in.has_any))
}

/// The fix gives this service nosolicit alone, so that the other milters stay off for it.
fn check_no_milters(entrance: &Entrance<'_>, needs: &Needs) -> Check {
    let options = entrance.override_options();
    let message = format!("{} has no_milters, so that mail is not judged.", options.describe());
    let (mut check, item) = own_item(Check::fault(entrance.setting.name, message), entrance, needs);
    if entrance.milters.len() > 1 || entrance.ours.is_none() {
        let milters = entrance.instance.setting(entrance.service, entrance.setting.name);
        check = milters.only_for(entrance.service).set(check, &[item]);
    }
    let mut others = list::items(options.value);
    others.retain(|option| option != "no_milters");
    options.only_for(entrance.service).fix(check, &others)
}

fn check_address(entrance: &Entrance<'_>, item: &str, needs: &Needs) -> Check {
    let (name, families) = (entrance.setting.name, entrance.instance.families());
    let names = format!("{} names {}", entrance.setting.describe(), list::socket(item));
    match (list::tcp(item), &needs.socket) {
        (Some((host, _)), _) if address::is_unknown(host) => {
            Check::warning(name, format!("{names}, taken to be this daemon. DNS was not asked."))
        }
        (Some((host, port)), Socket::Inet(listening))
            if !address::reaches_by(families, host, port, *listening) =>
        {
            let protocols = entrance.instance.get("inet_protocols");
            let message = format!("{names}, which inet_protocols = {protocols} keeps it from.");
            attach(Check::fault(name, message), entrance, needs)
        }
        _ => Check::ok(name, format!("{names}.")),
    }
}

/// Adds the fix that puts the daemon's socket into the list.
fn attach(check: Check, entrance: &Entrance<'_>, needs: &Needs) -> Check {
    let (check, item) = own_item(check, entrance, needs);
    if let Some(index) = entrance.ours {
        let mut milters = entrance.milters.clone();
        milters[index] = item;
        return entrance.setting.fix_list(check, &milters);
    }
    // If a list takes in another, that one gets the socket, so that neither gets it twice.
    let source = entrance.setting.source();
    let mut milters = list::items(source.as_written);
    milters.insert(place_before_signer(&source, entrance, needs).unwrap_or(milters.len()), item);
    source.fix(check, &milters)
}

/// Where nosolicit goes in a list that has a DKIM signer and serves only outgoing mail, since a
/// signature must cover what we change. Mail that a rule holds would skip a later signer.
fn place_before_signer(
    setting: &Setting<'_>,
    entrance: &Entrance<'_>,
    needs: &Needs,
) -> Option<usize> {
    let is_signer = |item: &String| verifier::is_verifier(list::socket(item), list::tcp(item));
    let serves_incoming = Entrance::all(entrance.instance, needs)
        .iter()
        .any(|it| !it.is_outgoing() && it.setting.source().describe() == setting.describe());
    if serves_incoming || needs.holds_mail || !list::items(setting.value).iter().any(is_signer) {
        return None;
    }
    list::items(setting.as_written).iter().position(|item| item.starts_with('$') || is_signer(item))
}

/// The daemon as an item of this service's list, and the fix with what must be done first. A new
/// item has a default action of its own, since the general one belongs to the other milters.
fn own_item(mut check: Check, entrance: &Entrance<'_>, needs: &Needs) -> (Check, String) {
    let spelling = match &needs.socket {
        Socket::Inet(listening) => {
            let families = entrance.instance.families();
            if let Some(address) = address::for_mta(*listening, families) {
                format!("inet:{address}")
            } else {
                let host = if families.has_ipv4 { "127.0.0.1" } else { "[::1]" };
                let socket = format!("inet:{host}:{}", listening.port());
                check = move_socket(check, &socket, needs);
                socket
            }
        }
        Socket::Unix(socket) => match real_path(socket).strip_prefix(real_path(entrance.queue())) {
            Ok(relative) => format!("unix:{}", relative.display()),
            Err(_) if entrance.caller.is_chrooted => {
                check = move_into_chroot(check, entrance, needs);
                format!("unix:{CHROOT_SOCKET}")
            }
            Err(_) => needs.socket.to_string(),
        },
    };
    let item = match entrance.ours.map(|index| &entrance.milters[index]) {
        Some(item) => item.replacen(list::socket(item), &spelling, 1),
        None => list::with_default_action(&spelling, entrance.best_default_action(needs)),
    };
    (check, item)
}

fn move_into_chroot(check: Check, entrance: &Entrance<'_>, needs: &Needs) -> Check {
    let owner = entrance.instance.get("mail_owner");
    let group = MailOwner::find(owner).map_or(owner.to_owned(), |owner| owner.group());
    let folder = quoted(entrance.queue().join(CHROOT_FOLDER).display());
    let path = entrance.queue().join(CHROOT_SOCKET).display().to_string();
    let check = check
        .with_command(format!("install -d -o nosolicit -g {} -m 2750 {folder}", quoted(group)));
    move_socket(check, &format!("unix:{path}"), needs)
}

fn move_socket(check: Check, socket: &str, needs: &Needs) -> Check {
    if needs.has_socket_unit {
        let place = socket.split_once(':').map_or(socket, |it| it.1);
        edit_unit(check, &format!("an empty ListenStream= and then ListenStream={place}"))
    } else {
        needs
            .supervisor
            .restart(check.with_step(format!("Set socket = \"{socket}\" under [milter].")))
    }
}

fn edit_unit(check: Check, settings: &str) -> Check {
    check
        .with_step(format!("With systemctl edit nosolicit.socket, put {settings} under [Socket]."))
        .with_command("systemctl stop nosolicit.service nosolicit.socket")
        .with_command("systemctl start nosolicit.socket nosolicit.service")
}

/// `path` is the socket as Postfix names it.
fn check_access(entrance: &Entrance<'_>, path: &str, socket: &Path, needs: &Needs) -> Check {
    const NAME: &str = "socket_access";
    let route = entrance.route(path);
    if !route.ends_at(socket) {
        let message = format!(
            "In its chroot, Postfix looks for the socket at {} ({}).",
            route.end.display(),
            entrance.setting.describe(),
        );
        return attach(Check::fault(NAME, message), entrance, needs);
    }
    let user = entrance.instance.get("mail_owner");
    let (Some(owner), true) = (MailOwner::find(user), socket.exists()) else {
        let message = format!("Cannot tell whether the user {user} may use {}.", socket.display());
        return Check::warning(NAME, message)
            .with_step("Ask again as root, while the daemon runs.");
    };
    match route.obstacle(&owner) {
        None => Check::ok(NAME, format!("The user {user} may use {}.", socket.display())),
        Some(Obstacle::Folder(folder)) => {
            Check::fault(NAME, format!("The user {user} may not enter {}.", folder.display()))
                .with_command(format!("chmod a+x {}", quoted(folder.display())))
        }
        Some(Obstacle::Socket) => {
            let message = format!("The user {user} may not write to {}.", socket.display());
            let (fault, group) = (Check::fault(NAME, message), owner.group());
            if needs.has_socket_unit {
                return edit_unit(fault, &format!("SocketGroup={group} and SocketMode=0660"));
            }
            let fault = fault
                .with_step(format!(
                    "Set socket_group = \"{group}\" and socket_mode = \"0660\" under [milter]."
                ))
                .with_command(format!("usermod -aG {} nosolicit", quoted(group)));
            needs.supervisor.restart(fault)
        }
    }
}
