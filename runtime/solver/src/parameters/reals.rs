//! The parameters of the searches over reals.

super::group! {
    /// Branch and prune, for roots and for optima.
    reals: RealParameters {
        /// Where a box is split, as a share of its width. Roots often lie exactly in the middle.
        split_point: f64 = 0.483 in 0.1..=0.9,
    }
}
