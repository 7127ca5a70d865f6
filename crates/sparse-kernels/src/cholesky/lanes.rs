//! Eight numbers at a time, in the widest registers that the processor has.
#![allow(unsafe_code)]

pub(super) const LANES: usize = 8;

/// One column of a tile: eight successive rows.
pub(super) type Lane = [f64; LANES];

/// An instruction set. A value is the proof that the processor has it.
pub(super) trait Simd: Copy {
    type Vector: Copy;
    /// Whether 24 vectors of sums fit in registers; if not, 4 do.
    const MANY_REGISTERS: bool;

    fn load(self, lane: &Lane) -> Self::Vector;
    fn lane(self, vector: Self::Vector) -> Lane;
    fn splat(self, value: f64) -> Self::Vector;
    /// a·b + c.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
}

/// Work that is compiled once for each instruction set. `run` must be `#[inline(always)]`.
pub(super) trait Kernel {
    fn run<S: Simd>(self, simd: S);
}

pub(super) fn dispatch(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") {
        // SAFETY: the feature was just detected.
        return unsafe { x86::with_avx512(kernel) };
    } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        // SAFETY: the features were just detected.
        return unsafe { x86::with_avx2(kernel) };
    }
    kernel.run(Portable);
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Simd for Portable {
    type Vector = Lane;
    const MANY_REGISTERS: bool = false;

    #[inline(always)]
    fn load(self, lane: &Lane) -> Lane {
        *lane
    }

    #[inline(always)]
    fn lane(self, vector: Lane) -> Lane {
        vector
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Lane {
        [value; LANES]
    }

    #[inline(always)]
    fn mul_add(self, a: Lane, b: Lane, mut c: Lane) -> Lane {
        for i in 0..LANES {
            let fused = cfg!(target_arch = "aarch64");
            c[i] = if fused { a[i].mul_add(b[i], c[i]) } else { a[i] * b[i] + c[i] };
        }
        c
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Kernel, LANES, Lane, Simd};

    #[target_feature(enable = "avx512f")]
    pub(super) fn with_avx512(kernel: impl Kernel) {
        kernel.run(Avx512);
    }

    #[target_feature(enable = "avx2,fma")]
    pub(super) fn with_avx2(kernel: impl Kernel) {
        kernel.run(Avx2);
    }

    macro_rules! instruction_set {
        ($name:ident, $vector:ty, $many:expr, |$a:ident, $b:ident, $c:ident| $mul_add:expr) => {
            #[derive(Clone, Copy)]
            struct $name;

            impl Simd for $name {
                type Vector = $vector;
                const MANY_REGISTERS: bool = $many;

                #[inline(always)]
                fn load(self, lane: &Lane) -> $vector {
                    // SAFETY: both types are eight plain numbers.
                    unsafe { transmute::<Lane, $vector>(*lane) }
                }

                #[inline(always)]
                fn lane(self, vector: $vector) -> Lane {
                    // SAFETY: both types are eight plain numbers.
                    unsafe { transmute::<$vector, Lane>(vector) }
                }

                #[inline(always)]
                fn splat(self, value: f64) -> $vector {
                    self.load(&[value; LANES])
                }

                #[inline(always)]
                fn mul_add(self, $a: $vector, $b: $vector, $c: $vector) -> $vector {
                    // SAFETY: `self` is only made in a function that has the feature.
                    unsafe { $mul_add }
                }
            }
        };
    }

    instruction_set!(Avx512, __m512d, true, |a, b, c| _mm512_fmadd_pd(a, b, c));
    instruction_set!(Avx2, [__m256d; 2], false, |a, b, c| [
        _mm256_fmadd_pd(a[0], b[0], c[0]),
        _mm256_fmadd_pd(a[1], b[1], c[1])
    ]);
}
