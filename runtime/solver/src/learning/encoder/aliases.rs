//! Classes of variables that are equal but for a sign and a constant, as a union-find structure.

use crate::model::{Literal, Var};

/// `offset + root`, or `offset - root`.
#[derive(Clone, Copy)]
pub(crate) struct Alias {
    pub root: Var,
    pub is_negated: bool,
    pub offset: i64,
}

impl Alias {
    /// The same variable, given what its root is.
    fn through(self, root: Alias) -> Alias {
        Alias {
            root: root.root,
            is_negated: self.is_negated != root.is_negated,
            offset: self.offset
                + if self.is_negated {
                    -root.offset
                } else {
                    root.offset
                },
        }
    }

    /// The root, in terms of the variable that this stands for.
    fn inverse(self, var: Var) -> Alias {
        Alias {
            root: var,
            offset: if self.is_negated {
                self.offset
            } else {
                -self.offset
            },
            ..self
        }
    }
}

/// A forest in which the smaller tree goes below the larger.
pub(crate) struct Aliases {
    parents: Vec<Alias>,
    sizes: Vec<u32>,
}

impl Aliases {
    pub fn new(count: usize) -> Aliases {
        let itself = |index| Alias {
            root: Var(index as u32),
            is_negated: false,
            offset: 0,
        };
        Aliases {
            parents: (0..count).map(itself).collect(),
            sizes: vec![1; count],
        }
    }

    pub fn of(&self, var: Var) -> Alias {
        let mut alias = self.parents[var.index()];
        while self.parents[alias.root.index()].root != alias.root {
            alias = alias.through(self.parents[alias.root.index()]);
        }
        alias
    }

    /// The class of a literal's variable, and whether the literal makes its root high.
    pub fn class_of(&self, literal: Literal) -> (usize, bool) {
        let alias = self.of(literal.var);
        (alias.root.index(), literal.positive != alias.is_negated)
    }

    /// Records `x = offset + y`, or `x = offset - y`. Says whether that joined two classes.
    pub fn join(&mut self, x: Var, y: Var, is_negated: bool, offset: i64) -> bool {
        let left = self.of(x);
        let right = Alias {
            root: y,
            is_negated,
            offset,
        }
        .through(self.of(y));
        if left.root == right.root {
            return false;
        }
        let is_left_smaller = self.sizes[left.root.index()] <= self.sizes[right.root.index()];
        let (lower, upper) = if is_left_smaller {
            (left, right)
        } else {
            (right, left)
        };
        self.parents[lower.root.index()] = lower.inverse(x).through(upper);
        self.sizes[upper.root.index()] += self.sizes[lower.root.index()];
        true
    }
}
