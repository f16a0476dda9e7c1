//! The parameters of the searches over reals, and of the store's real and linear constraints.

super::group! {
    /// Real variables in the store, and the splitting of boxes.
    reals: RealParameters {
        /// Where a box is split, as a share of its width. Roots often lie exactly in the middle.
        split_point: f64 = 0.483 in 0.1..=0.9,
        /// Width up to which an integer unknown is split before any other unknown.
        small_integer_width: f64 = 8.0 in 0..=1000,
        /// Narrowings in one propagation that wake constraints however little they remove.
        unconditional_wakeups: usize = 500 in 0..=10_000,
        /// Further such narrowings for each real variable, over all propagations.
        wakeups_per_variable: usize = 10 in 0..=1000,
        /// Interval Newton steps on linear equations that the exact tableau cannot hold.
        linear_newton_steps: usize = 3 in 0..=100,
        /// Factor by which the slices of `shave` widen after one is refuted.
        slice_growth: f64 = 4.0 in 2..=1000,
        /// Factor by which the slices of `shave` shrink after one is not refuted.
        slice_reduction: f64 = 8.0 in 2..=1000,
    }
}

super::group! {
    /// HC4, shaving and the linear relaxation. A ratio is a new width divided by the old width.
    contraction: ContractionParameters {
        /// The ratio below which HC4 propagates the narrowing of a node.
        propagation_ratio: f64 = 0.9 in 0.5..=0.999,
        /// Forward and backward sweeps in one call of HC4.
        max_sweeps: usize = 40 in 2..=1000,
        /// Degree of the highest polynomial of one unknown that becomes a single node.
        max_polynomial_degree: usize = 24 in 0..=32,
        /// Entries in the largest matrix of equations from which shorter equations are derived.
        max_elimination_entries: usize = 16_384 in 0..=1 << 24,
        /// Slices into which shaving cuts an unknown.
        shaving_slices: usize = 5 in 1..=50,
        /// Times that each unknown of a box may be shaved.
        shaving_rounds: usize = 2 in 0..=20,
        /// Mean share of the widths that shaving one unknown must remove to count as useful.
        min_shaving_gain: f64 = 0.002 in 0..=1,
        /// Unknowns in a row that are shaved without a useful gain before shaving stops.
        max_useless_shavings: usize = 3 in 1..=1000,
        /// Magnitude from which the asymptotic test treats an unknown as large.
        large_magnitude: f64 = 1e9 in 1e3..=1e30,
        /// The most large unknowns that the asymptotic test compares with each other.
        max_large_unknowns: usize = 12 in 0..=1000,
        /// Cases that the asymptotic test tries for each choice of the largest unknown.
        max_asymptotic_cases: usize = 40 in 0..=1000,
        /// Entries in the largest simplex tableau of a linear relaxation.
        max_relaxation_entries: usize = 524_288 in 0..=1 << 24,
        /// Linear relaxations that are built for one box.
        max_relaxations: usize = 10 in 0..=100,
        /// The mean ratio below which the linear relaxation is built again.
        relaxation_ratio: f64 = 0.8 in 0..=1,
        /// Relative width of a box below which the linear relaxation is not built again.
        min_relaxation_width: f64 = 1e-4 in 0..=1,
        /// A bound is not optimised once an LP vertex is within this share of the radius from it.
        skipped_bound_distance: f64 = 0.15 in 0..=2,
    }
}

