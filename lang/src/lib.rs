//! Reads the text of the Tauten constraint logic language into syntax trees.
