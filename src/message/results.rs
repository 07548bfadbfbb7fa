//! Reads our own `Solicitation-Results` field, which `render/results.rs` writes.

/// What one entry of the field says.
#[derive(Debug, PartialEq, Eq)]
pub struct Entry<'a> {
    /// In lower case and with dots, such as `com.example.adv`.
    pub class: &'a str,
    /// Whether the site gave the class, and not only the sender.
    pub is_label: bool,
    /// Whether the class rests on signs.
    pub has_signs: bool,
}

/// The entries of one field's value. No value in the field holds a quote, so `class="` begins an
/// entry, whatever a URI has in it.
pub fn entries(value: &str) -> impl Iterator<Item = Entry<'_>> {
    value.split("class=\"").skip(1).filter_map(|entry| {
        let (class, rest) = entry.split_once('"')?;
        let sources =
            rest.split_ascii_whitespace().next().and_then(|it| it.strip_prefix("source="));
        let is_label = sources.is_some_and(|it| it.split([',', ';']).any(|it| it == "label"));
        Some(Entry { class, is_label, has_signs: rest.contains("because=\"") })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uri_or_a_rules_name_makes_no_entry() {
        let value = "mx; action=accept rule=\"class=\";\n\t\
                     class=\"a.b\" source=header,label result=found because=\"x\";\n\t\
                     class=\"c.d\" source=header uri=<https://a.example/;source=label;because=x>";
        let expected = [
            Entry { class: "a.b", is_label: true, has_signs: true },
            Entry { class: "c.d", is_label: false, has_signs: false },
        ];
        assert_eq!(entries(value).collect::<Vec<_>>(), expected);
    }
}
