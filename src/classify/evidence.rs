//! The signs that one message shows.

use super::{
    carriers::Carrier,
    sign::{Meaning, Meanings, Sign},
    signs::Signs,
    tags::OwnPrefixes,
};
use crate::message::address::Address;

/// Names that are given as the reason for a class. With this limit they always fit into a field.
const MAX_NAMES: usize = 5;
/// The longest field that is kept for the writer's address.
const MAX_WRITER_LEN: usize = 4096;

#[derive(Clone)]
pub struct Evidence {
    table: &'static Signs,
    /// Indexes into the table, ascending and each once.
    signs: Vec<usize>,
    /// What any of them means.
    meanings: Meanings,
    /// The first of each field in which a carrier may keep the writer.
    writer_fields: Vec<WriterField>,
}

#[derive(Clone)]
struct WriterField {
    name: Vec<u8>,
    value: Vec<u8>,
}

impl Evidence {
    pub fn new(table: &'static Signs) -> Self {
        Self { table, signs: Vec::new(), meanings: Meanings::default(), writer_fields: Vec::new() }
    }

    pub fn read_field(&mut self, name: &[u8], value: &[u8], prefixes: &OwnPrefixes) {
        // The table's names for addresses are valid field names, so a sender could use them.
        if !name.starts_with(b"(") {
            self.read(name, value, prefixes);
        }
    }

    /// Reads the `From:` address and the envelope sender.
    pub fn read_addresses(&mut self, from: Option<&Address>, sender: Option<&Address>) {
        for (name, address) in [("(from)", from), ("(sender)", sender)] {
            if let Some(text) = address.map(Address::as_str) {
                let text = if text.is_empty() { "<>" } else { text };
                self.read(name.as_bytes(), text.as_bytes(), &OwnPrefixes::default());
            }
        }
    }

    fn read(&mut self, name: &[u8], value: &[u8], prefixes: &OwnPrefixes) {
        let table = self.table;
        let Some(signs) = table.of_field(name) else {
            return;
        };
        if signs.may_name_writer && value.len() <= MAX_WRITER_LEN && self.field(name).is_none() {
            self.writer_fields.push(WriterField { name: name.to_vec(), value: value.to_vec() });
        }
        table.find(signs, value, prefixes, |index| {
            if let Err(place) = self.signs.binary_search(&index) {
                self.signs.insert(place, index);
                self.meanings = self.meanings.with(table.all[index].meanings);
            }
        });
    }

    /// The value of a field in which a carrier may keep the writer.
    pub fn field(&self, name: &[u8]) -> Option<&[u8]> {
        let field = self.writer_fields.iter().find(|it| it.name.eq_ignore_ascii_case(name))?;
        Some(&field.value)
    }

    pub fn remove(&mut self, is_meant: impl Fn(&Sign) -> bool) {
        self.signs.retain(|&index| !is_meant(&self.table.all[index]));
        self.meanings = self.signs().fold(Meanings::default(), |all, it| all.with(it.meanings));
    }

    pub fn signs(&self) -> impl Iterator<Item = &'static Sign> {
        let table = self.table;
        self.signs.iter().map(move |&index| &table.all[index])
    }

    pub fn carriers(&self) -> impl Iterator<Item = &'static Carrier> {
        self.signs().filter_map(|sign| sign.carrier.as_ref())
    }

    pub fn has(&self, meaning: Meaning) -> bool {
        self.has_any(&[meaning])
    }

    pub fn has_any(&self, meanings: &[Meaning]) -> bool {
        self.meanings.has_any(meanings)
    }

    /// The first of these meanings that a sign has.
    pub fn first_of(&self, meanings: &[Meaning]) -> Option<Meaning> {
        meanings.iter().copied().find(|&meaning| self.has(meaning))
    }

    /// Whether signs with this meaning stand in two different fields.
    pub fn has_two(&self, meaning: Meaning) -> bool {
        let mut signs = self.signs().filter(|sign| sign.means_any(&[meaning]));
        signs.next().is_some_and(|first| signs.any(|other| other.field != first.field))
    }

    /// The names of the first signs that have a meaning of `deciding`, and then one of `others`.
    pub fn names(&self, deciding: &[Meaning], others: &[Meaning]) -> Vec<&'static str> {
        let mut names = Vec::new();
        for meanings in [deciding, others] {
            for sign in self.signs().filter(|sign| sign.means_any(meanings)) {
                if names.len() < MAX_NAMES && !names.contains(&sign.name) {
                    names.push(sign.name);
                }
            }
        }
        names
    }
}
