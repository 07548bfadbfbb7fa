//! The `headers` conditions of all rules, labels and exceptions. Each field is tested as it
//! arrives, so none has to be kept.

use regex::Regex;

use crate::message::{by_name::ByName, mime};

/// Stands for one test: a field's name and an expression for its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TestId(usize);

#[derive(Debug, Default)]
pub struct FieldTests {
    tests: Vec<(String, Regex)>,
    by_name: ByName<Vec<TestId>>,
}

/// The tests that the fields of one message have met so far.
#[derive(Debug, Default)]
pub struct MetTests(Vec<bool>);

impl MetTests {
    pub fn has(&self, test: TestId) -> bool {
        self.0.get(test.0) == Some(&true)
    }
}

impl FieldTests {
    /// Adds a test, unless the same one is there already.
    pub fn add(&mut self, name: &str, pattern: Regex) -> TestId {
        let of_name = self.by_name.entry(name);
        let is_same = |test: &&TestId| self.tests[test.0].1.as_str() == pattern.as_str();
        if let Some(&test) = of_name.iter().find(is_same) {
            return test;
        }
        let test = TestId(self.tests.len());
        of_name.push(test);
        self.tests.push((name.to_owned(), pattern));
        test
    }

    /// The name of the field that a test is for.
    pub fn name(&self, test: TestId) -> &str {
        &self.tests[test.0].0
    }

    /// Notes in `met` each test that this field meets.
    pub fn apply(&self, name: &[u8], value: &[u8], met: &mut MetTests) {
        let Some(tests) = self.by_name.get(name) else {
            return;
        };
        met.0.resize(self.tests.len(), false);
        mime::any_reading(value, |text| {
            for &TestId(index) in tests {
                met.0[index] = met.0[index] || self.tests[index].1.is_match(text);
            }
            tests.iter().all(|&test| met.has(test))
        });
    }
}
