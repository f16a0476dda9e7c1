//! The formats in which data comes and goes.

pub(crate) mod csv;
pub(crate) mod dates;
pub(crate) mod json;
pub(crate) mod json_writing;
pub(crate) mod numbers;
pub(crate) mod times;
