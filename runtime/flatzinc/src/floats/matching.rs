//! Which unknowns of a system of equations can be chosen freely.

use std::collections::VecDeque;

/// The unknowns, numbered below `count`, that a maximum matching gives to no equation.
///
/// Each equation lists its unknowns. It takes the one with the highest number where it can, so the
/// free ones tend to have low numbers.
pub(super) fn unmatched(count: usize, equations: &[Vec<usize>]) -> Vec<usize> {
    let mut equation_of: Vec<Option<usize>> = vec![None; count];
    let mut unknown_of: Vec<Option<usize>> = vec![None; equations.len()];
    // For each unknown: the last search that reached it, and the equation by which it did.
    let mut reached = vec![(usize::MAX, 0); count];
    for start in 0..equations.len() {
        // A breadth-first search for an augmenting path.
        let (mut queue, mut end) = (VecDeque::from([start]), None);
        while end.is_none()
            && let Some(equation) = queue.pop_front()
        {
            for &unknown in &equations[equation] {
                if reached[unknown].0 != start {
                    reached[unknown] = (start, equation);
                    match equation_of[unknown] {
                        Some(other) => queue.push_back(other),
                        None => end = end.max(Some(unknown)),
                    }
                }
            }
        }
        while let Some(unknown) = end {
            let equation = reached[unknown].1;
            equation_of[unknown] = Some(equation);
            end = unknown_of[equation].replace(unknown);
        }
    }
    (0..count)
        .filter(|&unknown| equation_of[unknown].is_none())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::unmatched;

    #[test]
    fn an_equation_gives_up_its_unknown_to_one_that_has_no_other() {
        assert_eq!(unmatched(4, &[vec![0, 1, 3], vec![3], vec![3]]), [0, 2]);
    }
}
