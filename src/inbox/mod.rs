//! The mail that is already there: `sort` files an inbox as delivery would, and `why` explains one
//! message. Both ask [`crate::sorting::file`], and work through `doveadm`.

mod batches;
mod explain;
mod judge;
mod plan;
mod sort;

pub use self::{
    batches::Watcher,
    explain::{Explanation, Wanted, explain},
    judge::Judge,
    plan::{Kept, Selection, SenderCount},
    sort::{Sorted, Task, sort},
};
