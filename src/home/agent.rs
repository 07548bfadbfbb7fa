//! A process that has become a mailbox's user, and opens one file of the home for root.
//!
//! It sends the file's content. If the file is to be changed, it holds the lock until it gets the
//! new content, and answers when that is on the disk. Each message is a byte that tells success from
//! an error, a length, and the bytes. Root trusts none of them, and ends the process at a deadline.

use std::{
    ffi::{CString, OsString},
    io::{self, ErrorKind, Read, Write},
    os::unix::process::CommandExt,
    path::Path,
    process::Command,
    time::Duration,
};

use nix::unistd::{Gid, Uid, User, initgroups, setgroups, setresgid, setresuid};

use crate::{
    child::{Running, own_program},
    choices::store::{self, Locked},
};

/// The name under which the program is an agent.
pub const AGENT: &str = "nosolicit-home";
const DEADLINE: Duration = Duration::from_secs(5);
const READ: &str = "read";
const CHANGE: &str = "change";

/// The user and group under which Dovecot opens a mailbox.
#[derive(Clone, Copy, Debug)]
pub struct Owner {
    pub uid: u32,
    pub gid: u32,
    /// Whether it is a user of the system, who also has the groups that the system lists.
    pub has_groups: bool,
}

/// Root's end.
pub struct Agent(Running);

impl Agent {
    pub fn reading(path: &Path, owner: Owner) -> io::Result<Self> {
        Self::start(READ, path, owner)
    }

    pub fn changing(path: &Path, owner: Owner) -> io::Result<Self> {
        Self::start(CHANGE, path, owner)
    }

    fn start(task: &str, path: &Path, Owner { uid, gid, has_groups }: Owner) -> io::Result<Self> {
        let mut command = Command::new(own_program()?);
        command
            .arg0(AGENT)
            .args([task, &uid.to_string(), &gid.to_string(), &has_groups.to_string()])
            .arg(path);
        // Ctrl+C is for the command, which may want to finish its work.
        command.env_clear().current_dir("/").process_group(0);
        Running::start(command, DEADLINE).map(Self)
    }

    pub fn receive(&mut self) -> io::Result<Vec<u8>> {
        let Self(running) = self;
        running.output.allow(DEADLINE);
        receive(&mut running.output).map_err(explained)
    }

    pub fn replace(mut self, content: &[u8]) -> io::Result<()> {
        let Self(running) = &mut self;
        store::check_len(content.len() as u64)?;
        running.input.allow(DEADLINE);
        send(&mut running.input, Ok(content)).map_err(explained)?;
        self.receive().map(drop)
    }
}

fn explained(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::TimedOut => io::Error::other(format!(
            "it is locked or its disk hangs; gave up after {} s",
            DEADLINE.as_secs()
        )),
        ErrorKind::UnexpectedEof => io::Error::other("the process that opens it was ended"),
        _ => error,
    }
}

/// The agent's own work. The arguments are the task, the parts of [`Owner`] and the path.
pub fn serve(args: &[OsString]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    let result = work(args, &mut output);
    result.or_else(|error| send(&mut output, Err(error)))
}

fn work(args: &[OsString], output: &mut impl Write) -> io::Result<()> {
    let id = |text: &OsString| text.to_str()?.parse().ok();
    let [task, uid, gid, has_groups, path] = args else {
        return Err(ErrorKind::InvalidInput.into());
    };
    let (uid, gid) = id(uid).zip(id(gid)).ok_or(ErrorKind::InvalidInput)?;
    become_user(Uid::from_raw(uid), Gid::from_raw(gid), has_groups == "true")?;
    let path = Path::new(path);
    if task == READ {
        return send(output, Ok(&store::read(path)?));
    }
    path.parent().map(store::make_home).transpose()?;
    let locked = Locked::open(path)?;
    send(output, Ok(&locked.content))?;
    locked.replace(&receive(&mut io::stdin().lock())?)?;
    send(output, Ok(&[]))
}

fn become_user(user: Uid, group: Gid, has_groups: bool) -> io::Result<()> {
    // To the system, the highest id means "leave it as it is".
    if user.is_root() || [user.as_raw(), group.as_raw()].contains(&u32::MAX) {
        return Err(io::Error::other("the mailbox belongs to root, which Dovecot does not allow"));
    }
    match has_groups.then(|| User::from_uid(user)).transpose()?.flatten() {
        Some(User { name, .. }) => initgroups(&CString::new(name)?, group)?,
        None => setgroups(&[group])?,
    }
    setresgid(group, group, group)?;
    Ok(setresuid(user, user, user)?)
}

fn send(output: &mut impl Write, result: io::Result<&[u8]>) -> io::Result<()> {
    let text = result.as_ref().err().map(ToString::to_string).unwrap_or_default();
    let bytes = result.as_deref().unwrap_or(text.as_bytes());
    output.write_all(&[result.is_ok().into()])?;
    output.write_all(&(bytes.len() as u64).to_be_bytes())?;
    output.write_all(bytes)?;
    output.flush()
}

fn receive(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = [0; 9];
    input.read_exact(&mut head)?;
    let [is_ok, len @ ..] = head;
    let len = u64::from_be_bytes(len);
    store::check_len(len)?;
    let mut bytes = vec![0; len as usize];
    input.read_exact(&mut bytes)?;
    if is_ok == 1 { Ok(bytes) } else { Err(io::Error::other(String::from_utf8_lossy(&bytes))) }
}
