//! The parameters of the portfolio and of its subsolvers.

super::group! {
    /// The scheduling of subsolvers, and complete search.
    portfolio: PortfolioParameters {
        /// Megabytes for all copies of the learner at the start. A larger model gets fewer subsolvers.
        memory_megabytes: usize = 600,
        /// Work of one time slice of a subsolver.
        slice_work: u64 = 400_000,
        /// Work of complete search before the other subsolvers start.
        head_start_work: u64 = 3_000_000 in 0..=1_u64 << 40,
        /// Work without an improvement over which a subsolver's time share starts to fall.
        stall_work: f64 = 1.6e7,
        /// Conflicts in the unit of Luby's restart sequence, for complete search.
        restart_conflicts: u64 = 50,
        /// The same for searches under assumptions.
        assumption_restart_conflicts: u64 = 100,
        /// Work between two rounds of failed literal probing.
        probing_interval_work: u64 = 15_000_000,
        /// Work of one round of probing.
        probing_work: u64 = 1_500_000,
        /// Values in a domain above which it is bisected after a conflict.
        bisection_size: i64 = 4096,
        /// Preferred literals that conflicts may refute before a run is abandoned.
        refuted_preferences: u32 = 3 in 0..=1000,
        /// Literals in the longest learned clause that is shared.
        shared_clause_length: usize = 4 in 0..=1000,
        /// Shared clauses that are kept for subsolvers that have yet to read them.
        shared_clauses: usize = 65_536,
    }
}

super::group! {
    /// Large neighbourhood search.
    lns: LnsParameters {
        /// Time share while it improves the objective. That of complete search is 1.
        share: f64 = 2.0,
        /// Time share after it has stalled.
        stalled_share: f64 = 0.15,
        /// Conflicts for one neighbourhood, after an improvement.
        initial_conflicts: u64 = 40,
        /// Neighbourhoods without an improvement after which that many conflicts are added.
        runs_per_increase: u64 = 200,
        /// Work after which a neighbourhood is abandoned, for each conflict that it may have.
        work_per_conflict: u64 = 500_000,
        /// Neighbourhoods without an improvement before equally good solutions are accepted.
        runs_before_plateau_moves: u64 = 20,
        /// From then on, one neighbourhood in this many accepts them.
        runs_per_plateau_move: u64 = 3,
        /// Share of the variables that a neighbourhood frees at first.
        initial_size: f64 = 0.2 in 0.001..=0.95,
        /// Factor by which the recorded gain and work of each neighbourhood decay in each run.
        reward_decay: f64 = 0.99 in 0.5..=1.0,
        /// Share of all gains that each neighbourhood is credited with, so that it is still tried.
        exploration: f64 = 0.03,
        /// Variables in the longest constraint that a small constraint graph neighbourhood follows.
        max_scope: usize = 24,
    }
}

super::group! {
    /// Core-guided search.
    cores: CoreParameters {
        /// Time share while it raises the bound.
        share: f64 = 0.5,
        /// Time share after it has stalled.
        stalled_share: f64 = 0.06,
        /// Literals in the largest core that is minimised.
        max_minimised_size: usize = 32,
        /// Conflicts for trying a core without one of its literals.
        minimising_conflicts: u64 = 4,
        /// Values in the largest sparse term that is replaced by a Boolean for each value.
        max_unary_size: i64 = 64,
    }
}

super::group! {
    /// Local search.
    local: LocalParameters {
        /// Time share while it improves the objective, until it has first beaten the others.
        trial_share: f64 = 0.7,
        /// The same after it has stalled.
        stalled_trial_share: f64 = 0.015,
        /// Time share while it improves the objective, once it has beaten the others.
        share: f64 = 6.0,
        /// The same after it has stalled.
        stalled_share: f64 = 0.3,
        /// Work of complete search before local search starts. Easy problems are over by then.
        start_work: u64 = 20_000_000 in 0..=1_u64 << 40,
        /// Further such work for each variable of the learner.
        start_work_per_variable: u64 = 500 in 0..=1 << 20,
        /// Conflicts for extending one of its solutions to all variables of the learner.
        completing_conflicts: u64 = 100,
        /// Moves of the first annealing round, for each decision variable. Each round doubles them.
        first_round_moves: u64 = 100,
        /// Share of the worsening moves that are accepted at the start of a round.
        initial_acceptance: f64 = 0.03 in 1e-6..=1.0,
        /// The same at its end.
        final_acceptance: f64 = 0.0002 in 1e-6..=1.0,
        /// Factor by which the temperature falls after an accepted worsening move.
        cooling: f64 = 1.01 in 1..=2,
        /// Factor of the penalty for violations after a move that ends on an infeasible assignment.
        penalty_increase: f64 = 1.01 in 1..=2,
        /// The same after a move that ends on a solution.
        penalty_decrease: f64 = 0.9999 in 0.5..=1.0,
        /// The least penalty for one violated clause, in units of the temperature.
        min_penalty: f64 = 10.0,
        /// Moves without progress, for each violated constraint, before their weights rise.
        moves_per_weighting: u64 = 20,
        /// Rises of the weights before they are smoothed.
        weightings_per_smoothing: u64 = 2000,
        /// Moves between two updates of the probabilities of the move operators.
        moves_per_update: u64 = 2000,
        /// Reward of an operator for a move that changes neither cost nor violation. Others earn 1.
        sideways_reward: f64 = 0.2 in 0..=1,
        /// Variables in the longest block that one move swaps.
        max_block: usize = 7 in 2..=1000,
        /// Variables in the longest run that one move reverses.
        max_reversal: usize = 24 in 2..=1000,
        /// Operands of a constraint that are tried for one that can repair it.
        repair_candidates: usize = 256,
        /// Violations caused by a move that it then tries to repair.
        repairs_per_move: usize = 4 in 0..=1000,
    }
}
