//! The columns in blocks that fit the cache. A pass does all its work on one block before the next,
//! blocks go to different threads, and sums are joined in one fixed order.

use std::ops::Range;

use rayon::prelude::*;

use super::side::{Side, StepToBoundary};

const BLOCK_COLUMNS: usize = 1024;
/// Fewer blocks than this are not worth waking a thread for.
const PARALLEL_BLOCKS: usize = 8;

pub(super) struct Block {
    pub columns: Range<usize>,
    /// The lower and the upper bounds. Each covers the first so many of `columns`.
    pub sides: [Side; 2],
    /// c − Aᵀy − Σσz.
    pub dual_residual: Vec<f64>,
    pub accepted_step: StepToBoundary,
    pub trial_step: StepToBoundary,
}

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

    /// Runs `work` on each block with its part of `vector`, and gives the results in order.
    /// What is inlined into `work` gets the processor's widest vector instructions.
    pub fn map<R: Send>(
        &mut self,
        vector: &mut [f64],
        work: impl Fn(&mut Block, &mut [f64]) -> R + Sync,
    ) -> Vec<R> {
        let vectors = pulp::Arch::new();
        let run = |(block, part): (&mut Block, &mut [f64])| {
            vectors.dispatch(
                #[inline(always)]
                || work(block, part),
            )
        };
        if self.0.len() < PARALLEL_BLOCKS {
            return self.0.iter_mut().zip(vector.chunks_mut(BLOCK_COLUMNS)).map(run).collect();
        }
        self.0.par_iter_mut().zip(vector.par_chunks_mut(BLOCK_COLUMNS)).map(run).collect()
    }
}
