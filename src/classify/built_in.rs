//! The five built-in classes, with their keywords and explanations.

use crate::{
    lookup::keyword::{Class, Keyword},
    message::extract::OWN_PREFIX,
    text::named::{Named, named_enum},
};

named_enum! {
    /// A built-in class, by the last part of its keyword.
    pub enum BuiltInClass {
        Bounce = "bounce",
        Autoreply = "autoreply",
        List = "list",
        Newsletter = "newsletter",
        Automated = "automated",
    }
}

impl BuiltInClass {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::NAMES.iter().map(|&(_, built_in)| built_in)
    }

    pub fn of(class: &Class) -> Option<Self> {
        Self::named(class.as_str())
    }

    /// The one that a result field writes this way, such as `alt.nosolicit.list`.
    pub fn named(class: &str) -> Option<Self> {
        let name = class.strip_prefix(OWN_PREFIX)?.strip_prefix('.')?;
        Self::all().find(|built_in| built_in.as_str() == name)
    }

    /// Such as `alt.nosolicit:bounce`. It is `None` only for a name that is no keyword, which a
    /// test rules out.
    pub fn keyword(self) -> Option<Keyword> {
        Keyword::parse([OWN_PREFIX, self.as_str()].join(":").as_bytes()).ok()
    }

    /// The page that explains it, unless `[explanations]` names another.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Bounce => "https://www.rfc-editor.org/rfc/rfc3464",
            Self::Autoreply | Self::Automated => "https://www.rfc-editor.org/rfc/rfc3834",
            Self::List => "https://www.rfc-editor.org/rfc/rfc2369",
            Self::Newsletter => "https://www.rfc-editor.org/rfc/rfc8058",
        }
    }
}
