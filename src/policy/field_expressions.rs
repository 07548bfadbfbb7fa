//! The `headers` conditions of all rules, labels and exceptions. Each field is matched as it
//! arrives, so none has to be kept.

use std::collections::HashMap;

use regex::Regex;

use crate::message::{by_name::ByName, mime};

/// Stands for one condition: a field's name and an expression for its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExpressionId(usize);

#[derive(Debug, Default)]
pub struct FieldExpressions {
    expressions: Vec<(String, Regex)>,
    by_name: ByName<Vec<ExpressionId>>,
    /// By the name in lower case, and the expression's text.
    by_text: HashMap<(String, String), ExpressionId>,
}

/// The expressions that the fields of one message have met so far.
#[derive(Debug, Default)]
pub struct MetExpressions(Vec<bool>);

impl MetExpressions {
    pub fn has(&self, id: ExpressionId) -> bool {
        self.0.get(id.0) == Some(&true)
    }
}

impl FieldExpressions {
    /// Adds an expression, unless the same one is there already.
    pub fn add(&mut self, name: &str, pattern: Regex) -> ExpressionId {
        let text = (name.to_ascii_lowercase(), pattern.as_str().to_owned());
        *self.by_text.entry(text).or_insert_with(|| {
            let id = ExpressionId(self.expressions.len());
            self.by_name.entry(name).push(id);
            self.expressions.push((name.to_owned(), pattern));
            id
        })
    }

    /// The name of the field that an expression is for.
    pub fn name(&self, id: ExpressionId) -> &str {
        &self.expressions[id.0].0
    }

    /// Notes in `met` each expression that this field meets.
    pub fn apply(&self, name: &[u8], value: &[u8], met: &mut MetExpressions) {
        let Some(ids) = self.by_name.get(name) else {
            return;
        };
        met.0.resize(self.expressions.len(), false);
        mime::any_reading(value, |text| {
            for &ExpressionId(index) in ids {
                met.0[index] = met.0[index] || self.expressions[index].1.is_match(text);
            }
            ids.iter().all(|&id| met.has(id))
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_expression_for_the_same_field_is_kept_once() {
        let mut all = FieldExpressions::default();
        let ids = [("To", "a"), ("To", "b"), ("Cc", "a"), ("TO", "a")]
            .map(|(name, pattern)| all.add(name, Regex::new(pattern).unwrap()));
        assert_eq!(ids, [0, 1, 2, 0].map(ExpressionId));
    }
}
