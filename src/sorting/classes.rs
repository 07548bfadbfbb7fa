//! The classes that the site has given a message, as far as they decide its place.

use crate::{
    classify::{BuiltInClass, Header},
    message::{
        field::RESULTS,
        results::{self, Entry},
    },
};

#[derive(Clone, Copy, Debug, Default)]
pub struct SiteClasses {
    pub built_in: Option<BuiltInClass>,
    /// Whether a label gave any class. A site does that to a group that is a shared inbox.
    pub has_label: bool,
    /// Whether the sender or the site calls it advertising.
    pub is_advert: bool,
}

impl SiteClasses {
    /// Those that the milter wrote into the header.
    pub fn in_header(header: &Header) -> Self {
        let mut classes = Self::default();
        for value in header.all(RESULTS) {
            results::entries(&String::from_utf8_lossy(value)).for_each(|it| classes.add(&it));
        }
        classes
    }

    /// A class is built in only if the site gave it. A sender can claim any.
    pub fn add(&mut self, entry: &Entry<'_>) {
        if entry.is_label {
            self.has_label = true;
            self.built_in = self.built_in.or(BuiltInClass::named(entry.class));
        }
        self.is_advert |= is_advertising(entry.class);
    }
}

/// Whether a class ends in `adv`, or has that part after its owner's domain: `com.example.adv` and
/// `com.example.adv.adlt`, but not `com.adv.news`.
fn is_advertising(class: &str) -> bool {
    class.rsplit('.').next() == Some("adv") || class.split('.').skip(2).any(|part| part == "adv")
}
