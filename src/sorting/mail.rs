//! What sorting needs to know of a message, read from its header.

use super::{classes::SiteClasses, names::Names, own::is_own};
use crate::{
    choices::{Place, Sender},
    classify::{BuiltInClass, Header, Profile, Stream},
};

#[derive(Debug)]
pub struct Mail {
    pub classes: SiteClasses,
    pub stream: Stream,
    pub is_spam: bool,
    /// Whether it comes from the mailbox's own address.
    pub is_own: bool,
    /// Whether it has the words of a receipt or a code, whatever its stream.
    pub looks_needed: bool,
    pub(super) names: Names,
    /// The streams that it could be in if its list fields or its carrier were made up.
    pub(super) streams_if_direct: Vec<Stream>,
    /// Whether a member wrote it to a list, and not a forum or a shop.
    pub(super) is_members_post: bool,
    pub(super) is_bounce: bool,
    pub(super) is_automatic_reply: bool,
    /// Whether it is a letter from a person's mail client.
    pub(super) is_from_person: bool,
    pub(super) may_be_offer: bool,
    is_through_group: bool,
}

impl Mail {
    /// A message that has passed the milter. `login` is the mailbox's user name.
    pub fn delivered(header: &Header, login: Option<&str>) -> Self {
        Self::new(header, &header.profile(), SiteClasses::in_header(header), login)
    }

    pub fn new(
        header: &Header,
        profile: &Profile,
        classes: SiteClasses,
        login: Option<&str>,
    ) -> Self {
        let streams_if_direct = profile.streams_if_direct();
        // The site's labels can make a post, and can say that a group's mail is none.
        let stream = if classes.built_in == Some(BuiltInClass::List) {
            Stream::Posts
        } else if classes.has_label && profile.class == Some(BuiltInClass::List) {
            streams_if_direct.first().copied().unwrap_or(Stream::Letters)
        } else {
            profile.stream
        };
        let from = header.address_in("From");
        let is_of = |class| [classes.built_in, profile.class].contains(&Some(class));
        Self {
            classes,
            stream,
            is_spam: header.is_marked_as_spam(),
            is_own: from.as_ref().is_some_and(|from| is_own(from, header, login)),
            looks_needed: profile.looks_needed(),
            names: Names::of(header, from.as_ref(), profile, stream, login),
            streams_if_direct,
            is_members_post: is_of(BuiltInClass::List),
            is_bounce: is_of(BuiltInClass::Bounce),
            is_automatic_reply: is_of(BuiltInClass::Autoreply),
            is_from_person: stream == Stream::Letters && profile.is_from_client(),
            may_be_offer: profile.may_be_offer && stream == profile.stream,
            is_through_group: profile.is_through_group(),
        }
    }

    /// Whom a move of this message to `place` is about.
    pub fn sender_for(&self, place: Place) -> Option<&Sender> {
        let Names { pair, list, from, .. } = &self.names;
        if self.stream != Stream::Posts {
            pair.as_ref().or(from.as_ref().map(|from| &from.learnt))
        } else if self.is_through_group && place == Place::Unwanted {
            // A group is often a team's shared address, which anyone can write to.
            pair.as_ref()
        } else {
            list.as_ref()
        }
    }

    /// Its list, or else its writer.
    pub fn sender(&self) -> Option<&Sender> {
        self.sender_for(Place::Inbox)
    }

    /// Whether `sender` names its list, its writer or its `From:` address, or a domain of those.
    pub fn is_from(&self, sender: &Sender) -> bool {
        let Names { from, writer, .. } = &self.names;
        self.names.is_own(sender)
            || [from, writer].into_iter().flatten().any(|it| it.all().any(|name| name == sender))
    }
}
