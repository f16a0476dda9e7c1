//! Tests of the whole product, as people use it.

mod chr;
mod command_line;
mod copies;
mod data;
mod dialects;
mod documentation;
mod embedding;
mod files;
mod flatzinc;
mod golden;
mod indexing;
mod learning;
mod limits;
mod loading;
mod long_inputs;
mod modelling;
mod models;
mod observing;
mod options;
mod process;
#[cfg(unix)]
mod repl;
mod search;
mod shards;
#[cfg(unix)]
mod stopping;
mod tabling;
