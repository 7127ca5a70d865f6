/// A dense vector with a list of its possible nonzeros, so that clearing it or iterating over it
/// takes time in proportion to their number.
///
/// # Panics
/// Methods panic on an index outside the vector.
#[derive(Clone, Debug, Default)]
pub struct SparseVector {
    values: Vec<f64>,
    listed: Vec<bool>,
    indices: Vec<u32>,
}

impl SparseVector {
    /// The zero vector of a length that fits 32 bits.
    pub fn new(length: usize) -> Self {
        Self { values: vec![0.0; length], listed: vec![false; length], indices: Vec::new() }
    }

    /// Makes every entry zero.
    pub fn clear(&mut self) {
        if 8 * self.indices.len() > self.values.len() {
            self.values.fill(0.0);
            self.listed.fill(false);
            self.indices.clear();
        }
        for index in self.indices.drain(..) {
            self.values[index as usize] = 0.0;
            self.listed[index as usize] = false;
        }
    }

    /// Adds `value` to an entry.
    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        if !std::mem::replace(&mut self.listed[index], true) {
            self.indices.push(index as u32);
        }
    }

    /// Makes the vector the sum of the (index, value) pairs.
    pub fn assign(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        self.clear();
        entries.into_iter().for_each(|(index, value)| self.add(index, value));
    }

    /// As [`assign`](Self::assign), where no index comes twice. One that is past the end is skipped.
    #[inline]
    pub(crate) fn assign_distinct<T>(&mut self, items: &[T], entry: impl Fn(&T) -> (u32, f64)) {
        self.clear();
        self.indices.resize(items.len(), 0);
        let (values, indices, mut count) = (&mut self.values[..], &mut self.indices[..], 0);
        let listed = &mut self.listed[..values.len()];
        for (index, value) in items.iter().map(entry) {
            if let Some(place) = values.get_mut(index as usize) {
                (*place, listed[index as usize], indices[count]) = (value, true, index);
                count += 1;
            }
        }
        self.indices.truncate(count);
    }

    /// Every entry, zeros included.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The (index, value) pairs that may be nonzero, each index once, in no particular order.
    #[inline]
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        self.indices.iter().map(|&index| (index as usize, self.values[index as usize]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_is_listed_once_even_after_cancelling() {
        let mut vector = SparseVector::new(3);
        vector.assign([(2, 1.0), (2, -1.0), (2, 4.0)]);
        assert_eq!(vector.entries().collect::<Vec<_>>(), [(2, 4.0)]);
        vector.assign([(0, 1.0)]);
        assert_eq!(vector.values(), [1.0, 0.0, 0.0]);
    }
}
