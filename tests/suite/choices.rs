//! `nosolicit choices`: its output and statuses, and that its file loses nothing.

use std::{
    fs::{self, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, chown, lchown, symlink},
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use harness::process::{TempDir, require_sandbox, run, scratch};
use regex::Regex;
use serde_json::json;

use crate::{NOSOLICIT, Ran, assert_has, fed, ran};

const OFFER: &str = "From: news@shop.example\r\nSubject: Spring offers\r\n\
                     List-Unsubscribe: <https://shop.example/u>\r\n\r\nBuy.\r\n";
const RESET: &str = "From: news@shop.example\r\nSubject: Reset your password\r\n\r\n";
const NOBODY: u32 = 65534;

struct Mailbox(TempDir);

impl Mailbox {
    fn new() -> Self {
        Self(scratch())
    }

    fn file(&self) -> PathBuf {
        self.0.path().join("nosolicit-choices.txt")
    }

    fn command(&self, program: impl AsRef<Path>, args: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(args.split(' ')).env("HOME", self.0.path()).env("USER", "ann@example.org");
        command
    }

    fn run(&self, args: &str, message: &str) -> Ran {
        fed(&mut self.command(NOSOLICIT, &format!("choices {args}")), message.as_bytes())
    }

    #[track_caller]
    fn ok(&self, args: &str, message: &str) -> String {
        let ran = self.run(args, message);
        assert_eq!((ran.status, ran.err.as_str()), (0, ""));
        ran.out
    }

    /// What `list` prints, without the dates.
    fn listed(&self) -> String {
        Regex::new(r" \d{4}-\d\d-\d\d\n").unwrap().replace_all(&self.ok("list", ""), "\n").into()
    }
}

#[test]
fn choices_are_learnt_listed_set_and_forgotten() {
    let mailbox = Mailbox::new();
    assert_eq!(mailbox.ok("ask", OFFER) + &mailbox.ok("list", ""), "");
    assert_eq!(mailbox.ok("learn unwanted", "From: ann@example.org\n\n"), "");
    assert_eq!(mailbox.run("forget news@shop.example", "").status, 1);
    assert!(!mailbox.file().exists());

    mailbox.ok("learn unwanted", OFFER);
    assert_eq!([mailbox.ok("ask", OFFER), mailbox.ok("ask", RESET)], ["unwanted\n", ""]);
    assert_eq!(fs::metadata(mailbox.file()).unwrap().mode() & 0o777, 0o600);
    mailbox.ok("set @Shop.example newsletters --all", "");
    let listed = "unwanted    news@shop.example mailings\nnewsletters @shop.example all\n";
    assert_eq!(mailbox.listed(), listed);
    mailbox.ok("forget NEWS@shop.example", "");
    assert_eq!(mailbox.ok("ask", RESET), "newsletters\n");
    let mut choices = mailbox.run("list --json", "").json();
    assert_has(&mailbox.ok("list", ""), choices[0]["date"].take().as_str().unwrap());
    let choice = json!({
        "sender": "@shop.example", "place": "newsletters", "all": true, "stream": null, "date": null
    });
    assert_eq!(choices, [choice]);
    assert_has(&mailbox.run("forget news@shop.example", "").err, "@shop.example covers it");
}

#[test]
fn choices_can_be_set_for_one_stream_and_turned_off() {
    let mailbox = Mailbox::new();
    let asked = || [OFFER, RESET].map(|message| mailbox.ok("ask", message));
    mailbox.ok("set news@shop.example unwanted", "");
    mailbox.ok("set news@shop.example newsletters --stream codes", "");
    assert_eq!(asked(), ["unwanted\n", "newsletters\n"]);
    mailbox.ok("off", "");
    assert_eq!(asked(), ["", ""]);
    assert_has(&mailbox.run("list", "").err, "filing is off");
    mailbox.ok("on", "");
    mailbox.ok("forget news@shop.example --stream codes", "");
    mailbox.ok("learn newsletters --from inbox", OFFER);
    assert_eq!(asked(), ["unwanted\n", ""]);
    mailbox.ok("learn newsletters --from unwanted", OFFER);
    assert_eq!(mailbox.listed(), "newsletters news@shop.example mailings\n");
}

#[test]
fn choices_end_by_themselves_when_the_input_or_the_lock_never_comes() {
    let mailbox = Mailbox::new();
    mailbox.ok("set a@x.example inbox", "");
    let file = fs::File::open(mailbox.file()).unwrap();
    file.lock().unwrap();
    let mut ask = mailbox.command(NOSOLICIT, "choices ask");
    let mut starved = ask.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let _open_input = starved.stdin.take();
    let locked_out = mailbox.run("learn unwanted", OFFER);
    assert_eq!((locked_out.status, starved.wait().unwrap().code()), (75, Some(75)));
    assert_has(&locked_out.err, "gave up after 3 s");
    assert_eq!(mailbox.listed(), "inbox       a@x.example\n");
}

#[test]
fn choices_behind_millions_of_lines_fit_in_little_memory() {
    let mailbox = Mailbox::new();
    let filler = "\n".repeat(4_000_000) + &"x\n".repeat(100_000);
    fs::write(mailbox.file(), format!("version 1\n{filler}inbox news@shop.example\n")).unwrap();
    let script = "ulimit -d 60000; exec \"$0\" choices list";
    let listed = ran(mailbox.command("sh", "-c").args([script, NOSOLICIT]));
    assert_eq!((listed.status, listed.out.as_str()), (0, "inbox       news@shop.example\n"));
}

#[test]
fn choices_name_what_is_wrong() {
    let mailbox = Mailbox::new();
    for (args, message, status, cause) in [
        ("learn junk", OFFER, 2, "expected inbox, newsletters, lists or unwanted"),
        ("set shop.example inbox", "", 2, "expected name@domain"),
        ("ask", "", 66, "it is empty"),
        ("learn inbox", "Dear Ann,\n", 66, "does not begin with a mail header"),
        ("--file / list", "", 66, "cannot read /: it is not a file"),
        ("--file /no/such list", "", 0, "warning: the folder /no does not exist"),
        ("--file /no/such set a@x inbox", "", 74, "cannot change /no/such: No such file"),
    ] {
        let ran = mailbox.run(args, message);
        assert_eq!((ran.status, ran.out.as_str()), (status, ""), "{args}");
        assert_has(&ran.err, cause);
    }
    let homeless = ran(mailbox.command(NOSOLICIT, "choices list").env_remove("HOME"));
    assert_has(&homeless.err, "the mailbox has no home");

    fs::write(mailbox.file(), "version 1\n\x1b[2J\ninbox news@shop.example\n").unwrap();
    let asked = mailbox.run("ask", OFFER);
    assert_eq!((asked.status, asked.out.as_str()), (0, "inbox\n"));
    assert_has(&asked.err, "nosolicit-choices.txt:2: this line is ignored");

    fs::write(mailbox.file(), "version 3\n").unwrap();
    assert_has(&mailbox.run("learn inbox", OFFER).err, "its format is version 3");
    assert_eq!(fs::read_to_string(mailbox.file()).unwrap(), "version 3\n");
}

#[test]
fn choices_read_all_their_input_even_when_they_fail() {
    let mailbox = Mailbox::new();
    for start in [OFFER, "no mail"] {
        let script = "{ printf %s \"$1\"; head -c 5000000 /dev/zero; echo $? >&2; } \
                      | \"$0\" choices --file / ask 2>/dev/null";
        let mut shell = mailbox.command("sh", "-c");
        assert_eq!(ran(shell.args([script, NOSOLICIT, start])).err, "0\n");
    }
}

#[test]
fn choices_made_at_once_all_count() {
    let mailbox = Mailbox::new();
    std::thread::scope(|scope| {
        for client in 0..8 {
            let mailbox = &mailbox;
            scope.spawn(move || {
                for n in 0..8 {
                    mailbox.ok("learn unwanted", &format!("From: {n}@{client}.example\n\n"));
                }
            });
        }
    });
    assert_eq!(mailbox.ok("list", "").lines().count(), 64);
}

#[test]
fn choices_stay_whole_when_a_writer_is_killed() {
    let mailbox = Mailbox::new();
    let before: String = (0..500).map(|n| format!("inbox       {n}@x.example\n")).collect();
    fs::write(mailbox.file(), &before).unwrap();
    // The limit on a file's size ends the process in the middle of its write.
    let script = "ulimit -c 0; ulimit -f 4; exec \"$0\" choices set a@x.example inbox";
    assert_eq!(ran(mailbox.command("sh", "-c").args([script, NOSOLICIT])).status, -1);
    assert_eq!(mailbox.ok("list", ""), before);
    mailbox.ok("set a@x.example inbox", "");
    assert_eq!(mailbox.ok("list", "").lines().count(), 501);
    assert_eq!(fs::read_dir(mailbox.0.path()).unwrap().count(), 1);
}

#[test]
fn choices_under_dovecots_name_take_no_file_and_note_a_receipt() {
    let mailbox = Mailbox::new();
    let link = mailbox.0.path().join("nosolicit-choices");
    symlink(NOSOLICIT, &link).unwrap();
    let as_dovecot =
        |args, message: &str| fed(&mut mailbox.command(&link, args), message.as_bytes());
    assert_eq!(as_dovecot("learn unwanted", RESET).status, 0);
    assert_eq!(as_dovecot("place", RESET).out, "unwanted nosolicit-chosen\n");
    let made = "choice made: unwanted news@shop.example mailings\n";
    assert_eq!([0; 2].map(|_| as_dovecot("moved inbox unwanted", OFFER).out), [made, ""]);
    assert_eq!(as_dovecot("place", OFFER).out, "unwanted \\Seen nosolicit-chosen\n");
    assert_eq!(as_dovecot("ask", OFFER).out, "unwanted\n");
    assert_eq!(as_dovecot("ask", RESET).out, "unwanted receipt\n");
    for args in ["--file x ask", "list", "serve", "choices list"] {
        assert_eq!(as_dovecot(args, OFFER).status, 2, "{args}");
    }
}

#[test]
#[ignore = "needs root"]
fn choices_stay_whole_on_a_full_disk() {
    require_sandbox();
    let mailbox = Mailbox::new();
    run(Command::new("mount")
        .args(["-t", "tmpfs", "-o", "size=4k", "tmpfs"])
        .arg(mailbox.0.path()));
    mailbox.ok("set a@x.example inbox", "");
    let (refused, listed) = (mailbox.run("learn unwanted", OFFER), mailbox.listed());
    run(Command::new("umount").arg(mailbox.0.path()));
    assert_eq!((refused.status, listed.as_str()), (74, "inbox       a@x.example\n"));
    assert_has(&refused.err, "No space left");
}

#[test]
#[ignore = "needs root"]
fn choices_changed_by_root_keep_their_owner_and_mode() {
    require_sandbox();
    let mailbox = Mailbox::new();
    let owner_and_mode = || {
        let file = fs::metadata(mailbox.file()).unwrap();
        (file.uid(), file.gid(), file.mode() & 0o777)
    };
    chown(mailbox.0.path(), Some(NOBODY), Some(NOBODY)).unwrap();
    mailbox.ok("set a@x.example inbox", "");
    assert_eq!(owner_and_mode(), (NOBODY, NOBODY, 0o600));
    chown(mailbox.file(), Some(5000), Some(8)).unwrap();
    fs::set_permissions(mailbox.file(), Permissions::from_mode(0o660)).unwrap();
    mailbox.ok("set b@x.example inbox", "");
    assert_eq!(owner_and_mode(), (5000, 8, 0o660));

    let elsewhere = mailbox.0.path().join("elsewhere");
    fs::rename(mailbox.file(), &elsewhere).unwrap();
    symlink(&elsewhere, mailbox.file()).unwrap();
    mailbox.ok("set c@x.example inbox", "");
    assert_has(&fs::read_to_string(&elsewhere).unwrap(), "c@x.example");
    lchown(mailbox.file(), Some(NOBODY), None).unwrap();
    assert_has(&mailbox.run("set d@x.example inbox", "").err, "root does not follow");
}

#[test]
#[ignore = "needs root"]
fn choices_give_up_a_real_root_before_they_read() {
    require_sandbox();
    let mailbox = Mailbox::new();
    let program = mailbox.0.path().join("nosolicit");
    fs::copy(NOSOLICIT, &program).unwrap();
    let args = format!("--euid {NOBODY} --egid {NOBODY} --clear-groups");
    let mut command = mailbox.command("setpriv", &args);
    command.arg(&program).args(["choices", "ask"]).stdin(Stdio::piped());
    let waiting = harness::process::Process(command.spawn().unwrap());
    let ids = format!("\t{NOBODY}").repeat(4);
    harness::process::wait_until("root to be given up", || {
        let status = fs::read_to_string(format!("/proc/{}/status", waiting.id())).unwrap();
        status.contains(&format!("Uid:{ids}\nGid:{ids}\n"))
    });
}
