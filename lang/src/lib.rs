//! Reads Prolog text into syntax trees with spans.
//!
//! The `lexer` cuts the text into tokens. `roles` decides from the live operator table which names
//! act as operators. The `grammar` matches brackets, lists and flat runs of operands and operators,
//! and `precedence` resolves each run. Only when a clause is bad does `diagnosis` look at it again.
//!
//! ```
//! use tauten_lang::{Kind, Operators, read_term};
//!
//! let tree = read_term("X #= 2 * X", &Operators::default()).unwrap();
//! assert_eq!(tree.nodes.last().unwrap().kind, Kind::Compound { name: "#=".into(), arity: 2 });
//! assert_eq!(tree.variables[0].occurrences, 2);
//! ```

mod builder;
mod characters;
mod diagnosis;
mod encoding;
mod error;
mod lexer;
mod numbers;
mod operators;
mod precedence;
mod quoting;
mod reader;
mod roles;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar
);

pub use characters::{is_alphanumeric, is_symbol_char};
pub use encoding::{decode, decode_verbatim, with_plain_line_ends};
pub use error::SyntaxError;
pub use numbers::{format_float, parse_number};
pub use operators::{Fixity, Operator, Operators, Specifier};
pub use quoting::{needs_quotes, quote};
pub use reader::{Reading, clause_end, program_start, read_clause, read_clause_until, read_term};
pub use tree::{COMPREHENSION, Kind, Node, SUBSCRIPT, Span, Tree, Variable};
