//! The predicates of the Tauten constraint logic language.
