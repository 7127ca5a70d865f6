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
    pub fn new(order: Vec<u32>) -> Result<Self, Error> {
        let size = order.len();
        let mut positions = vec![u32::MAX; size];
        for (position, &index) in order.iter().enumerate() {
            let index = index as usize;
            *positions.get_mut(index).ok_or(Error::Index { index, size })? = position as u32;
        }
        let found = positions.iter().filter(|&&position| position != u32::MAX).count();
        if found != size {
            return Err(Error::Size { what: "the set of permuted indices", found, expected: size });
        }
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
