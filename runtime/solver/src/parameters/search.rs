//! The parameters of depth-first search, and of how it shares its thread with the portfolio.

super::group! {
    /// Depth-first search.
    search: SearchParameters {
        /// Variables to label from which a search tries a dense copy at once.
        variables_for_copy: usize = 4,
        /// Propagator runs in the store before a search of fewer variables tries a dense copy.
        runs_before_copy: usize = 256,
        /// Steps of copying that one propagator run in the store pays for.
        copy_steps_per_run: usize = 8,
        /// Clauses that may replace short at-most-one sums in a dense copy.
        at_most_one_clauses: usize = 200_000 in 0..=1 << 30,
        /// Terms from which a sum in a dense copy keeps its total, and is not added up in each run.
        incremental_sum_terms: usize = 17 in 2..=1 << 30,
        /// Rows above which a table in a dense copy keeps the set of its live rows.
        incremental_table_rows: usize = 512 in 1..=1 << 30,
        /// Values in a domain above which `auto` bisects it.
        bisection_size: i64 = 32,
        /// Variables above which `auto` selects among the next few only, to descend in linear time.
        large_model_variables: usize = 20_000,
        /// How many variables those next few are.
        large_model_candidates: usize = 64,
        /// Factor by which each failure outweighs the one before in `dom_wdeg` and `auto`.
        weight_growth: f64 = 1.002 in 1..=2,
        /// Nodes that a stage explores on one thread before it starts the others.
        nodes_before_threads: u64 = 10_000 in 0..=1 << 30,
        /// Subproblems that the tree is cut into for each thread.
        subproblems_per_thread: usize = 1000,
    }
}

super::group! {
    /// The time shares of depth-first search and the portfolio. A ratio is the work of the portfolio
    /// for each unit of work of depth-first search.
    sharing: SharingParameters {
        /// Work of depth-first search between two time slices of the portfolio.
        slice_work: u64 = 400_000,
        /// Work of depth-first search before the portfolio starts, under `auto`.
        auto_start_work: u64 = 1_000_000,
        /// The same under a heuristic that the user named.
        named_start_work: u64 = 20_000_000,
        /// The ratio while depth-first search is about to finish.
        min_ratio: f64 = 0.015,
        /// It is about to finish if it needs at most this multiple of its work so far.
        finishing_multiple: f64 = 6.0,
        /// The greatest ratio under `auto`.
        max_auto_ratio: f64 = 16.0,
        /// Share of that ratio that is given up while depth-first search has the latest solution.
        improvement_discount: f64 = 0.4 in 0.0..=0.99,
        /// The greatest ratio under a named heuristic.
        max_named_ratio: f64 = 4.0,
        /// Work of a named heuristic at which the ratio, rising by the fourth power, reaches 1.
        named_parity_work: f64 = 4e8,
        /// Work of the portfolio after which that ratio follows the estimate of the remaining work.
        trial_work: f64 = 6e8,
        /// The remaining work, as a multiple of the work so far, at which the ratio is then 1.
        parity_multiple: f64 = 1000.0,
        /// Work of building the learner, for each variable and constraint.
        encoding_work: u64 = 100,
        /// Multiple of that which a first descent may take before `auto` selects among a few variables.
        first_descent_multiple: f64 = 5.0,
        /// The most work for one check of whether the current node has a solution.
        check_work: f64 = 4e6,
    }
}