super::group! {
    /// The interval Newton method and its existence proofs.
    newton: NewtonParameters {
        /// Newton steps in a row on one box.
        max_steps: usize = 12 in 1..=100,
        /// Another step follows while some unknown shrinks below this share of its width.
        step_ratio: f64 = 0.7 in 0..=1,
        /// Entries in the largest Jacobian that is preconditioned by a dense inverse.
        max_dense_entries: usize = 4_194_304 in 256..=1 << 26,
        /// Width of an unknown above which diagonal dominance is used to bound the box.
        dominance_width: f64 = 1e10 in 0.0..=1e300,
        /// Equations in the smallest system that gets sparse elimination.
        min_sparse_rows: usize = 16 in 1..=1 << 30,
        /// A Jacobian is sparse if its rows have at most this many entries on average.
        sparse_row_entries: usize = 4 in 0..=1000,
        /// A Jacobian is also sparse if at most this share of its entries is not zero.
        sparse_density: f64 = 0.1 in 0..=1,
        /// Operations of sparse elimination for each entry of the Jacobian.
        sparse_work_per_entry: usize = 500 in 0..=1 << 20,
        /// The least size of a pivot in sparse elimination, as a share of its row's largest entry.
        pivot_threshold: f64 = 0.75 in 0..=1,
        /// Relative width of a Jacobian up to which a dense step follows a useless sparse step.
        max_nonlinearity: f64 = 0.05 in 0..=10,
        /// Attempts at an existence proof by epsilon-inflation.
        max_inflations: usize = 8 in 1..=100,
        /// Share of its width that each inflation adds to both ends of an unknown.
        inflation: f64 = 0.25 in 0.01..=1.0,
        /// Newton steps that narrow the enclosure of a proved root.
        max_refinements: usize = 30 in 0..=100,
        /// Another such step follows while some unknown shrinks below this share of its width.
        refinement_ratio: f64 = 0.9 in 0..=1,
        /// Newton steps in floats that move a point onto the constraints.
        max_projections: usize = 8 in 2..=100,
    }
}

super::group! {
    /// The search for roots. A cluster is a set of adjacent undecided boxes.
    roots: RootParameters {
        /// Relative width below which a proof is tried before a box is split further.
        proof_width: f64 = 1e-9 in 0.0..=1e-3,
        /// The widest gap between adjacent boxes, in multiples of the requested width.
        adjacency_gap: f64 = 2.0 in 0..=100,
        /// The widest gap between two undecided answers that are merged, relative to their values.
        merging_gap: f64 = 0.01 in 0..=1,
        /// Answers that may be held back because the first of them may still be merged.
        max_delayed_answers: usize = 100 in 0..=10_000,
        /// Share of the requested width down to which a complete cluster is searched again.
        refinement_scale: f64 = 1e-7 in 0.0..=0.5,
        /// Boxes for that search.
        refinement_boxes: usize = 300 in 0..=10_000,
        /// Further boxes for that search, for each box of the cluster.
        refinement_boxes_per_member: usize = 8 in 0..=100,
        /// Boxes in a cluster above which it is treated as a curve or region, and takes wider
        /// boxes.
        max_isolated_boxes: usize = 48 in 0..=1000,
        /// Width of the boxes that such a cluster takes, as a share of its own width.
        coarse_box_share: f64 = 0.125 in 0.01..=1.0,
        /// That share rises to 1 over this many boxes that do not double the cluster's width.
        boxes_per_width_doubling: f64 = 200.0 in 1..=1000,
        /// Boxes in a cluster for each doubling of the requested width.
        boxes_per_tolerance_doubling: usize = 300 in 1..=1000,
        /// Boxes in a cluster from which it takes adjacent boxes of any width.
        max_cluster_boxes: usize = 10_000 in 1..=20_000,
        /// Boxes between two sweeps that drop the proved roots which cannot be found again.
        boxes_per_root_sweep: u64 = 32 in 1..=1 << 20,
        /// Work before pruning with and without the linear relaxation is first compared.
        first_trial_work: u64 = 1_048_576 in 1..=1_u64 << 40,
        /// Factor by which the total work grows from one such trial to the next.
        trial_interval_factor: u64 = 5 in 2..=1000,
        /// Each side of a trial gets the total work divided by this number.
        trial_divisor: u64 = 3 in 1..=1000,
        /// Work counted for each box.
        box_work: u64 = 500,
        /// Work counted for each narrowing of a node by HC4.
        narrowing_work: u64 = 20,
        /// Work counted for each node in a Newton step.
        newton_work: u64 = 120,
        /// Work before threads start, and the least work of a thread in one round.
        min_round_work: u64 = 2_000_000 in 1..=1 << 30,
        /// The most work of a thread in one round.
        max_round_work: u64 = 50_000_000 in 1..=1 << 30,
        /// Between those limits, a thread's round is the total work divided by this number.
        round_divisor: u64 = 16 in 1..=1000,
        /// Boxes pruned ahead of the search that are kept from one round to the next.
        max_cached_boxes: usize = 65_536 in 1..=1 << 24,
    }
}

