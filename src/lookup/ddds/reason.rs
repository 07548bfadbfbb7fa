//! Why a record gave no answer, and how its publisher can fix it.

/// A fault that makes a record unusable for any query.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("its flag is wrong")]
    Flag { allowed: &'static str },
    #[error("its service field is malformed")]
    Service,
    #[error("its replacement field is set")]
    ReplacementSet,
    #[error("it is non-terminal (it has no flag) but names no replacement")]
    ReplacementMissing,
    #[error("it leads to a name that was already visited (a loop)")]
    Loop,
    #[error("it is the sixth non-terminal rule in a chain")]
    ChainTooLong,
    #[error("its regexp field is empty")]
    NoExpression,
    #[error("its delimiter is a digit, \"i\" or a backslash")]
    Delimiter,
    #[error("its regexp field does not have exactly three unescaped delimiters")]
    DelimiterCount,
    #[error("something other than \"i\" follows the last delimiter")]
    ExpressionFlags,
    #[error("its expression has a bare + with nothing to repeat")]
    BarePlus,
    #[error("its expression is no POSIX ERE: {0}")]
    Syntax(&'static str),
    #[error("its expression or its output is too large")]
    TooLarge,
    #[error("its back-reference \\{0} has no group")]
    MissingGroup(u8),
    #[error("a keyword's expression must be empty, .* or ^.*$")]
    NotMatchAll,
    #[error("its output is not a valid URI")]
    Uri,
    #[error("its URI is not http, https or ftp with a host")]
    NotAWebUri,
    #[error("its URI has user information before the host")]
    UserInformation,
    #[error("its text is not {0}")]
    Text(&'static str),
}

impl Flaw {
    /// What the publisher should change, in the terms of a zone file.
    pub fn fix(&self) -> String {
        let fix = match self {
            Self::Flag { allowed } => return format!("set the flag to {allowed}"),
            Self::Service => {
                "write the service as E2U+type, E2M+type or type+M2U, in letters, digits and hyphens"
            }
            Self::ReplacementSet => "write a single dot as the last field",
            Self::ReplacementMissing => {
                "put the next name in the last field, or set a terminal flag"
            }
            Self::Loop => "point the record at a name that holds terminal records",
            Self::ChainTooLong => "shorten the chain to five non-terminal rules",
            Self::NoExpression | Self::Delimiter | Self::ExpressionFlags | Self::NotMatchAll => {
                "write the regexp field as \"!.*!OUTPUT!\""
            }
            Self::DelimiterCount => "write it as \"!.*!OUTPUT!\", with \\\\! for each ! in between",
            Self::BarePlus => "write \\\\+ in the zone file",
            Self::Syntax(_) => "use POSIX syntax only, such as [0-9] for \\d",
            Self::TooLarge => "use smaller repetition counts and fewer back-references",
            Self::MissingGroup(_) => {
                "put the part to be copied in ( ), or remove the back-reference"
            }
            Self::Uri => "give it a scheme, and percent-encode spaces and non-ASCII characters",
            Self::NotAWebUri => "use a URI such as https://example.com/page",
            Self::UserInformation => {
                "remove the @ and what stands before it, as that disguises the host"
            }
            Self::Text(_) => {
                "follow the service's syntax, and percent-encode what is not printable ASCII"
            }
        };
        fix.to_owned()
    }
}

/// Why a record that may well be sound is not among the answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Miss {
    #[error("its service is not the one asked for")]
    OtherService,
    #[error("its service is private (P-)")]
    PrivateService,
    #[error("its expression does not match the query")]
    Expression,
    #[error("it is for another geography or language")]
    Locale,
    #[error("another record fits the geography and language better")]
    BetterLocale,
    #[error("another record has a lower order or preference")]
    Outranked,
    #[error("it ties with another record in order and preference, and the lower URI won")]
    Tie,
    #[error("it says that the caller's name is unavailable")]
    NameUnavailable,
    #[error("it says that the caller's name is withheld")]
    NameWithheld,
}

/// Every way in which a record can be ignored.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Ignored {
    #[error("its service belongs to another application")]
    Foreign { expected: &'static str },
    #[error(transparent)]
    Missed(#[from] Miss),
    #[error(transparent)]
    Faulty(#[from] Flaw),
}

impl Ignored {
    /// What the publisher should change, if the record is likely to be a mistake.
    pub fn fix(&self) -> Option<String> {
        match self {
            Self::Foreign { expected } => {
                Some(format!("if it is meant for this lookup, set the service to {expected}"))
            }
            Self::Missed(Miss::Tie) => Some("give the records different preferences".to_owned()),
            Self::Missed(_) => None,
            Self::Faulty(flaw) => Some(flaw.fix()),
        }
    }
}
