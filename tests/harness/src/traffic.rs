//! Steady mail through Postfix, in which every message is accounted for.
//!
//! Each message has a number, from which its keywords and its right fate follow. Deliveries are
//! checked as they arrive and then forgotten, so a run of any length needs the same memory.

use std::{
    collections::{BTreeMap, HashSet},
    fmt,
    sync::{
        Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    thread,
};

use crate::{
    mail::{Client, Mail},
    mta::Mta,
    postfix::Postfix,
    process::{wait_for, wait_until},
    sink::Delivery,
};

const CLIENTS: usize = 8;
/// Clients wait while this many messages are undelivered, which bounds Postfix's queue.
const MAX_UNDELIVERED: usize = 1000;
/// A client opens a new SMTP session after each message whose number is a multiple of this.
const SESSION_LENGTH: usize = 11;

/// A configuration that suits this mail. It puts `mark` on a message in two ways, which must agree.
pub fn config(mark: &str) -> String {
    format!(
        "classify.enabled = true\ndns.timeout = '100ms'\n\
         [[rule]]\nkeywords = '*.adlt'\naction = 'reject'\n\
         [[rule]]\nname = '{mark}'\nadd_headers.X-Mark = '{mark}'"
    )
}

/// One message, and what has to become of it.
struct Sample {
    mail: Mail,
    /// The classes of its result field, in alphabetical order.
    classes: Vec<String>,
    /// How its refusal begins, if a rule refuses it.
    refusal: Option<String>,
}

fn sample(n: usize) -> Sample {
    const LIST: &str = "List-Id: <talk.example.com>\nList-Post: <mailto:talk@example.com>\n";
    let (keyword, class) = (format!("org.example:many:k{n}"), format!("org.example.many.k{n}"));
    let mut refusal = None;
    let (fields, classes): (String, &[&str]) = match n % 7 {
        0 => (String::new(), &[]),
        1 => {
            refusal = Some(format!("550 5.7.1 SOLICIT={keyword}:adlt "));
            (format!("Solicitation: {keyword}:adlt\n"), &[])
        }
        2 => (format!("Solicitation: {keyword}\nSolicitation-Results: forged\n"), &[&class]),
        3 => (format!("Received: by x (SOLICIT={keyword})\n"), &[&class]),
        4 => (format!("No-Solicit: {keyword}, com.example:ADV\n"), &["com.example.adv", &class]),
        5 => ("Auto-Submitted: auto-replied\n".to_owned(), &["alt.nosolicit.autoreply"]),
        _ => (format!("{LIST}Solicitation: {keyword}\n"), &["alt.nosolicit.list", &class]),
    };
    Sample {
        mail: Mail::new(format!("{fields}Subject: {n}\n\n{n}\n")),
        classes: classes.iter().map(|class| class.to_string()).collect(),
        refusal,
    }
}

/// What has become of the mail so far.
#[derive(Clone, Debug, Default)]
pub struct Account {
    pub sent: usize,
    pub delivered: usize,
    pub refused: usize,
    /// Replies of 4xx, after each of which the message was sent again.
    pub retries: usize,
    /// Deliveries with a keyword that DNS explained.
    pub found: usize,
    /// Deliveries with a keyword whose lookup failed.
    pub temperror: usize,
    /// Deliveries with a built-in class.
    pub classed: usize,
    /// Deliveries by the mark of the configuration that judged them.
    pub marks: BTreeMap<String, usize>,
}

impl Account {
    /// Checks that message `n` was delivered with its own results and no others.
    fn add_delivery(&mut self, n: usize, header: &str) {
        let values = |start: &str| -> Vec<&str> {
            header.split(start).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
        };
        let mut classes = values("class=\"");
        classes.sort();
        assert_eq!(classes, sample(n).classes, "{n}: {header}");
        let fields = header.matches("Solicitation-Results").count();
        assert_eq!(fields, classes.len().min(1), "{n}: {header}");

        let unfolded = header.replace("\n\t", " ");
        let [found, classed, temperror] = [
            "result=found dnssec=no uri=<https://example.",
            "source=label result=found dnssec=no uri=<https://www.rfc-editor.org/",
            "result=temperror",
        ]
        .map(|result| unfolded.matches(result).count());
        assert_eq!(found + classed + temperror, classes.len(), "{n}: {header}");
        if !classes.is_empty() {
            let mark = values("rule=\"")[0];
            assert!(header.contains(&format!("X-Mark: {mark}\n")), "{n}: {header}");
            *self.marks.entry(mark.to_owned()).or_default() += 1;
        }
        self.delivered += 1;
        self.found += found.min(1);
        self.classed += classed;
        self.temperror += temperror.min(1);
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { sent, delivered, refused, retries, temperror, classed, .. } = self;
        write!(
            f,
            "{sent} messages: {delivered} delivered once ({classed} with a built-in class, \
             {temperror} with temperror), {refused} refused by rule, {retries} retries after 4xx"
        )
    }
}

pub struct Traffic<'a> {
    postfix: &'a Postfix,
    next: AtomicUsize,
    is_over: AtomicBool,
    /// The messages that have to be delivered, and have not been yet.
    undelivered: Mutex<HashSet<usize>>,
    account: Mutex<Account>,
}

