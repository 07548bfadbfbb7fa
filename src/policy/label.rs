//! One `[[label]]`: a class that this site assigns.

use super::scope::Scope;
use crate::{lookup::keyword::Keyword, text::named::named_enum};

named_enum! {
    /// The field in which a label is passed on.
    pub enum Publish {
        Received = "received",
        Header = "header",
    }
}

#[derive(Debug)]
pub struct Label {
    pub keyword: Keyword,
    pub scope: Scope,
    pub publish: Option<Publish>,
}
