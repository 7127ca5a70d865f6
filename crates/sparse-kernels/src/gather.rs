//! The two inner loops of sparse products and triangular solves, without bounds checks.
#![allow(unsafe_code)]

const LANES: usize = 4;

/// `Σ values[k]·dense[indices[k]]`, in independent partial sums.
///
/// # Safety
/// Every index must be below the length of `dense`.
#[inline(always)]
pub(crate) unsafe fn dot(indices: &[u32], values: &[f64], dense: &[f64]) -> f64 {
    // SAFETY: guaranteed by the caller.
    let at = |index: u32| unsafe { *dense.get_unchecked(index as usize) };
    let (indices, last_indices) = indices.as_chunks::<LANES>();
    let (values, last_values) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (indices, values) in indices.iter().zip(values) {
        (0..LANES).for_each(|lane| sums[lane] += values[lane] * at(indices[lane]));
    }
    let sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    last_indices.iter().zip(last_values).fold(sum, |sum, (&index, value)| sum + value * at(index))
}

/// `dense[indices[k]] += factor·values[k]`.
///
/// # Safety
/// Every index must be below the length of `dense`.
#[inline(always)]
pub(crate) unsafe fn scatter(indices: &[u32], values: &[f64], factor: f64, dense: &mut [f64]) {
    for (&index, value) in indices.iter().zip(values) {
        // SAFETY: guaranteed by the caller.
        unsafe { *dense.get_unchecked_mut(index as usize) += factor * value };
    }
}
