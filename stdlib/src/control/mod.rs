//! Calling goals and closures.

pub(crate) mod calls;
pub(crate) mod lambda;
pub(crate) mod renaming;
