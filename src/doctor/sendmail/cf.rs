//! Reads the filters of a sendmail.cf, and the lists that put them to use.

use std::time::Duration;

/// How long Sendmail waits for each reply of a filter, unless `T=R:` is given.
const DEFAULT_READ_TIME: Duration = Duration::from_secs(10);
/// How long it waits in all for the verdict on a message, unless `T=E:` is given.
const DEFAULT_END_TIME: Duration = Duration::from_secs(300);

/// An `X` line, such as `Xname, S=inet:8865@127.0.0.1, F=T, T=R:10s;E:5m`.
pub struct MailFilter {
    pub name: String,
    pub socket: String,
    pub flags: String,
    pub timeouts: String,
}

/// The names of the filters that mail passes, in their order.
#[derive(PartialEq, Eq)]
pub struct FilterList {
    /// The SMTP daemon that has a list of its own. None for the general list.
    pub daemon: Option<String>,
    pub names: Vec<String>,
}

pub struct SendmailCf {
    pub filters: Vec<MailFilter>,
    /// Each list that some SMTP daemon uses.
    pub lists: Vec<FilterList>,
}

impl SendmailCf {
    /// None if the text is not a sendmail.cf, which always has a version line such as `V10`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.replace("\r\n", "\n").replace("\n\t", " ").replace("\n ", " ");
        let is_version = |line: &str| matches!(line.as_bytes(), [b'V', b'0'..=b'9', ..]);
        text.lines().find(|line| is_version(line))?;

        let general = options(&text, "InputMailFilters").last().unwrap_or_default();
        let list = |daemon: Option<&str>, names: &str| FilterList {
            daemon: daemon.map(str::to_owned),
            names: names
                .split([',', ';', ' '])
                .filter(|name| !name.is_empty())
                .map(str::to_owned)
                .collect(),
        };
        let mut lists = Vec::new();
        for daemon in options(&text, "DaemonPortOptions") {
            let list = match field(daemon, 'I') {
                Some(own) => list(Some(field(daemon, 'N').unwrap_or(daemon)), own),
                None => list(None, general),
            };
            if !lists.contains(&list) {
                lists.push(list);
            }
        }
        if lists.is_empty() {
            lists.push(list(None, general));
        }
        let filters = text.lines().filter_map(|line| line.strip_prefix('X'));
        Some(Self { filters: filters.map(MailFilter::parse).collect(), lists })
    }
}

/// The values of the lines `O Name=value`.
fn options<'a>(text: &'a str, name: &str) -> impl Iterator<Item = &'a str> {
    let lines = text.lines().filter_map(|line| line.strip_prefix("O ")?.split_once('='));
    lines.filter(move |(key, _)| key.trim().eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

/// One value of `Name=value, Other=value`. Sendmail looks only at the first letter of each name.
fn field(fields: &str, letter: char) -> Option<&str> {
    let mut pairs = fields.split(',').filter_map(|pair| pair.split_once('='));
    let found = pairs.find(|(name, _)| name.trim().to_uppercase().starts_with(letter));
    found.map(|(_, value)| value.trim())
}

impl MailFilter {
    fn parse(line: &str) -> Self {
        let (name, fields) = line.split_once([',', ' ']).unwrap_or((line, ""));
        let [socket, flags, timeouts] =
            ['S', 'F', 'T'].map(|letter| field(fields, letter).unwrap_or_default().to_owned());
        Self { name: name.to_owned(), socket, flags, timeouts }
    }

    /// The host and port of `inet:PORT@HOST` or `inet6:PORT@HOST`.
    pub fn tcp(&self) -> Option<(&str, &str)> {
        let (family, address) = self.socket.split_once(':')?;
        let (port, host) = address.split_once('@')?;
        family.to_lowercase().starts_with("inet").then_some((host, port))
    }

    /// The path of `unix:PATH`, `local:PATH` or a bare path.
    pub fn path(&self) -> Option<&str> {
        let path = self.socket.split_once(':').map_or(&self.socket[..], |(_, path)| path);
        path.starts_with('/').then_some(path)
    }

    /// How long Sendmail waits for the verdict on a message. None if it waits without limit.
    pub fn patience(&self) -> Option<Duration> {
        let limits =
            [("R", DEFAULT_READ_TIME), ("E", DEFAULT_END_TIME)].map(|(letter, default)| {
                let mut pairs = self.timeouts.split(';').filter_map(|pair| pair.split_once(':'));
                let value = pairs.find(|(name, _)| name.trim().starts_with(letter));
                value.and_then(|(_, value)| duration(value.trim())).unwrap_or(default)
            });
        limits.into_iter().filter(|limit| !limit.is_zero()).min()
    }

    /// Its line in sendmail.mc, with other flags and time-outs.
    pub fn mc_line(&self, flags: &str, timeouts: &str) -> String {
        let mut fields = format!("S={}", self.socket);
        for (letter, value) in [('F', flags), ('T', timeouts)] {
            if !value.is_empty() {
                fields += &format!(", {letter}={value}");
            }
        }
        format!("INPUT_MAIL_FILTER(`{}', `{fields}')", self.name)
    }
}

/// A time such as `1m30s`. A number without a unit is in seconds.
fn duration(text: &str) -> Option<Duration> {
    let unit = if text.ends_with(|c: char| c.is_ascii_digit()) { "s" } else { "" };
    humantime::parse_duration(&format!("{text}{unit}")).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shorter_of_two_time_outs_counts_and_zero_is_none() {
        for (timeouts, seconds) in [
            ("", Some(10)),
            (", T=C:1s;S:1s", Some(10)),
            (", Timeouts=R:1m30s", Some(90)),
            (", T=S:1s; R:1h", Some(300)),
            (", T=R:20;E:4", Some(4)),
            (", T=R:0;E:0s", None),
        ] {
            let filter = MailFilter::parse(&format!("a, S=local:/run/a{timeouts}"));
            assert_eq!(filter.patience(), seconds.map(Duration::from_secs), "{timeouts}");
        }
    }

    #[test]
    fn continued_lines_are_read_and_comments_are_not() {
        let text = "V10/Berkeley\r\n#Xold, S=/a\r\nXa,\r\n\tS=inet6:1@::1\r\n\
                    O InputMailFilters=b,\r\n  a\r\n#O InputMailFilters\r\n";
        let cf = SendmailCf::parse(text).unwrap();
        assert_eq!(
            cf.filters.iter().map(MailFilter::tcp).collect::<Vec<_>>(),
            [Some(("::1", "1"))]
        );
        assert_eq!(cf.lists[0].names, ["b", "a"]);
    }
}
