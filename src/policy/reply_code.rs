//! The codes at the start of an SMTP reply.

use std::str::FromStr;

/// A reply code and an enhanced status code (RFC 3463) of the same class, 4 or 5.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReplyCode {
    pub code: u16,
    pub subject: u16,
    pub detail: u16,
}

impl ReplyCode {
    pub const REJECT: Self = Self::new(550, 7, 1);
    pub const TEMPFAIL: Self = Self::new(451, 7, 1);
    pub const OVER_LIMIT: Self = Self::new(552, 3, 4);
    pub const SEND_SEPARATELY: Self = Self::new(452, 5, 3);
    pub const LOCAL_ERROR: Self = Self::new(451, 3, 0);

    const fn new(code: u16, subject: u16, detail: u16) -> Self {
        Self { code, subject, detail }
    }

    pub fn class(self) -> u16 {
        self.code / 100
    }
}

impl FromStr for ReplyCode {
    type Err = &'static str;

    /// `550 5.7.1`, or `550` for the same.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |digits: &str| -> Option<u16> {
            digits.parse().ok().filter(|_| digits.len() <= 3 && !digits.starts_with('+'))
        };
        let mut words = text.split_whitespace();
        let code =
            words.next().and_then(number).filter(|code| matches!(code, 400..=459 | 500..=559));
        let status: Option<Vec<Option<u16>>> =
            words.next().map(|status| status.split('.').map(number).collect());
        match (code, status.as_deref(), words.next()) {
            (Some(code), None, _) => Ok(Self::new(code, 7, 1)),
            (Some(code), Some(&[Some(class), Some(subject), Some(detail)]), None)
                if class == code / 100 =>
            {
                Ok(Self::new(code, subject, detail))
            }
            (Some(_), Some([Some(_), Some(_), Some(_)]), None) => {
                Err("both codes must begin with the same digit")
            }
            _ => Err("expected codes such as \"550 5.7.1\" or \"451 4.7.1\""),
        }
    }
}