super::group! {
    /// Global optimisation over reals.
    optima: OptimumParameters {
        /// Boxes whose objective is already narrow enough, after which the search gives up.
        max_narrow_boxes: usize = 5000 in 0..=100_000,
        /// Boxes for locating the minimiser once the minimum is known.
        locating_boxes: usize = 2000 in 0..=10_000,
        /// The widest gap between boxes around one minimiser, relative to their values.
        merging_gap: f64 = 0.01 in 0..=1,
        /// Boxes between two local searches, besides those that start from a new incumbent.
        boxes_per_local_search: usize = 128 in 1..=1 << 30,
        /// Newton steps in one local search.
        local_search_steps: usize = 60 in 0..=1000,
        /// Step lengths that its line search tries, each half of the one before.
        line_search_steps: usize = 12 in 0..=30,
        /// Unknowns in the largest objective whose Hessian is computed.
        max_hessian_unknowns: usize = 200 in 0..=2000,
        /// Unknowns in the largest system that gets the contractor for sums of squares.
        max_least_squares_unknowns: usize = 64 in 0..=2000,
        /// Entries in the largest LP that is solved for Lagrange multipliers.
        max_lagrangian_entries: usize = 16_384 in 0..=1 << 24,
        /// Operators and operands to which inlining definitions may expand the objective.
        max_inlined_steps: usize = 1_048_576 in 0..=1 << 24,
        /// Open boxes for each thread before threads are used.
        min_round_boxes: usize = 16 in 1..=1000,
        /// The most boxes that a thread splits between two exchanges of the incumbent.
        max_round_boxes: usize = 256 in 1..=100_000,
    }
}

super::group! {
    /// The work that constraints on intervals may cost in the exact tableau.
    exact: ExactParameters {
        /// Work for all constraints of a store, beyond `work_per_term`.
        store_work: u64 = 8_388_608 in 0..=1_u64 << 40,
        /// Further work for each term of a linear constraint.
        work_per_term: u64 = 512 in 0..=1 << 20,
        /// Work for one new bound or value. A search gives many of those.
        bound_work: u64 = 131_072 in 0..=1_u64 << 40,
        /// Work for finding finite bounds for the unknowns before a search.
        initial_box_work: u64 = 8_388_608 in 0..=1_u64 << 40,
        /// Work for a linear objective, after which interval branch and bound takes over.
        optimisation_work: u64 = 268_435_456 in 0..=1_u64 << 40,
    }
}

super::group! {
    /// The pivoting rules of the exact tableau, and its projection.
    tableau: TableauParameters {
        /// Greedy steps towards feasibility before Bland's rule takes over.
        greedy_steps: u16 = 100 in 0..=10_000,
        /// Further greedy steps for each column.
        greedy_steps_per_column: u16 = 2 in 0..=100,
        /// Degenerate pivots in a row before an optimisation changes to Bland's rule.
        max_degenerate_pivots: u16 = 30 in 0..=10_000,
        /// Pivots on columns that were not at a bound, after which their rows are set aside.
        chain_pivots: u16 = 32 in 0..=10_000,
        /// Inequalities that Fourier-Motzkin elimination of one variable may add.
        max_added_inequalities: u16 = 2500 in 0..=60_000,
    }
}
