//! One message in, at most one request out: the one-click request of RFC 8058.
//!
//! An `attempt` reads the `stored` message, asks `offer` whether its header allows a request, and
//! has the `signature` verified. The `resolvers` find the addresses of the `link`, the `guard` picks
//! those that are allowed, and `post` sends the request. All that runs after `privileges` has given
//! up root, and [`isolated`] runs it in a process of its own.

mod attempt;
mod body_hash;
mod guard;
pub mod isolated;
mod link;
mod offer;
mod post;
mod privileges;
mod report;
mod resolvers;
mod signature;
mod stored;

pub use self::{
    attempt::Unsubscriber,
    report::{Reason, Report, RequestResult},
    stored::MAX_LEN as MAX_MESSAGE_LEN,
};
