//! What a site wants done with mail: labels that assign classes, and rules that act on them.

pub mod address_set;
pub mod condition;
pub mod effect;
pub mod label;
pub mod lint;
pub mod origin;
pub mod pattern;
pub mod reply_code;
pub mod rule;
pub mod ruling;

pub use self::{
    effect::Action,
    ruling::{Audience, Policy, Ruling},
};
