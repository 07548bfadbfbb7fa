//! What `check` needs for list files and configurations, at one size and at ten times that.

use std::time::Duration;

use super::{
    cost::{self, Growth, least_of, ms},
    values::Value,
};
use crate::{NOSOLICIT, site};

/// A run that needs more memory or CPU than this ends, and is listed.
const CAPS: &str = "ulimit -v 1048576; ulimit -t 10; ulimit -c 0";
/// The CPU after which no further file is tried.
const BUDGET: Duration = Duration::from_secs(40);
/// The size of a file that repeats a piece of the dictionary.
const PIECES_LEN: usize = 200_000;

const LIST: &str = "list.txt";
const TABLE: &str = "list.csv";
const SETTINGS: &str = "settings.toml";

/// A file that repeats something. `§` in its text stands for a number that counts up.
struct Shape {
    what: &'static str,
    file: &'static str,
    /// How often the large file repeats each text that stands between `«` and `»`.
    count: usize,
    text: &'static str,
}

const fn shape(what: &'static str, file: &'static str, count: usize, text: &'static str) -> Shape {
    Shape { what, file, count, text }
}

#[rustfmt::skip]
const SHAPES: [Shape; 25] = [
    shape("addresses", LIST, 200_000, "«u§@example.org\n»"),
    shape("doubtful addresses", LIST, 200_000, "«u§*@example.org\n»"),
    shape("empty lines", LIST, 20_000_000, "«\r»"),
    shape("bytes in one entry", LIST, 12_000_000, "To:«x»@example.org"),
    shape("rows", TABLE, 50_000, "«Ann,u§@example.org,@u§\n»"),
    shape("`@domains` in one row", TABLE, 30_000, "«@shop§.example,»"),
    shape("addresses in one row", TABLE, 100_000, "«u§@example.org,»"),
    shape("bad cells in one row", TABLE, 1_000_000, "«@,»"),
    shape("good cells before some bad ones", TABLE, 2_000_000, "a@example.org,«cells,»@a,@b,@c,@d,@e"),
    shape("lines in one cell", TABLE, 1_000_000, "a@example.org,\"«@\n»"),
    shape("empty lines", SETTINGS, 2_000_000, "«\n»"),
    shape("damaged lines", SETTINGS, 2_000_000, "«=\n»"),
    shape("syntax errors in one line", SETTINGS, 200_000, "a = \"«\\q»\""),
    shape("unknown keys", SETTINGS, 100_000, "«key§ = 1\n»"),
    shape("equal keys", SETTINGS, 100_000, "«key = 1\n»"),
    shape("bad entries in one line", SETTINGS, 200_000, "rule.from = [«'u§',»]"),
    shape("doubtful entries", SETTINGS, 100_000, "rule.from = [«'u§*@example.org',\n»]"),
    shape("hidden rules", SETTINGS, 20_000, "«[[rule]]\nkeywords = 'a.b'\n»"),
    shape("rules of one name", SETTINGS, 20_000, "«[[rule]]\nname = 'a'\n»"),
    shape("rules, each for a label", SETTINGS, 10_000, "«[[label]]\nkeyword = 'a.k§'\n[[rule]]\nkeywords = 'a.k§'\nsources = 'label'\n»"),
    shape("expressions for one field", SETTINGS, 10_000, "«[[rule.unless]]\nheaders.To = 'u§'\n»"),
    shape("exceptions in each of two rules", SETTINGS, 10_000, "[[rule]]\nunless = [«{ from = 'u§@' },»]\n[[rule]]\nunless = [«{ from = 'u§@' },»]"),
    shape("patterns in each of two rules", SETTINGS, 20_000, "[[rule]]\nkeywords = [«'*.k§',»]\n[[rule]]\nkeywords = [«'*.k§',»]"),
    shape("networks in each of two rules", SETTINGS, 9_999, "[[rule]]\nclients = [«'::§',»]\n[[rule]]\nclients = [«'::§',»]"),
    shape("explanations", SETTINGS, 20_000, "[explanations]\n«'a.k§' = 'https://example.org/§'\n»"),
];

impl Shape {
    fn bytes(&self, count: usize) -> Vec<u8> {
        let expand = |(index, part): (usize, &str)| match index % 2 {
            0 => part.to_owned(),
            _ if part.contains('§') => {
                crate::repeated(count, |n| part.replace('§', &n.to_string()))
            }
            _ => part.repeat(count),
        };
        self.text.split(['«', '»']).enumerate().map(expand).collect::<String>().into()
    }
}

#[derive(Default)]
struct Trials {
    spent: Duration,
    untried: usize,
    growing: Vec<String>,
}

/// Prints the costs of the [`SHAPES`], and gives a line for each file that costs too much.
pub fn growing(pieces: &[Value]) -> Vec<String> {
    let mut trials = Trials::default();
    let floor = least_of(10, || trials.check(LIST, b"").unwrap());
    println!("| CPU for `check` with | A tenth | All |\n|---|--:|--:|");
    for shape in &SHAPES {
        let what = format!("{} {} in {}", shape.count, shape.what, shape.file);
        let contents = [shape.count / 10, shape.count].map(|count| shape.bytes(count));
        if let Some(Growth { small, large, .. }) =
            trials.compare(&what, shape.file, floor, contents)
        {
            println!("| {what} | {} | {} |", ms(small), ms(large));
        }
    }
    for file in [LIST, TABLE, SETTINGS] {
        for value in pieces {
            let contents = [PIECES_LEN / 10, PIECES_LEN].map(|len| value.bytes(len));
            trials.compare(&format!("{file} with {value}"), file, floor, contents);
        }
    }
    if trials.untried > 0 {
        println!("\nThere was no time for {} files.", trials.untried);
    }
    trials.growing
}

impl Trials {
    /// Measures a small file and a large one, and does so again if the cost seems to grow.
    fn compare(
        &mut self,
        what: &str,
        file: &str,
        floor: Duration,
        [small, large]: [Vec<u8>; 2],
    ) -> Option<Growth> {
        if self.spent > BUDGET {
            self.untried += 1;
            return None;
        }
        let (Some(once_small), Some(once_large)) =
            (self.check(file, &small), self.check(file, &large))
        else {
            self.growing.push(format!("{what}: it took over 1 GiB or 10 s, or crashed"));
            return None;
        };
        let mut growth = Growth { floor, small: once_small, large: once_large };
        if growth.is_too_fast() {
            growth.large = least_of(4, || self.check(file, &large).unwrap_or(once_large));
        }
        if growth.is_too_fast() {
            self.growing.push(format!("{what}: {}", growth.describe()));
        }
        Some(growth)
    }

    /// The CPU for `check` with this file, unless it ends otherwise than with a verdict.
    fn check(&mut self, file: &str, content: &[u8]) -> Option<Duration> {
        const INVALID: i32 = 78;
        let site = match file {
            SETTINGS => site(&format!("include = '{file}'")),
            _ => site(&format!("rule = {{ from = 'file:{file}' }}")),
        };
        site.write(file, content);
        let (cost, status) =
            cost::of_program(site.command_after(CAPS, NOSOLICIT).arg("check"), b"");
        self.spent += cost;
        matches!(status.code(), Some(0 | INVALID)).then_some(cost)
    }
}
