//! Terms, clause compiler and machine of the Tauten constraint logic language.
