//! The steps of `choices` that read a message, which Dovecot runs under the name `nosolicit-choices`.

use std::{
    env,
    ffi::OsString,
    fmt::Display,
    io::{self, IsTerminal, Write},
    process, thread,
    time::Duration,
};

use super::file::{MAX_NAMED_LINES, own_home, read};
use crate::{
    choices::{Choices, Date, PROGRAM, Place},
    classify::Header,
    cli::{
        exit::{Failure, Status},
        terminal,
    },
    home::{self, Folder, HomeFile},
    mailbox::Messages,
    sorting::{self, Mail, Move},
};

/// Dovecot gives a program 10 s. If it passes that, LMTP crashes and delivers the message again.
const DEADLINE: Duration = Duration::from_secs(3);

#[derive(clap::Subcommand)]
pub enum OnMessage {
    /// Note that the message on standard input was moved to a place
    Learn {
        /// inbox, newsletters, lists or unwanted
        #[arg(value_parser = Place::parse)]
        place: Place,
        /// The place that it came from
        #[arg(long, value_name = "PLACE", value_parser = Place::parse)]
        from: Option<Place>,
    },
    /// Print the place that was chosen for the message on standard input, or nothing
    Ask,
}

/// All that a Sieve script can ask for. It cannot name a file.
enum ForSieve {
    /// Print the place and the flags for the message.
    Place,
    /// Record the message's move, and print each change of a choice.
    Moved { from: Folder, to: Folder },
    /// The scripts of 0.3.0 use these.
    Earlier(OnMessage),
}

impl ForSieve {
    /// Starting clap would take a tenth of the program's time.
    fn parse(args: &[OsString]) -> Option<Self> {
        let words: Vec<&str> = args.iter().map(|arg| arg.to_str()).collect::<Option<_>>()?;
        Some(match words[..] {
            ["place"] => Self::Place,
            ["moved", from, to] => {
                Self::Moved { from: Folder::parse(from).ok()?, to: Folder::parse(to).ok()? }
            }
            ["ask"] => Self::Earlier(OnMessage::Ask),
            ["learn", place] => {
                Self::Earlier(OnMessage::Learn { place: Place::parse(place).ok()?, from: None })
            }
            _ => return None,
        })
    }
}

pub fn run(
    action: &OnMessage,
    file: &HomeFile<Choices>,
    login: Option<&str>,
) -> Result<(), Failure> {
    let mail = Mail::delivered(&read_header()?, login);
    match *action {
        OnMessage::Learn { place, from } => learn(file, &mail, from, place),
        OnMessage::Ask => {
            let choices = read(file, MAX_NAMED_LINES)?;
            let choice = sorting::choice_for(&mail, &choices).filter(|_| !choices.is_off());
            choice.map_or(Ok(()), |choice| print(&choice.place))
        }
    }
}

pub fn run_for_sieve(args: &[OsString]) -> Result<(), Failure> {
    let action = ForSieve::parse(args).ok_or_else(|| {
        let usage =
            format!("{PROGRAM} is for Dovecot, and takes place, moved FROM TO, ask or learn PLACE");
        Failure::Other(Status::Usage, usage)
    })?;
    let (header, login) = (read_header()?, login());
    let home = own_home()?;
    let mail = || Mail::delivered(&header, login.as_deref());
    let choices = || read(&home.choices(), MAX_NAMED_LINES);
    match action {
        ForSieve::Place => {
            let filing = sorting::file(&mail(), &choices()?);
            let seen = if filing.is_read { " \\Seen" } else { "" };
            print(&format!("{}{seen} {}", filing.place, filing.keywords.join(" ")).trim_end())
        }
        ForSieve::Moved { from, to } => {
            let changes = home::record_move(&home, &header, login.as_deref(), from, to)?;
            changes.iter().try_for_each(|change| print(change))
        }
        ForSieve::Earlier(OnMessage::Learn { place, from }) => {
            learn(&home.choices(), &mail(), from, place)
        }
        // To those scripts, "receipt" means that the message stays unread.
        ForSieve::Earlier(OnMessage::Ask) => {
            let mail = mail();
            let sorting::Filing { place, is_read, reason, .. } = sorting::file(&mail, &choices()?);
            match reason {
                sorting::Reason::Off => print(&Place::Inbox),
                sorting::Reason::Choice(_) if !is_read && mail.looks_needed => {
                    print(&format!("{place} receipt"))
                }
                sorting::Reason::Choice(_) => print(&place),
                _ => Ok(()),
            }
        }
    }
}

fn learn(
    file: &HomeFile<Choices>,
    mail: &Mail,
    from: Option<Place>,
    to: Place,
) -> Result<(), Failure> {
    Ok(home::learn(file, mail, Move { from, to, date: Date::today() }).map(drop)?)
}

pub fn login() -> Option<String> {
    env::var("USER").ok()
}

fn print(line: &dyn Display) -> Result<(), Failure> {
    writeln!(io::stdout(), "{line}").map_err(Failure::Output)
}

/// Starts the deadline, and reads all of standard input whatever happens. Otherwise Dovecot would
/// fail to write the rest.
fn read_header() -> Result<Header, Failure> {
    if !io::stdin().is_terminal() {
        thread::Builder::new()
            .stack_size(64 << 10)
            .spawn(end_at_deadline)
            .map_err(Failure::system)?;
    }
    let (mut input, mut header) = (io::stdin().lock(), Header::default());
    let has_message = Messages::of_stream(&mut input)
        .and_then(|mut messages| messages.read_next(|name, value| header.add(name, value)));
    let rest = io::copy(&mut input, &mut io::sink());
    let cannot_read = |why: &dyn Display| {
        Failure::Other(Status::NoInput, format!("cannot read a message from standard input: {why}"))
    };
    match rest.and(has_message) {
        Ok(true) => Ok(header),
        Ok(false) => Err(cannot_read(&"it is empty")),
        Err(error) => Err(cannot_read(&error)),
    }
}

/// Ends the whole process, whatever it is waiting for. The file stays whole.
fn end_at_deadline() {
    thread::sleep(DEADLINE);
    let message = format!(
        "gave up after {} s, as the input is slow, the file of choices is locked, or its disk \
         hangs; mail is filed by its class, and a move teaches nothing",
        DEADLINE.as_secs()
    );
    terminal::remark("error", &message);
    process::exit(Status::TryAgain as i32);
}
