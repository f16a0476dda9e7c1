//! The predicates of the library that take an array where they want a list.

use tauten_engine::{Atom, Database, Functor, ModuleId};

/// Each name has a letter for each argument: `c` where an array stands for the list of its cells,
/// and `r` where it stands for nested lists.
const SIGNATURES: &str = "ins c- :: c- domain c-- label c labeling -c labeling c \
    sum c-- scalar_product cc-- scalar_product cc--- scalar_product_reif cc--- \
    all_different c all_different c- all_distinct c all_distinct c- all_equal c \
    all_different_except_0 c all_distinct_except_0 c symmetric_all_different c symmetric_all_distinct c \
    element -c- tuples_in rr table rr table rr- global_cardinality cc global_cardinality cc- \
    circuit c circuit cc subcircuit c inverse cc assignment cc assignment cc- sorting ccc nvalue -c \
    cumulative c cumulative c- cumulatives cc cumulatives cc- resource c- serialized cc \
    disjoint1 c disjoint1 c- disjoint2 c disjoint2 c- diffn r diffn r- bin_packing cc \
    lex_chain r lex_chain r- chain c- value_precede_chain cc seq_precede_chain c \
    regular c--r-c automaton c-- automaton c-c----- count -c-- minimum -c maximum -c \
    minimum_arg c- maximum_arg c- bool_and c- bool_or c- bool_xor c- bool_channel c--- \
    fd_domain c- fd_domain c-- fd_domain_bool c fd_all_different c fd_element -c- fd_element_var -c- \
    fd_atmost -c- fd_atleast -c- fd_exactly -c- fd_relation rc fd_labeling c fd_labeling c- \
    fd_labelingff c solve c solve c- splitsolve c splitsolve c- shave c shave c- absolve c absolve c-";

pub(crate) fn declare_all(database: &mut Database) {
    let mut words = SIGNATURES.split_ascii_whitespace();
    while let Some((name, letters)) = words.next().zip(words.next()) {
        let mask = |wanted| {
            let places = letters.bytes().enumerate();
            places.fold(0, |mask, (at, letter)| {
                mask | u8::from(letter == wanted) << at
            })
        };
        let functor = Functor::new(Atom::of_static(name), letters.len());
        let id = database.visible(ModuleId::SYSTEM, functor);
        debug_assert!(id.is_some(), "{name} {letters} is not in the library");
        if let Some(id) = id {
            database.change_traits(id, |traits| {
                (traits.cell_arguments, traits.row_arguments) = (mask(b'c'), mask(b'r'))
            });
        }
    }
}
