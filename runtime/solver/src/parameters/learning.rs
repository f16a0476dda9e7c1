//! The parameters of the learner: its encoding of constraints, its clauses and its linear relaxation.

super::group! {
    /// How constraints are encoded. An optional clause only strengthens propagation.
    encoding: EncodingParameters {
        /// Literals in the clauses that a model cannot do without. A larger model does not learn.
        required_literals: i64 = 24_000_000,
        /// Optional clauses in all.
        optional_clauses: i64 = 1_500_000 in 0..=1 << 30,
        /// Optional clauses for relating two variables value by value.
        channel_clauses: i64 = 24 in 0..=1 << 20,
        /// The same where their values have literals anyway.
        encoded_channel_clauses: i64 = 300 in 0..=1 << 20,
        /// Rows of the table that may replace an equation which defines an index.
        index_rows: i64 = 5000 in 0..=1 << 20,
        /// Optional clauses for a membership test.
        member_clauses: i64 = 128 in 0..=1 << 20,
        /// Literals for the values of the variables of one `all_different` or `nvalue`.
        value_literals: i64 = 120_000 in 0..=1 << 30,
        /// Optional clauses for comparing the result of an `element` with its items value by value.
        element_clauses: i64 = 20_000 in 0..=1 << 30,
        /// Values of the largest result that is compared so.
        element_values: i64 = 32 in 0..=1 << 20,
        /// Pairs of tasks on one resource that get a Boolean for their order.
        task_pairs: i64 = 3000 in 0..=1 << 20,
        /// Tasks on the largest resource that gets time-table edge finding, which is quadratic.
        edge_finding_tasks: usize = 600 in 0..=1 << 20,
    }
}

super::group! {
    /// Conflict analysis and the clause database.
    learning: LearningParameters {
        /// Factor by which the activities of literals decay with each conflict (VSIDS).
        activity_decay: f64 = 0.95 in 0.5..=1.0,
        /// Factor by which each use of a clause outweighs one a conflict earlier.
        clause_activity_growth: f32 = 1.001 in 1..=2,
        /// Depth to which clause minimisation follows reasons.
        minimising_depth: usize = 24 in 0..=1000,
        /// Terms in the longest sum that minimisation asks for a reason.
        minimising_sum_length: usize = 48,
        /// The LBD up to which a learned clause is kept for good.
        core_lbd: u32 = 2 in 0..=1000,
        /// The LBD up to which it is kept while conflicts use it.
        tier2_lbd: u32 = 6 in 0..=1000,
        /// Learned clauses before the first reduction of the database.
        first_reduction_clauses: usize = 4000,
        /// Clauses by which that interval grows with each reduction.
        reduction_increment: usize = 200 in 0..=1 << 20,
        /// Clauses in the longest interval.
        max_reduction_clauses: usize = 60_000,
        /// Literals of new learned clauses that bring a reduction forward.
        reduction_literals: usize = 4_194_304,
        /// Wake-ups in a row that a redundant propagator skips, at most, while it prunes nothing.
        max_skipped_wakeups: u32 = 256 in 0..=1 << 20,
    }
}

super::group! {
    /// The linear relaxation.
    lp: LpParameters {
        /// Rows in the simplex, whose inverse is dense.
        max_rows: usize = 1500,
        /// Columns of the largest model that is relaxed.
        max_columns: usize = 40_000,
        /// Coefficients in all rows, beyond which clauses and choices are left out.
        max_terms: usize = 400_000,
        /// Values of the largest variable that is tied to the Booleans of its values.
        max_values: i64 = 400,
        /// Cuts in all.
        max_cuts: usize = 5000 in 0..=1 << 20,
        /// Violated rows that enter the simplex at once.
        rows_per_round: usize = 100,
        /// Rounds in a row that a row may be slack before it leaves.
        slack_rounds: u32 = 8,
        /// Work of one solve below the root.
        node_work: u64 = 400_000,
        /// Work of all solves at the root.
        root_work: u64 = 30_000_000,
        /// Work between two separations below the root, as a multiple of that of the last.
        separation_interval: u64 = 3,
        /// Rounds in which big-M rows, or rounding cuts, must raise the bound in order to go on.
        stall_rounds: u32 = 4,
        /// Share of the gap that big-M rows must close in those rounds.
        weak_row_gain: f64 = 0.002,
        /// The same for rounding cuts.
        cut_gain: f64 = 0.03,
        /// Infeasible solves in a row that exact arithmetic does not confirm, before a new basis.
        unconfirmed_conflicts: u32 = 8,
        /// Work of one round of Gomory cuts, and the same again for cuts of aggregated rows.
        cut_work: u64 = 150_000,
        /// Cuts that one round keeps.
        cuts_per_round: usize = 50,
        /// Rows in the longest aggregation.
        aggregated_rows: usize = 6,
        /// Divisors that are tried on each aggregation.
        divisors: usize = 4,
        /// The least distance by which a cut must cut off the solution.
        min_efficacy: f64 = 1e-3,
        /// The cosine above which two cuts count as parallel, and only one is kept.
        max_parallelism: f64 = 0.98 in 0..=1,
        /// Terms in the longest cut, beyond a tenth of the columns.
        cut_terms: usize = 60,
        /// Nodes from which one separation of subtours grows a set.
        subtour_seeds: usize = 64,
    }
}
