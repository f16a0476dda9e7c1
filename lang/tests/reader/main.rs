//! Tests of the reader through its public interface.

mod canonical;
mod encodings;
mod errors;
mod random;
mod size;
mod terms;
mod writing;
