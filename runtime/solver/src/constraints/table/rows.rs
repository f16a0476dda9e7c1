//! The rows of a table, with a bit set of them for each value of each column.

use std::collections::BTreeMap;

use serde::{Deserializer, Serializer};

use crate::constraints::prelude::*;
use crate::number::domain::members;

/// A piece of a bit set of rows. It is as wide as most tables are long, and suits vector registers.
pub(crate) type Chunk = [u64; 4];
pub(crate) const CHUNK_ROWS: usize = 256;

/// The rows that have one value in one column: the chunks that are not empty, by their numbers.
pub(crate) type Support = Vec<(usize, Chunk)>;

#[inline]
pub(crate) fn meet(a: &Chunk, b: &Chunk) -> bool {
    (a[0] & b[0]) | (a[1] & b[1]) | (a[2] & b[2]) | (a[3] & b[3]) != 0
}

/// Those values of a column that lie less than 64 above `start`.
pub(crate) struct Page {
    start: Int,
    pub values: u64,
    /// The support of `start + i` is at `i`.
    pub supports: Vec<Support>,
}

/// The numbers of the rows in a chunk, given with its own number.
pub(crate) fn rows_of((number, chunk): (usize, Chunk)) -> impl Iterator<Item = usize> {
    let first = move |word| number * CHUNK_ROWS + 64 * word;
    (0..4).flat_map(move |word| members(chunk[word]).map(move |bit| first(word) + bit))
}

/// The page of a column that would hold a value, and the value's place there.
pub(crate) fn locate(pages: &[Page], value: i64) -> (usize, usize) {
    let page = pages.partition_point(|it| it.start <= value.into()).max(1) - 1;
    (
        page,
        value.wrapping_sub(i64::from_int(&pages[page].start)) as usize,
    )
}

impl Page {
    /// Which of its values a variable has. A big integer has a page to itself.
    #[inline(always)]
    pub fn present<S: Space>(&self, space: &S, var: Var) -> u64 {
        match self.start.to_machine() {
            Some(start) => space.window(var, start) & self.values,
            None => space.contains(var, &S::Int::from_int(&self.start)).into(),
        }
    }

    #[inline]
    pub fn remove<S: Space>(&self, space: &mut S, var: Var, lost: u64) -> Outcome {
        match self.start.to_machine() {
            Some(start) => space.remove_bits(var, start, lost),
            None => space.remove(var, S::Int::from_int(&self.start)),
        }
    }
}

/// Rows of integers, indexed so that many constraints can share them.
pub struct Rows {
    pub(crate) count: usize,
    /// The rows in ascending order, one after the other.
    cells: Box<[Int]>,
    /// For each column its values, and the same with their supports.
    pub(crate) columns: Vec<(Option<Domain>, Vec<Page>)>,
}

impl Rows {
    /// Each row has `width` values.
    pub fn new(width: usize, mut rows: Vec<Vec<Int>>) -> Rows {
        rows.sort_unstable();
        rows.dedup();
        let column = |column: usize| {
            let mut supports = BTreeMap::<Int, Support>::new();
            for (index, row) in rows.iter().enumerate() {
                let support = supports.entry(row[column].clone()).or_default();
                let number = index / CHUNK_ROWS;
                if support.last().is_none_or(|chunk| chunk.0 != number) {
                    support.push((number, Chunk::default()));
                }
                if let Some((_, chunk)) = support.last_mut() {
                    chunk[index % CHUNK_ROWS / 64] |= 1 << (index % 64);
                }
            }
            let values = supports.keys().map(|value| (value.clone(), value.clone()));
            (Domain::from_ranges(values), pages(supports))
        };
        Rows {
            count: rows.len(),
            columns: (0..width).map(column).collect(),
            cells: rows.into_iter().flatten().collect(),
        }
    }

    pub(crate) fn row(&self, number: usize) -> &[Int] {
        &self.cells[number * self.columns.len()..][..self.columns.len()]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[Int]> {
        (0..self.count).map(|number| self.row(number))
    }

    /// The rows that start with `prefix`.
    pub(super) fn starting_with(&self, prefix: &[Int]) -> impl Iterator<Item = &[Int]> {
        let (mut first, mut end) = (0, self.count);
        while first < end {
            let middle = first.midpoint(end);
            if self.row(middle) < prefix {
                first = middle + 1;
            } else {
                end = middle;
            }
        }
        let later = (first..self.count).map(|number| self.row(number));
        later.take_while(move |row| row.starts_with(prefix))
    }
}

fn pages(supports: BTreeMap<Int, Support>) -> Vec<Page> {
    let mut pages: Vec<Page> = Vec::new();
    for (value, support) in supports {
        let place = |page: &Page| Some((value.to_machine()? - page.start.to_machine()?) as usize);
        match pages.last_mut().and_then(|page| Some((place(page)?, page))) {
            Some((bit @ ..64, page)) => {
                page.values |= 1 << bit;
                page.supports.resize(bit, Support::new());
                page.supports.push(support);
            }
            _ => pages.push(Page {
                start: value,
                values: 1,
                supports: vec![support],
            }),
        }
    }
    pages
}

/// Only the width and the rows are written. The bit sets are built again.
impl Serialize for Rows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.columns.len(), Vec::from_iter(self.iter())).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Rows {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Rows, D::Error> {
        let (width, mut rows) = <(usize, Vec<Vec<Int>>)>::deserialize(deserializer)?;
        rows.retain(|row| row.len() == width);
        Ok(Rows::new(width, rows))
    }
}
