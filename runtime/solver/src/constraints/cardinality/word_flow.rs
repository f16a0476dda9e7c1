//! The filtering of `flow`, where the values of each variable are the bits of one word.

use smallvec::SmallVec;

use crate::number::domain::members;

const UNPLACED: u8 = u8::MAX;

struct WordFlow<'r> {
    rows: &'r [u64],
    chosen: SmallVec<[u8; 64]>,
    /// How many more variables each value may take, and those for which that is not zero.
    room: [usize; 64],
    vacant: u64,
}

impl WordFlow<'_> {
    fn add_room(&mut self, value: usize, change: isize) {
        self.room[value] = self.room[value].wrapping_add_signed(change);
        self.vacant = self.vacant & !(1 << value) | u64::from(self.room[value] > 0) << value;
    }

    /// Finds room for a variable by moving others. It recurses at most once for each value.
    fn place(&mut self, row: usize, seen: &mut u64) -> bool {
        let candidates = self.rows[row] & !*seen;
        *seen |= candidates;
        let found = members(candidates & self.vacant).next().or_else(|| {
            members(candidates).find(|&value| {
                (0..self.rows.len()).any(|other| {
                    usize::from(self.chosen[other]) == value && self.place(other, seen)
                })
            })
        });
        let Some(value) = found else { return false };
        match std::mem::replace(&mut self.chosen[row], value as u8) {
            UNPLACED => {}
            old => self.add_room(old.into(), 1),
        }
        self.add_room(value, -1);
        true
    }
}

/// The bits that each row has and no assignment gives it, or `None` if there is no assignment. Each
/// value `v` is to be used from `limits[v][0]` to `limits[v][1]` times.
pub(super) fn unsupported(rows: &[u64], limits: &[[usize; 2]]) -> Option<SmallVec<[u64; 32]>> {
    let chosen = SmallVec::from_elem(UNPLACED, rows.len());
    let mut flow = WordFlow {
        rows,
        chosen,
        room: [0; 64],
        vacant: 0,
    };
    let limits = || limits.iter().copied().enumerate();
    limits().for_each(|(value, [least, _])| flow.add_room(value, least as isize));
    for row in 0..rows.len() {
        if flow.vacant != 0 {
            flow.place(row, &mut 0);
        }
    }
    (flow.vacant == 0).then_some(())?;
    limits().for_each(|(value, [least, most])| flow.add_room(value, (most - least) as isize));
    (0..rows.len())
        .all(|row| flow.chosen[row] != UNPLACED || flow.place(row, &mut 0))
        .then_some(())?;

    // A value leads to those that its users could move to. One with room also leads to all that
    // could spare a user.
    let spare = limits().fold(0, |spare, (value, [least, most])| {
        spare | u64::from(flow.room[value] < most - least) << value
    });
    let mut leads = [0_u64; 64];
    members(flow.vacant).for_each(|value| leads[value] = spare);
    rows.iter()
        .zip(&flow.chosen)
        .for_each(|(row, &value)| leads[usize::from(value)] |= row);
    let values = rows.iter().fold(0, |values, row| values | row);
    for via in members(values) {
        for value in members(values) {
            if leads[value] >> via & 1 == 1 {
                leads[value] |= leads[via];
            }
        }
    }
    let lost = |(&row, &chosen): (&u64, &u8)| {
        members(row).fold(0, |lost, value| {
            lost | (!leads[value] >> chosen & 1) << value
        })
    };
    Some(rows.iter().zip(&flow.chosen).map(lost).collect())
}
