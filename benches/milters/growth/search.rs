//! The search in one reader's fields. Each value is screened at a tenth of Postfix's limit. Those
//! that seem to grow, and the costliest, are then measured at the limit, in one field at a time.

use std::{cmp::Reverse, time::Duration};

use super::{
    cost::{Growth, least_of, ms},
    readers::Reader,
    values::Value,
};

/// Postfix's `header_size_limit`.
pub const FIELD_LIMIT: usize = 102_400;
const SCREENED_LEN: usize = FIELD_LIMIT / 10;
/// How many of the costliest values go on to the limit.
const COSTLIEST: usize = 8;
/// The CPU after which no further value goes on to the limit. Only a fault uses it up.
const BUDGET_AT_THE_LIMIT: Duration = Duration::from_secs(5);
/// How often one header repeats a field.
const MANY_FIELDS: usize = 20_000;

pub struct Search {
    reader: Reader,
    floor: Duration,
    /// The costliest of each row.
    peaks: Vec<Peak>,
    pub growing: Vec<String>,
}

#[derive(Clone, Default)]
struct Peak {
    cost: Duration,
    what: String,
}

impl Search {
    pub fn new(mut reader: Reader) -> Self {
        let floor = least_of(50, || reader.cost(&[], b""));
        Self { reader, floor, peaks: Vec::new(), growing: Vec::new() }
    }

    /// Tries the values in all the fields at once, for at most `budget` of the reader's CPU.
    pub fn row(&mut self, title: &str, fields: &[String], values: &[Value], budget: Duration) {
        self.row_of_groups(title, &[fields], values, budget);
    }

    /// Tries the values in each field alone, with `budget` for each.
    pub fn row_for_each(
        &mut self,
        title: &str,
        fields: &[String],
        values: &[Value],
        budget: Duration,
    ) {
        self.row_of_groups(title, &fields.chunks(1).collect::<Vec<_>>(), values, budget);
    }

    fn row_of_groups(
        &mut self,
        title: &str,
        groups: &[&[String]],
        values: &[Value],
        budget: Duration,
    ) {
        let (mut tried, mut peak) = (0, Peak::default());
        for fields in groups {
            let (count, chosen) = self.screen(fields, values, budget);
            tried += count;
            self.measure_at_the_limit(fields, &chosen, &mut peak);
        }
        let (reader, all) = (self.reader.name(), groups.len() * values.len());
        println!("| {reader}, {title} | {tried} of {all} | {} | {} |", peak.what, ms(peak.cost));
        self.peaks.push(peak);
    }

    /// How many values were tried, and those that deserve a closer look.
    fn screen<'a>(
        &mut self,
        fields: &[String],
        values: &'a [Value],
        budget: Duration,
    ) -> (usize, Vec<&'a Value>) {
        let end: Duration = self.reader.spent + budget;
        let floor = least_of(10, || self.reader.cost(fields, b""));
        let (mut costs, mut suspects) = (Vec::new(), Vec::new());
        for value in values {
            if self.reader.spent > end {
                break;
            }
            let large = self.cost(1, fields, value, SCREENED_LEN);
            costs.push((large, value));
            // What is cheap even if the small size costs nothing need not be measured at that.
            let mut growth = Growth { floor, small: floor, large };
            if growth.is_too_fast() {
                growth.small = self.cost(1, fields, value, SCREENED_LEN / 10);
            }
            if growth.is_too_fast() {
                growth.large = self.cost(3, fields, value, SCREENED_LEN);
                suspects.extend(growth.is_too_fast().then_some(value));
            }
        }
        let tried: usize = costs.len();
        costs.sort_by_key(|&(cost, _)| Reverse(cost));
        costs.truncate(5 * COSTLIEST);
        costs.sort_by_cached_key(|(_, value)| Reverse(self.cost(2, fields, value, SCREENED_LEN)));
        let mut chosen: Vec<&Value> =
            costs.iter().take(COSTLIEST).map(|&(_, value)| value).collect();
        suspects.retain(|suspect| !chosen.iter().any(|value| std::ptr::eq(*value, *suspect)));
        chosen.extend(suspects);
        (tried, chosen)
    }

    fn measure_at_the_limit(&mut self, fields: &[String], values: &[&Value], peak: &mut Peak) {
        let end: Duration = self.reader.spent + BUDGET_AT_THE_LIMIT;
        for value in values {
            for field in fields.chunks(1) {
                let mut measure = |times: usize| Growth {
                    floor: self.floor,
                    small: self.cost(times, field, value, SCREENED_LEN),
                    large: self.cost(times, field, value, FIELD_LIMIT),
                };
                let mut growth: Growth = measure(1);
                if growth.is_too_fast() || growth.large > peak.cost {
                    growth = measure(7);
                }
                let what = format!("{} with {value}", field[0]);
                if growth.is_too_fast() {
                    let reader = self.reader.name();
                    self.growing.push(format!("{reader}, {what}: {}", growth.describe()));
                }
                if growth.large > peak.cost {
                    *peak = Peak { cost: growth.large, what };
                }
            }
            if self.reader.spent > end {
                break;
            }
        }
    }

    /// Tries headers that have very many short fields of one name, below as many of another.
    pub fn try_many_of_each(&mut self, fields: &[String]) {
        for field in fields {
            let [few, many] = [MANY_FIELDS / 10, MANY_FIELDS].map(|count| {
                [vec!["X-Other".to_owned(); count], vec![field.clone(); count]].concat()
            });
            let mut measure = |times: usize| Growth {
                floor: self.floor,
                small: least_of(times, || self.reader.cost(&few, b"a@example.com")),
                large: least_of(times, || self.reader.cost(&many, b"a@example.com")),
            };
            let confirmed = measure(1).is_too_fast().then(|| measure(5));
            if let Some(growth) = confirmed.filter(|growth| growth.is_too_fast()) {
                let (reader, count) = (self.reader.name(), MANY_FIELDS / 10);
                self.growing
                    .push(format!("{reader}, {count} times {field}: {}", growth.describe()));
            }
        }
    }

    fn cost(&mut self, times: usize, fields: &[String], value: &Value, len: usize) -> Duration {
        let bytes: Vec<u8> = value.bytes(len);
        least_of(times, || self.reader.cost(fields, &bytes))
    }

    /// The cost of the costliest field so far.
    pub fn most(&self) -> Duration {
        self.peaks.iter().map(|peak| peak.cost).max().unwrap_or_default()
    }

    pub fn costliest(&self) -> &str {
        self.peaks.iter().max_by_key(|peak| peak.cost).map_or("", |peak| &peak.what)
    }
}
