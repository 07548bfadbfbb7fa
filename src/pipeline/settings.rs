//! Everything that decides what becomes of a message. `config` builds it from the files.

use std::{collections::HashMap, sync::Arc};

use indexmap::IndexSet;

use crate::{
    lookup::{
        ddds::Filter,
        dns::{Domain, Upstream},
        keyword::Class,
    },
    message::field::Field,
    policy::Policy,
    text::named::named_enum,
};

named_enum! {
    /// What to do about recipients to whom different rules apply.
    pub enum MixedRecipients {
        Deliver = "deliver",
        Split = "split",
    }
}

#[derive(Debug)]
pub struct PipelineSettings {
    /// The name in our fields, if the site has chosen one.
    pub host_id: Option<String>,
    /// The name in our fields where neither `host_id` nor the MTA gives one.
    pub host_name: String,
    pub dry_run: bool,
    pub mixed_recipients: MixedRecipients,
    /// Each of its characters begins an address's extension, as in Postfix.
    pub recipient_delimiter: String,
    pub dns: DnsSettings,
    /// The locale in which contacts are looked up, if they are.
    pub contacts: Option<Filter>,
    /// The URIs of classes that are explained without DNS.
    pub explanations: HashMap<Class, String>,
    pub policy: Policy,
    /// Whether any rule has a `subject_prefix`.
    pub tags_subjects: bool,
    /// The `add_headers` of all rules.
    pub added_fields: IndexSet<Field>,
}

#[derive(Debug)]
pub struct DnsSettings {
    pub upstream: Arc<Upstream>,
    /// As configured, for `resolve --server` to apply to other servers.
    pub trust_ad: Option<bool>,
    pub max_lookups: usize,
    pub cache_entries: usize,
    pub e164_suffixes: Vec<Domain>,
}
