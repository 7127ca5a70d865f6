//! What the threads of the current pool can do at most.

use std::hint::black_box;
use std::time::Instant;

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

/// The least seconds of a few runs. The first also warms the caches.
pub fn best_seconds(mut kernel: impl FnMut()) -> f64 {
    let (began, mut best) = (Instant::now(), f64::INFINITY);
    for run in 0..40 {
        let started = Instant::now();
        kernel();
        best = best.min(started.elapsed().as_secs_f64());
        if run > 0 && began.elapsed().as_secs_f64() > 0.3 {
            break;
        }
    }
    best
}

/// The seconds in which `bytes` can be read, from whichever cache holds so many.
pub fn stream_seconds(bytes: usize) -> f64 {
    let words: Vec<u64> = (0..bytes as u64 / 8).collect();
    best_seconds(|| {
        let parts = black_box(&words).par_chunks(1 << 15);
        black_box(
            parts.map(|words| Arch::new().dispatch(Stream(words))).reduce(|| 0, |a, b| a ^ b),
        );
    })
}

/// The operations a second of fused multiplications and additions that stay in registers.
pub fn peak_flops() -> f64 {
    let mut flops = 0.0;
    let seconds = best_seconds(|| {
        flops = rayon::broadcast(|_| Arch::new().dispatch(Arithmetic)).into_iter().sum();
    });
    flops / seconds
}

struct Stream<'a>(&'a [u64]);

impl WithSimd for Stream<'_> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> u64 {
        let mut all = 0;
        for word in self.0 {
            all ^= word;
        }
        all
    }
}

/// Gives the number of operations that it did.
struct Arithmetic;

impl WithSimd for Arithmetic {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        const STEPS: usize = 1 << 21;
        // So many independent chains hide the latency of each step.
        const CHAINS: usize = 12;
        let half = black_box(simd.splat_f64s(0.5));
        let mut sums = black_box([half; CHAINS]);
        for _ in 0..STEPS {
            for sum in &mut sums {
                *sum = simd.mul_add_e_f64s(*sum, half, half);
            }
        }
        black_box(sums);
        (2 * STEPS * size_of_val(&sums) / size_of::<f64>()) as f64
    }
}
