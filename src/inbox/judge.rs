//! Judges stored mail afresh, since its result field may be missing or forged. It asks no DNS.

use std::sync::Arc;

use crate::{
    choices::Choices,
    classify::{BuiltInClass, Header},
    dovecot::doveadm::{Account, Error},
    message::{address::Address, envelope::Envelope, results::Entry},
    pipeline::{PipelineSettings, Transaction},
    sorting::{self, Filing, Mail, SiteClasses},
};

/// What decides the place of one mailbox's mail.
pub struct Judge {
    /// With the built-in classes on.
    settings: Arc<PipelineSettings>,
    pub account: Account,
    pub choices: Choices,
}

pub struct Judged {
    pub mail: Mail,
    pub filing: Filing,
    /// The signs that speak for its class. A class that a label gave has none.
    pub because: Vec<&'static str>,
}

impl Judged {
    pub fn class(&self) -> Option<BuiltInClass> {
        self.mail.classes.built_in
    }
}

impl Judge {
    pub fn new(settings: Arc<PipelineSettings>, account: Account) -> Result<Self, Error> {
        let choices = account.home.as_ref().map(|home| home.choices().read()).transpose();
        Ok(Self { settings, account, choices: choices?.unwrap_or_default() })
    }

    /// `Return-Path:` stands in for the envelope sender. The client and the recipients are not known.
    pub fn judge(&self, header: &Header) -> Judged {
        let rules = self.settings.address_rules(None);
        let sender =
            header.first("Return-Path").map(|it| Address::sender(it.trim_ascii(), None, rules));
        let envelope = Envelope { sender, client: None, authenticated: false, is_local: false };
        let mut transaction = Transaction::new(self.settings.clone(), envelope);
        header.fields().for_each(|(name, value)| transaction.add_field(name, value));
        let classed = transaction.classes();

        let mut classes = SiteClasses::default();
        for (class, is_label) in &classed.classes {
            classes.add(&Entry { class: class.as_str(), is_label: *is_label, has_signs: false });
        }
        let profile = classed.profile.unwrap_or_else(|| header.profile());
        let mail = Mail::new(header, &profile, classes, Some(&self.account.user));
        Judged { filing: sorting::file(&mail, &self.choices), mail, because: classed.because }
    }
}
