//! Searches that need learning, and the constraints of planners.

use crate::process::checks;

checks! {
    "learning.clp":
    a_wide_objective_is_optimised_without_auto,
    the_bound_of_an_optimum_is_the_optimum,
    a_gap_ends_the_search_early,
    a_search_by_steps_gives_its_bound_too,
    a_bound_needs_an_objective,
    leftmost_skips_what_has_no_solution,
    optional_tasks_match_brute_force,
    regular_accepts_the_words_of_its_automaton,
    what_a_search_does_not_reach_does_not_change_it,
    a_search_that_reaches_clpq_obeys_it,
    a_huge_circuit_is_posted_without_listing_its_arcs,
    why_finds_a_small_conflict_among_many_constraints,
}
