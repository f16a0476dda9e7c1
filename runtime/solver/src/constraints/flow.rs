//! Régin's filtering: assigns a value to each variable within limits on how often each is used,
//! and finds the pairs that some such assignment has.

use std::collections::VecDeque;

const NONE: usize = usize::MAX;

/// Values are numbered from 0, and each row lists those of one variable.
pub(super) struct Flow<'r> {
    rows: &'r [Vec<usize>],
    chosen: Vec<usize>,
    users: Vec<Vec<usize>>,
    /// The strongly connected component of each value, and last of the sink.
    components: Vec<usize>,
}

impl<'r> Flow<'r> {
    /// Each value `v` is to be used from `limits[v][0]` to `limits[v][1]` times.
    pub fn new(rows: &'r [Vec<usize>], limits: &[[usize; 2]]) -> Option<Flow<'r>> {
        let (chosen, users) = (vec![NONE; rows.len()], vec![Vec::new(); limits.len()]);
        let mut flow = Flow {
            rows,
            chosen,
            users,
            components: Vec::new(),
        };
        // A path never takes a user from a value for good, so the lower limits stay met.
        let mut missing: usize = limits.iter().map(|[least, _]| least).sum();
        for row in 0..rows.len() {
            missing -= usize::from(missing > 0 && flow.place(row, |value| limits[value][0]));
        }
        let is_complete = missing == 0
            && (0..rows.len())
                .all(|row| flow.chosen[row] != NONE || flow.place(row, |value| limits[value][1]));
        is_complete.then(|| {
            flow.components = flow.components(limits);
            flow
        })
    }

    /// Whether some assignment gives this value to the variable, which has it in its row.
    pub fn supports(&self, row: usize, value: usize) -> bool {
        self.components[value] == self.components[self.chosen[row]]
    }

    /// Whether every assignment uses this value as often as this one does.
    pub fn is_tight(&self, value: usize) -> bool {
        self.components[value] != self.components[self.users.len()]
    }

    /// Finds room for a variable, by moving others along a shortest path.
    fn place(&mut self, start: usize, capacity: impl Fn(usize) -> usize) -> bool {
        let has_room = |users: &[Vec<usize>], value: usize| users[value].len() < capacity(value);
        if let Some(&value) = self.rows[start]
            .iter()
            .find(|&&value| has_room(&self.users, value))
        {
            self.assign(start, value);
            return true;
        }
        let mut reached_by = vec![NONE; self.users.len()];
        let mut queue = VecDeque::from([start]);
        while let Some(row) = queue.pop_front() {
            for &value in &self.rows[row] {
                if reached_by[value] != NONE {
                    continue;
                }
                reached_by[value] = row;
                if has_room(&self.users, value) {
                    let mut vacant = value;
                    while vacant != NONE {
                        vacant = self.assign(reached_by[vacant], vacant);
                    }
                    return true;
                }
                queue.extend(&self.users[value]);
            }
        }
        false
    }

    /// Gives the value that the variable had.
    fn assign(&mut self, row: usize, value: usize) -> usize {
        let old = std::mem::replace(&mut self.chosen[row], value);
        if old != NONE {
            self.users[old].retain(|&user| user != row);
        }
        self.users[value].push(row);
        old
    }

    fn components(&self, limits: &[[usize; 2]]) -> Vec<usize> {
        let sink = limits.len();
        let moves = |value: usize| {
            let to_sink = (self.users[value].len() < limits[value][1]).then_some(sink);
            self.users[value]
                .iter()
                .flat_map(|&row| &self.rows[row])
                .copied()
                .chain(to_sink)
                .collect()
        };
        let from_sink = (0..sink)
            .filter(|&value| self.users[value].len() > limits[value][0])
            .collect();
        strong_components(&(0..sink).map(moves).chain([from_sink]).collect::<Vec<_>>())
    }
}

/// Tarjan's algorithm. Two nodes get the same number where each reaches the other.
fn strong_components(successors: &[Vec<usize>]) -> Vec<usize> {
    let count = successors.len();
    let (mut order, mut lowest, mut components) =
        (vec![NONE; count], vec![NONE; count], vec![NONE; count]);
    let (mut open, mut path, mut visited) = (Vec::new(), Vec::new(), 0);
    for root in 0..count {
        path.extend((order[root] == NONE).then_some((root, 0)));
        while let Some((node, next)) = path.pop() {
            if order[node] == NONE {
                (order[node], lowest[node], visited) = (visited, visited, visited + 1);
                open.push(node);
            }
            let unseen = successors[node]
                .iter()
                .enumerate()
                .skip(next)
                .find(|&(_, &other)| {
                    if components[other] == NONE {
                        lowest[node] = lowest[node].min(lowest[other]);
                    }
                    order[other] == NONE
                });
            if let Some((index, &other)) = unseen {
                path.extend([(node, index), (other, 0)]);
            } else if lowest[node] == order[node] {
                while components[node] == NONE
                    && let Some(member) = open.pop()
                {
                    components[member] = node;
                }
            }
        }
    }
    components
}
