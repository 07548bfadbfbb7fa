//! The names under which a choice can cover a message, and the one that a move is about.
//!
//! Anyone can write a carrier's field or a `Reply-To:`. So a writer that such a field names is only
//! ever learnt together with the address that the mail came from.

use super::{own::is_own, token};
use crate::{
    choices::Sender,
    classify::{DELIMITER, Header, Profile, Stream},
    message::address::Address,
};

/// Where a post without `List-Id` names its list, from the surest.
const LIST_ADDRESS_FIELDS: [&str; 7] =
    ["List-Post", "X-Mailing-List", "X-BeenThere", "X-Sympa-To", "Mailing-List", "Sender", "To"];

#[derive(Debug, Default)]
pub struct Names {
    /// One writer through one address or list. No other name is narrower.
    pub pair: Option<Sender>,
    /// The list, if it is a post.
    pub list: Option<Sender>,
    pub has_list_id: bool,
    pub from: Option<AddressNames>,
    /// The writer behind a carrier, if that is not the `From:` address.
    pub writer: Option<AddressNames>,
}

#[derive(Debug)]
pub struct AddressNames {
    /// The one that is learnt: the address, or that with a wildcard for its token.
    pub learnt: Sender,
    /// The address, and each wildcard that covers it.
    pub own: Vec<Sender>,
    /// Those that cover others too, from the narrowest.
    pub wider: Vec<Sender>,
}

impl AddressNames {
    fn of(address: &Address, may_be_person: bool) -> Option<Self> {
        let exact = Sender::of_address(address)?;
        let (wider, mut own) = (exact.wider(), vec![exact.clone()]);
        // A marketplace's relay gives each person an address with a token.
        if may_be_person {
            return Some(Self { learnt: exact, own, wider });
        }
        own.extend(token::covering(address));
        Some(Self { learnt: token::without_token(address).unwrap_or(exact), own, wider })
    }

    pub fn all(&self) -> impl Iterator<Item = &Sender> {
        self.own.iter().chain(&self.wider)
    }
}

impl Names {
    pub fn of(
        header: &Header,
        from: Option<&Address>,
        profile: &Profile,
        stream: Stream,
        login: Option<&str>,
    ) -> Self {
        let may_be_person = stream == Stream::Letters || profile.may_be_from_person();
        let other_than_from = |address: &Address| {
            let is_other = from.is_none_or(|from| from.as_str() != address.as_str());
            AddressNames::of(address, may_be_person).filter(|_| is_other)
        };
        let writer = profile.writer.as_ref().and_then(other_than_from);
        // A contact form has one `From:`, and a `Reply-To:` for each visitor.
        // Its subjects are the visitors' own, and can have the words of a receipt or a code.
        let may_be_form = match stream {
            Stream::Notices => true,
            Stream::Receipts | Stream::Codes => !profile.may_be_offer,
            Stream::Posts | Stream::Letters | Stream::Mailings => false,
        };
        let visitor = if may_be_form && writer.is_none() {
            header.address_in("Reply-To").as_ref().and_then(other_than_from)
        } else {
            None
        };
        let from = from.and_then(|from| AddressNames::of(from, may_be_person));

        let (mut list, mut has_list_id) = (None, false);
        if stream == Stream::Posts {
            let id = header.first("List-Id").map(String::from_utf8_lossy);
            list = id.and_then(|id| Sender::of_list_id(&id));
            has_list_id = list.is_some();
            list = list.or_else(|| list_by_address(header, login));
        }
        let pair = match (writer.as_ref().or(visitor.as_ref()), &from, &list) {
            (Some(writer), Some(from), _) => Some(writer.learnt.via(&from.learnt)),
            (None, Some(from), Some(list)) => Some(from.learnt.via(list)),
            _ => None,
        };
        Self { pair, list, has_list_id, from, writer }
    }

    /// Whether a choice for this sender is about this message's own sender, and not about others too.
    /// The writer alone does not count, as anyone can name one.
    pub fn is_own(&self, sender: &Sender) -> bool {
        [&self.pair, &self.list].into_iter().flatten().any(|name| name == sender)
            || self.from.as_ref().is_some_and(|from| from.own.contains(sender))
    }
}

fn list_by_address(header: &Header, login: Option<&str>) -> Option<Sender> {
    LIST_ADDRESS_FIELDS.iter().find_map(|name| {
        let value = String::from_utf8_lossy(header.first(name)?);
        let mut words = value.split(|c: char| c.is_whitespace() || "<>,;:?\"".contains(c));
        let word = words.find(|word| word.contains('@'))?;
        let is_recipient = is_own(&Address::new(word.as_bytes(), DELIMITER), header, login);
        Sender::of_list_id(word).filter(|_| !is_recipient)
    })
}
