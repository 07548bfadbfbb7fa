//! Sets a Dovecot up, renews that, and removes it.
//!
//! The state that a Dovecot should have follows from three things: the site's own settings, read
//! without our files; what those files held before; and the options of this run. A [`Plan`] is the
//! difference between that state and the files that are there. `setup` carries it out, and `doctor`
//! reports it.

mod change;
mod earlier;
mod includes;
mod link;
mod needs;
mod own_file;
mod plan;
mod removal;
mod taken;
mod trial;
mod wishes;

pub use self::{
    change::{Action, Applied, Change, apply, lock},
    earlier::Earlier,
    link::own_path,
    plan::{Flaw, Part, Plan},
    removal::Removal,
    taken::Taken,
    wishes::Options,
};
