//! Eight numbers at a time, in the widest registers that the processor has.
#![allow(unsafe_code)]

pub(super) const LANES: usize = 8;

/// One column of a tile: eight successive rows.
pub(super) type Lane = [f64; LANES];

/// An instruction set. A value of the type exists only if the processor has it.
pub(super) trait Simd: Copy {
    type Vector: Copy;
    /// Whether 18 vectors of sums fit in registers; if not, 6 do.
    const MANY_REGISTERS: bool;

    fn load(self, lane: &Lane) -> Self::Vector;
    fn lane(self, vector: Self::Vector) -> Lane;
    fn splat(self, value: f64) -> Self::Vector;
    /// a·b + c.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// c − a·b.
    fn mul_sub(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.mul_add(a, b, self.splat(-0.0))
    }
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
    #[cfg(target_arch = "aarch64")]
    if std::arch::is_aarch64_feature_detected!("neon") {
        // SAFETY: the feature was just detected.
        return unsafe { arm::with_neon(kernel) };
    }
    kernel.run(Portable::<false>);
}

/// Plain loops. With `MANY`, tests on any processor reach the paths of the widest registers.
#[derive(Clone, Copy)]
pub(super) struct Portable<const MANY: bool>;

impl<const MANY: bool> Simd for Portable<MANY> {
    type Vector = Lane;
    const MANY_REGISTERS: bool = MANY;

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
            c[i] += a[i] * b[i];
        }
        c
    }

    #[inline(always)]
    fn mul_sub(self, a: Lane, b: Lane, c: Lane) -> Lane {
        self.mul_add(a.map(|a| -a), b, c)
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! instruction_set {
    ($name:ident, [$register:ty; $count:literal], $($method:ident = $intrinsic:ident),*) => {
        #[derive(Clone, Copy)]
        struct $name;

        impl Simd for $name {
            type Vector = [$register; $count];
            const MANY_REGISTERS: bool = $count == 1;

            #[inline(always)]
            fn load(self, lane: &Lane) -> Self::Vector {
                // SAFETY: both types are eight plain numbers.
                unsafe { std::mem::transmute::<Lane, Self::Vector>(*lane) }
            }

            #[inline(always)]
            fn lane(self, vector: Self::Vector) -> Lane {
                // SAFETY: both types are eight plain numbers.
                unsafe { std::mem::transmute::<Self::Vector, Lane>(vector) }
            }

            #[inline(always)]
            fn splat(self, value: f64) -> Self::Vector {
                self.load(&[value; LANES])
            }

            $(#[inline(always)]
            fn $method(
                self,
                a: Self::Vector,
                b: Self::Vector,
                mut c: Self::Vector,
            ) -> Self::Vector {
                for i in 0..$count {
                    // SAFETY: `self` is only made where the processor has the feature.
                    c[i] = unsafe { $intrinsic(a[i], b[i], c[i]) };
                }
                c
            })*
        }
    };
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::{float64x2_t, vfmaq_f64, vfmsq_f64};

    use super::{Kernel, LANES, Lane, Simd};

    #[target_feature(enable = "neon")]
    pub(super) fn with_neon(kernel: impl Kernel) {
        kernel.run(Neon);
    }

    // NEON's own instructions take the sum first.
    #[inline]
    #[target_feature(enable = "neon")]
    fn add_product(a: float64x2_t, b: float64x2_t, c: float64x2_t) -> float64x2_t {
        vfmaq_f64(c, a, b)
    }

    #[inline]
    #[target_feature(enable = "neon")]
    fn subtract_product(a: float64x2_t, b: float64x2_t, c: float64x2_t) -> float64x2_t {
        vfmsq_f64(c, a, b)
    }

    instruction_set!(Neon, [float64x2_t; 4], mul_add = add_product, mul_sub = subtract_product);
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Kernel, LANES, Lane, Simd};

    #[target_feature(enable = "avx512f")]
    pub(super) fn with_avx512(kernel: impl Kernel) {
        kernel.run(Avx512);
    }

    #[target_feature(enable = "avx2,fma")]
    pub(super) fn with_avx2(kernel: impl Kernel) {
        kernel.run(Avx2);
    }

    instruction_set!(Avx512, [__m512d; 1], mul_add = _mm512_fmadd_pd, mul_sub = _mm512_fnmadd_pd);
    instruction_set!(Avx2, [__m256d; 2], mul_add = _mm256_fmadd_pd, mul_sub = _mm256_fnmadd_pd);
}
