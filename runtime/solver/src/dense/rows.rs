//! Many short lists in one array: compressed sparse rows.

#[derive(Clone)]
pub(super) struct Rows<T> {
    /// Row `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Rows<T> {
    /// Deals items into `count` rows. Those of one row keep their order.
    pub fn new(count: usize, entries: &[(usize, T)]) -> Rows<T> {
        let mut starts = vec![0_u32; count + 1];
        entries.iter().for_each(|&(row, _)| starts[row] += 1);
        (0..count).for_each(|row| starts[row + 1] += starts[row]);
        let mut items: Vec<T> = entries.iter().map(|&(_, item)| item).collect();
        for &(row, item) in entries.iter().rev() {
            starts[row] -= 1;
            items[starts[row] as usize] = item;
        }
        Rows { starts, items }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        self.span(row, row + 1)
    }

    /// The rows from `first` up to but not including `end`, as one list.
    #[inline]
    pub fn span(&self, first: usize, end: usize) -> &[T] {
        &self.items[self.starts[first] as usize..self.starts[end] as usize]
    }
}
