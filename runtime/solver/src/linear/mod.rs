//! Linear programming: in fractions for the store, and in floats for the relaxations of searches.

pub(crate) mod dual;
pub(crate) mod exact;
pub(crate) mod relaxation;
pub(crate) mod simplex;
