//! Building, comparing, evaluating and copying terms, and what hangs on their variables.

pub(crate) mod arithmetic;
pub(crate) mod attributes;
pub(crate) mod comparison;
pub(crate) mod copying;
pub(crate) mod hashing;
pub(crate) mod residual;
pub(crate) mod structure;
