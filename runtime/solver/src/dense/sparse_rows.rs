//! Many short lists in one array: compressed sparse rows.

#[derive(Clone)]
pub(crate) struct SparseRows<T> {
    /// Row `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> SparseRows<T> {
    /// Distributes items among `count` rows. Those of one row keep their order.
    pub fn new(count: usize, entries: &[(usize, T)]) -> SparseRows<T> {
        let mut starts = vec![0_u32; count + 1];
        entries.iter().for_each(|&(row, _)| starts[row] += 1);
        (0..count).for_each(|row| starts[row + 1] += starts[row]);
        let mut items: Vec<T> = entries.iter().map(|&(_, item)| item).collect();
        for &(row, item) in entries.iter().rev() {
            starts[row] -= 1;
            items[starts[row] as usize] = item;
        }
        SparseRows { starts, items }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        if self.items.is_empty() {
            return &[];
        }
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}
