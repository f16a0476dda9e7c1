//! Dense linear algebra in floats. Its results guide the contractors and are never trusted.

use crate::contract::hessian::Matrix;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The lower Cholesky factor of a symmetric matrix, to whose diagonal the share `ridge` is added.
pub(super) fn cholesky(matrix: &Matrix<f64>, ridge: f64) -> Option<Matrix<f64>> {
    let mut factor: Matrix<f64> = Vec::new();
    for (i, row) in matrix.iter().enumerate() {
        let mut own = row[..i].to_vec();
        solve_lower(&factor, &mut own);
        let square = row[i] + ridge * row[i].abs() - dot(&own, &own);
        own.push(Some(square.sqrt()).filter(|root| root.is_normal())?);
        factor.push(own);
    }
    Some(factor)
}

/// Forward substitution, in place.
pub(super) fn solve_lower(factor: &Matrix<f64>, vector: &mut [f64]) {
    for (i, row) in factor.iter().enumerate() {
        vector[i] = (vector[i] - dot(&row[..i], vector)) / row[i];
    }
}
