//! The columns in blocks that fit the cache. A pass does all its work on one block before the next,
//! blocks go to different threads, and sums are joined in one fixed order.

use std::ops::Range;

use rayon::prelude::*;

use super::side::{BLOCK_COLUMNS, Side, StepToBoundary};

/// Fewer blocks than this are not worth waking a thread for.
const PARALLEL_BLOCKS: usize = 16;

#[derive(Clone)]
pub(super) struct Block {
    pub columns: Range<usize>,
    /// The lower and the upper bounds. Each covers the first so many of `columns`.
    pub sides: [Side; 2],
    /// c + Qx − Aᵀy − Σσz.
    pub dual_residual: Vec<f64>,
    pub accepted_step: StepToBoundary,
    pub trial_step: StepToBoundary,
}

#[derive(Clone)]
pub(super) struct Blocks(pub Vec<Block>);

impl Blocks {
    /// Splits `count` columns. Each of `sides` is (σ, [bounds, s, z]) for the first so many.
    pub fn new(count: usize, sides: [(f64, [&[f64]; 3]); 2]) -> Self {
        let block = |start: usize| {
            let columns = start..count.min(start + BLOCK_COLUMNS);
            let sides = sides.map(|(sign, [bound, s, z])| {
                let part = columns.start.min(bound.len())..columns.end.min(bound.len());
                Side::new(sign, &bound[part.clone()], &s[part.clone()], &z[part])
            });
            let dual_residual = vec![0.0; columns.len()];
            Block {
                columns,
                sides,
                dual_residual,
                accepted_step: StepToBoundary::default(),
                trial_step: StepToBoundary::default(),
            }
        };
        Self((0..count).step_by(BLOCK_COLUMNS).map(block).collect())
    }

    pub fn trial_step(&self) -> StepToBoundary {
        self.0
            .iter()
            .map(|block| block.trial_step)
            .fold(StepToBoundary::default(), StepToBoundary::join)
    }

    /// Runs `work` on each block, and gives the results in order. What is inlined into `work` gets the
    /// processor's widest vector instructions.
    pub fn map<R: Send>(&mut self, work: impl Fn(&mut Block) -> R + Sync) -> Vec<R> {
        let mut nothing = vec![(); self.0.len() * BLOCK_COLUMNS];
        self.map_with(
            &mut nothing,
            #[inline(always)]
            |block, _| work(block),
        )
    }

    /// The same, with each block's part of `vector`.
    pub fn map_with<T: Send, R: Send>(
        &mut self,
        vector: &mut [T],
        work: impl Fn(&mut Block, &mut [T]) -> R + Sync,
    ) -> Vec<R> {
        let vectors = pulp::Arch::new();
        let run = |(block, part)| vectors.dispatch(Pass { work: &work, block, part });
        if self.0.len() < PARALLEL_BLOCKS {
            return self.0.iter_mut().zip(vector.chunks_mut(BLOCK_COLUMNS)).map(run).collect();
        }
        self.0.par_iter_mut().zip(vector.par_chunks_mut(BLOCK_COLUMNS)).map(run).collect()
    }
}

/// One call of `work`. A closure in its place would not be inlined into the code for the wide instructions.
struct Pass<'a, F, T> {
    work: &'a F,
    block: &'a mut Block,
    part: &'a mut [T],
}

impl<R, T, F: Fn(&mut Block, &mut [T]) -> R> pulp::WithSimd for Pass<'_, F, T> {
    type Output = R;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> R {
        (*self.work)(self.block, self.part)
    }
}
