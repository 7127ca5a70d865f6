use crate::Error;

/// A reordering of 0, …, n − 1, with its inverse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permutation {
    order: Vec<u32>,
    positions: Vec<u32>,
}

impl Permutation {
    /// The permutation that puts `order[k]` in position k.
    ///
    /// # Errors
    /// If an index is too large or occurs twice.
    pub(crate) fn new(order: Vec<u32>) -> Result<Self, Error> {
        let size = order.len();
        let mut positions = vec![u32::MAX; size];
        for (position, &index) in order.iter().enumerate() {
            let index = index as usize;
            *positions.get_mut(index).ok_or(Error::Index { index, size })? = position as u32;
        }
        let found = positions.iter().filter(|&&position| position != u32::MAX).count();
        Error::expect_size("the set of permuted indices", found, size)?;
        Ok(Self { order, positions })
    }

    /// The permutation that moves nothing.
    pub fn identity(size: usize) -> Self {
        let order: Vec<u32> = (0..size as u32).collect();
        Self { positions: order.clone(), order }
    }

    /// The index that comes in each position.
    #[inline]
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The position of each index.
    #[inline]
    pub fn positions(&self) -> &[u32] {
        &self.positions
    }
}

pub(crate) fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    (0..).zip(permutation).for_each(|(index, &image)| inverse[image as usize] = index);
    inverse
}

/// A stable counting sort.
pub(crate) fn sort_by_small_key(items: &[u32], key: impl Fn(u32) -> u32) -> Vec<u32> {
    let keys = items.iter().map(|&item| key(item) as usize);
    let mut next = vec![0; keys.clone().max().unwrap_or(0) + 2];
    keys.clone().for_each(|key| next[key + 1] += 1);
    (1..next.len()).for_each(|key| next[key] += next[key - 1]);
    let mut sorted = vec![0; items.len()];
    for (&item, key) in items.iter().zip(keys) {
        sorted[next[key]] = item;
        next[key] += 1;
    }
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_permutation_is_accepted() {
        assert_eq!(Permutation::new(vec![2, 0, 1]).unwrap().positions(), [1, 2, 0]);
        assert_eq!(Permutation::new(vec![0, 2]), Err(Error::Index { index: 2, size: 2 }));
        assert!(matches!(Permutation::new(vec![1, 1]), Err(Error::Size { found: 1, .. })));
    }
}