/// Ends the traffic when it is dropped, so that a failure in one thread stops the others.
struct EndOnDrop<'a>(&'a AtomicBool);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

impl<'a> Traffic<'a> {
    /// Sends mail for as long as `events` runs, and then waits for the last delivery.
    pub fn during(postfix: &'a Postfix, events: impl FnOnce(&Self)) -> Account {
        let traffic = Self {
            postfix,
            next: AtomicUsize::new(0),
            is_over: AtomicBool::new(false),
            undelivered: Mutex::default(),
            account: Mutex::default(),
        };
        thread::scope(|scope| {
            let _end = EndOnDrop(&traffic.is_over);
            for _ in 0..CLIENTS {
                scope.spawn(|| traffic.send());
            }
            events(&traffic);
        });
        wait_until("every accepted message to be delivered", || {
            let is_queue_empty = postfix.is_queue_empty();
            traffic.check_deliveries();
            is_queue_empty && traffic.undelivered.lock().unwrap().is_empty()
        });
        let account = traffic.account();
        assert_eq!(account.delivered + account.refused, traffic.next.into_inner());
        account
    }

    pub fn account(&self) -> Account {
        self.account.lock().unwrap().clone()
    }

    /// Waits until so many more messages have had their final reply.
    pub fn let_pass(&self, messages: usize) {
        let goal = self.account().sent + messages;
        self.wait_until("mail to flow", |account| account.sent >= goal);
    }

    pub fn wait_until(&self, what: &str, holds: impl Fn(&Account) -> bool) {
        wait_until(what, || {
            assert!(!self.is_over.load(Relaxed), "a client has failed");
            holds(&self.account())
        });
    }

    /// One client. As an MTA would, it sends a message again after each 4xx.
    fn send(&self) {
        let _end = EndOnDrop(&self.is_over);
        let mut session = None;
        while !self.is_over.load(Relaxed) {
            wait_until("Postfix to catch up", || {
                self.check_deliveries();
                self.undelivered.lock().unwrap().len() < MAX_UNDELIVERED
            });
            let n = self.next.fetch_add(1, Relaxed);
            let Sample { mail, refusal, .. } = sample(n);
            if refusal.is_none() {
                self.undelivered.lock().unwrap().insert(n);
            }
            let reply = wait_for("a final reply", || {
                let smtp = session.get_or_insert_with(|| self.postfix.connect(&Client::default()));
                let reply = smtp.send(&mail).unwrap().reply;
                if reply.starts_with('4') {
                    self.account.lock().unwrap().retries += 1;
                    session = None;
                    return None;
                }
                Some(reply)
            });
            assert!(reply.starts_with(refusal.as_deref().unwrap_or("250 ")), "{n}: {reply}");
            if n.is_multiple_of(SESSION_LENGTH) {
                session = None;
            }
            let mut account = self.account.lock().unwrap();
            account.sent += 1;
            account.refused += usize::from(refusal.is_some());
        }
    }

    fn check_deliveries(&self) {
        for Delivery { header, body, .. } in self.postfix.sink().take_all() {
            let n: usize = str::from_utf8(&body).unwrap().trim().parse().unwrap();
            let was_due = self.undelivered.lock().unwrap().remove(&n);
            assert!(was_due, "{n} was delivered twice, or although it was refused");
            self.account.lock().unwrap().add_delivery(n, str::from_utf8(&header).unwrap());
        }
    }
}
