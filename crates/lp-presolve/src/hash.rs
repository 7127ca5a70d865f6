//! A fixed hash function, which also stands in for random numbers so that runs repeat exactly.

#[inline]
pub(crate) fn hash(bits: u64) -> u64 {
    let product = u128::from(bits ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
