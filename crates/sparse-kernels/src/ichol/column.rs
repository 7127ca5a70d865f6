//! The column being computed: a dense vector with a list of its rows.

use crate::vector::add_scaled;

/// The part of one column below the diagonal. It is all zero between columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    dense: Vec<f64>,
    /// The rows that may be nonzero, in the first `count` places.
    pattern: Vec<u32>,
    count: usize,
    /// For each row, the last column whose pattern held it.
    seen_in: Vec<u32>,
    index: u32,
    /// How many more added entries `pattern` will track. Below 0, `dense` is scanned instead.
    tracking_left: isize,
    /// Workspace for `cutoff`.
    sizes: Vec<f64>,
}

impl Column {
    pub(super) fn reset(&mut self, size: usize) {
        self.dense.clear();
        self.dense.resize(size, 0.0);
        self.pattern.resize(size + 1, 0);
        self.seen_in.clear();
        self.seen_in.resize(size, u32::MAX);
    }

    /// Starts column `index` from the matrix's entries.
    #[inline]
    pub(super) fn load(&mut self, index: usize, entries: impl Iterator<Item = (usize, f64)>) {
        (self.index, self.count) = (index as u32, 0);
        for (row, value) in entries.filter(|entry| entry.0 > index) {
            self.dense[row] += value;
            self.pattern[self.count] = row as u32;
            self.count += usize::from(self.seen_in[row] != self.index);
            self.seen_in[row] = self.index;
        }
        // Past this, scanning the rows that are left costs less than tracking and sorting fill.
        self.tracking_left = ((self.dense.len() - index) / 2) as isize - 2 * self.count as isize;
    }

    /// Tracks the pattern however long the column gets.
    pub(super) fn track_all(&mut self) {
        self.tracking_left = isize::MAX;
    }

    /// Adds `factor` times a sparse column, which must be sorted and not empty.
    #[inline]
    pub(super) fn add(&mut self, rows: &[u32], values: &[f64], factor: f64) {
        self.tracking_left -= rows.len() as isize;
        let (dense, entries) = (&mut self.dense[..], rows.iter().zip(values));
        let (first, last) = (rows[0] as usize, rows[rows.len() - 1] as usize);
        if self.tracking_left >= 0 {
            let (pattern, seen_in) = (&mut self.pattern[..], &mut self.seen_in[..dense.len()]);
            let (index, mut count) = (self.index, self.count);
            for (&row, value) in entries {
                dense[row as usize] += factor * value;
                pattern[count] = row;
                count += usize::from(seen_in[row as usize] != index);
                seen_in[row as usize] = index;
            }
            self.count = count;
        } else if last - first + 1 == rows.len() {
            add_scaled(&mut dense[first..=last], factor, values);
        } else {
            entries.for_each(|(&row, value)| dense[row as usize] += factor * value);
        }
    }

    /// Adds a value to each row below the diagonal.
    pub(super) fn add_everywhere(&mut self, values: impl Iterator<Item = f64>) {
        self.tracking_left = -1;
        let below = &mut self.dense[self.index as usize + 1..];
        below.iter_mut().zip(values).for_each(|(entry, value)| *entry += value);
    }

    /// Finds the pattern, if it was not tracked.
    #[inline]
    fn list(&mut self) {
        if self.tracking_left < 0 {
            (self.count, self.tracking_left) = (0, 0);
            for (row, &value) in self.dense.iter().enumerate().skip(self.index as usize + 1) {
                self.pattern[self.count] = row as u32;
                self.count += usize::from(value != 0.0);
            }
        }
    }

    /// The least threshold, from `least` up, that the `size` of at most `cap` entries reaches.
    pub(super) fn cutoff(
        &mut self,
        cap: usize,
        least: f64,
        size: impl Fn(usize, f64) -> f64,
    ) -> f64 {
        self.list();
        if self.count <= cap {
            return least;
        }
        let mut sizes = std::mem::take(&mut self.sizes);
        sizes.clear();
        sizes.extend(self.entries().map(|(row, value)| size(row, value)).filter(|&it| it >= least));
        let mut cutoff = least;
        if sizes.len() > cap {
            cutoff = sizes.select_nth_unstable_by(cap, |a, b| b.total_cmp(a)).1.next_up();
        }
        self.sizes = sizes;
        cutoff
    }

    /// Drops zeros and the entries that `keep` refuses, and sorts the rest.
    /// `keep` sees the entries that were loaded first, if all were tracked.
    #[inline]
    pub(super) fn retain(&mut self, mut keep: impl FnMut(usize, f64) -> bool) {
        self.list();
        let mut kept = 0;
        for place in 0..self.count {
            let row = self.pattern[place];
            let value = &mut self.dense[row as usize];
            let stays = keep(row as usize, *value) & (*value != 0.0);
            *value = if stays { *value } else { 0.0 };
            self.pattern[kept] = row;
            kept += usize::from(stays);
        }
        self.count = kept;
        self.pattern[..kept].sort_unstable();
    }

    #[inline]
    pub(super) fn rows(&self) -> &[u32] {
        &self.pattern[..self.count]
    }

    #[inline]
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rows().iter().map(|&row| (row as usize, self.dense[row as usize]))
    }

    /// The rows and the dense vector, which the caller must reset to zero.
    #[inline]
    pub(super) fn drain(&mut self) -> (&[u32], &mut [f64]) {
        (&self.pattern[..self.count], &mut self.dense)
    }
}
