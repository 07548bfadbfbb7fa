//! Recognises mail that has passed a milter like this one before.
//!
//! A content filter, a second MTA or a Sieve `redirect` brings mail back from a client whose mail
//! gets no class. Its result field is removed like any other, so the class must be found again.
//! Anyone can write such a field. It is therefore only the reason to look at the signs, and nothing
//! in it is taken over.

use memchr::memmem;

use crate::{
    classify::BuiltInClass,
    message::{field::RESULTS, results},
};

/// What a header shows of an earlier pass.
#[derive(Default)]
pub struct EarlierPass {
    /// A result field has a built-in class that rests on signs.
    pub gave_class: bool,
    /// The last field that was read is among those that the pass put on top, which the MTA's own
    /// `Received:` ends.
    pub is_in_its_fields: bool,
}

impl EarlierPass {
    pub fn read_field(&mut self, name: &[u8], value: &[u8]) {
        if name.eq_ignore_ascii_case(RESULTS.as_bytes()) && has_class_with_signs(value) {
            *self = Self { gave_class: true, is_in_its_fields: true };
        } else if self.is_in_its_fields && name.eq_ignore_ascii_case(b"Received") {
            // A published label has a `Received:` of its own.
            self.is_in_its_fields = memmem::find(value, b"(nosolicit)").is_some();
        }
    }
}

/// Whether one entry of a result field has both a built-in class and `because`.
fn has_class_with_signs(value: &[u8]) -> bool {
    results::entries(&String::from_utf8_lossy(value))
        .any(|entry| entry.has_signs && BuiltInClass::named(entry.class).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_entry_must_have_both_the_class_and_its_signs() {
        for (entries, counts) in [
            ("class=\"alt.nosolicit.list\" source=label\n\tbecause=\"List-Post\"", true),
            (r#"class="a.b" source=header; class="alt.nosolicit.bounce" because="x""#, true),
            (r#"class="alt.nosolicit.list" uri=<https://a.example/;b=c> because="x""#, true),
            (r#"class="alt.nosolicit.list" source=label"#, false),
            (r#"class="alt.nosolicit.list" uri=<https://a.example/;because=x>"#, false),
            (r#"class="alt.nosolicit.list" source=label; class="a.b" because="x""#, false),
            (r#"class="alt.nosolicit.other" because="x""#, false),
            (r#"class="alt.nosolicit.lists" because="x""#, false),
            (r#"class="alt.nosolicit.list"#, false),
        ] {
            let value = format!("mx; action=accept rule=\"class=\";\n\t{entries}");
            assert_eq!(has_class_with_signs(value.as_bytes()), counts, "{entries}");
        }
    }
}
