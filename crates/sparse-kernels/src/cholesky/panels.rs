//! The left-looking factorization of a group's panels.
//!
//! A *target* panel takes updates from its *sources* in a fixed order. Threads share a large target by *slices* of
//! its rows. Each entry gets the same sums however those are cut, so the result does not depend on the threads.

use std::sync::{Mutex, PoisonError};

use super::lanes::{Kernel, LANES, Lane, Simd, dispatch};
use super::layout::{Group, Layout, Panel};
use super::links::Links;
use super::long_columns::LongColumns;
use super::regularisation::Regulariser;
use super::tiles;
use super::update::{Column, Update};
use crate::parallel::each;
use crate::tuning::{CHOLESKY_POLL, PANEL_TASK, SCATTER, SLICE_ROWS, WIDEST};
use crate::{Error, ShouldStop};

#[derive(Debug)]
pub(super) struct Panels {
    from_columns: Links,
    from_panels: Links,
    /// The multiplications of each panel.
    works: Vec<f64>,
    /// Each group's share of the multiplications in its stage.
    shares: Vec<f64>,
    /// Scratch space that no task is using.
    spare: Mutex<Vec<Vec<u32>>>,
}

/// What the panels of a stage read.
pub(super) struct Sources<'a> {
    pub layout: &'a Layout,
    pub long_columns: &'a LongColumns,
    /// The values of the groups of earlier stages.
    pub earlier: &'a [&'a mut [f64]],
    pub regularisers: &'a [Regulariser],
    pub should_stop: ShouldStop<'a>,
}

impl Panels {
    pub fn new(layout: &Layout, long_columns: &LongColumns) -> Self {
        let (panels, columns) = (&layout.panels, &long_columns.panels);
        let from_columns =
            Links::new(layout, columns.iter().enumerate().map(|(k, panel)| (k, panel, 0)));
        let from_panels =
            Links::new(layout, panels.iter().enumerate().map(|(k, panel)| (k, panel, panel.width)));
        let work = |k: usize| {
            let own =
                panels[k].value_range().len() as f64 * (panels[k].width as f64 / 2.0 + SCATTER);
            own + from_columns.work(k, columns) + from_panels.work(k, panels)
        };
        let works: Vec<f64> = (0..panels.len()).map(work).collect();
        let mut shares: Vec<f64> =
            layout.groups.iter().map(|group| works[group.panels.clone()].iter().sum()).collect();
        for stage in &layout.supernodes.stages {
            let total = shares[stage.clone()].iter().sum::<f64>().max(1.0);
            shares[stage.clone()].iter_mut().for_each(|share| *share /= total);
        }
        Self { from_columns, from_panels, works, shares, spare: Mutex::default() }
    }

    /// The multiplications on the critical path through a group, with its large panels shared among `threads`.
    pub fn path(&self, layout: &Layout, group: &Group, threads: usize) -> f64 {
        let path = |k: usize| {
            self.works[k] / self.slices(k, &layout.panels[k], threads).min(threads) as f64
        };
        group.panels.clone().map(path).sum()
    }

    /// Updates and factors the panels among the `values` of a group.
    pub fn factor(
        &self,
        group: usize,
        sources: &Sources<'_>,
        values: &mut [f64],
    ) -> Result<(), Error> {
        let (layout, threads) = (sources.layout, rayon::current_num_threads());
        // Slices repeat some work, which pays only if other groups cannot keep the threads busy.
        let threads = if self.shares[group] * threads as f64 > 0.5 { threads } else { 1 };
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut offsets = spare().pop().unwrap_or_default();
        offsets.resize(layout.size() + 1, 0);
        let (mut unpolled, mut scratch) = (0.0, [Column::default(); WIDEST]);
        for index in layout.groups[group].panels.clone() {
            unpolled += self.works[index];
            if unpolled > CHOLESKY_POLL {
                unpolled = 0.0;
                Error::if_stopped(sources.should_stop)?;
            }
            let panel = &layout.panels[index];
            for (k, &row) in layout.rows_of(panel).iter().enumerate() {
                offsets[row as usize] = panel.row_offset(k) as u32;
            }
            let (before, values) = values[..panel.value_range().end].split_at_mut(panel.values);
            let target = &Target { panels: self, sources, index, before, offsets: &offsets };
            match self.slices(index, panel, threads) {
                1 => dispatch(Slice { target, first: 0, values, scratch: &mut scratch }),
                slices => target.share(slices, values),
            }
        }
        spare().push(offsets);
        Ok(())
    }

    /// How many slices a panel is worth.
    fn slices(&self, index: usize, panel: &Panel, threads: usize) -> usize {
        let most = ((self.works[index] / PANEL_TASK) as usize).min(panel.height / SLICE_ROWS);
        match threads {
            1 => 1,
            _ if most < threads => most.max(1),
            // A few for each thread even the load out.
            _ => threads * (most / (2 * threads)).clamp(1, 4),
        }
    }
}

struct Target<'a> {
    panels: &'a Panels,
    sources: &'a Sources<'a>,
    index: usize,
    /// The values of its group that come before its own.
    before: &'a [f64],
    /// For each of its rows, the offset in its first column.
    offsets: &'a [u32],
}

impl Target<'_> {
    /// Updates each slice in a task of its own. The first also finds the pivots, by which the rest is then divided.
    fn share(&self, slices: usize, values: &mut [f64]) {
        let Panel { width, height, .. } = self.sources.layout.panels[self.index];
        // Half of the diagonal block needs no update.
        let rows = (height - width / 2).div_ceil(slices).next_multiple_of(LANES);
        let first_rows = (rows + width / 2).max(width).min(height).next_multiple_of(LANES);
        let (top, rest) = values.split_at_mut(first_rows * width);
        let later = (first_rows..).step_by(rows).zip(rest.chunks_mut(rows * width));
        let mut all: Vec<_> = [(0, top)].into_iter().chain(later).collect();
        each(&mut all, |_, (first, values)| {
            let scratch = &mut [Column::default(); WIDEST];
            dispatch(Slice { target: self, first: *first, values, scratch });
        });
        let (top, rest) = values.as_chunks_mut().0.split_at_mut(first_rows / LANES * width);
        let tiles = (rest.len() / width).div_ceil(slices).max(1);
        each(&mut Vec::from_iter(rest.chunks_mut(tiles * width)), |_, tiles| {
            dispatch(Division { pivots: top, width, tiles });
        });
    }
}

/// Updates the rows of a target from `first` on, and factors them if they are its first ones.
struct Slice<'a> {
    target: &'a Target<'a>,
    first: usize,
    values: &'a mut [f64],
    scratch: &'a mut [Column; WIDEST],
}

impl Kernel for Slice<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Target { panels, sources, index, before, offsets } = *self.target;
        let Sources { layout, long_columns, earlier, .. } = *sources;
        let target = &layout.panels[index];
        let own_rows = &layout.rows_of(target)[..target.height];
        let (first_column, shift) = (own_rows[0] as usize, (self.first * target.width) as u32);
        let end_row = own_rows.get(self.first + self.values.len() / target.width);
        let formed = panels.from_columns.of(index);
        for (count, link) in formed.iter().chain(panels.from_panels.of(index)).enumerate() {
            let (panel, values, sign) = if count < formed.len() {
                (&long_columns.panels[link.source as usize], &long_columns.weighted[..], 1.0)
            } else {
                let panel = &layout.panels[link.source as usize];
                let values = earlier.get(panel.group).map_or(before, |values| values);
                (panel, values, -layout.supernodes.sign(layout.rows[panel.rows] as usize))
            };
            let (rows, inside) = (layout.rows_of(panel), link.start as usize..link.end as usize);
            let find = |&row: &u32| rows.partition_point(|&other| other < row);
            let start = if self.first == 0 { inside.start } else { find(&own_rows[self.first]) };
            let down = start..end_row.map_or(panel.height, find);
            if !down.is_empty() {
                let (source, width) = (values[panel.value_range()].as_chunks().0, panel.width);
                Update { source, width, rows, inside, down, sign, first_column, offsets, shift }
                    .apply(simd, self.scratch, self.values);
            }
        }
        if layout.supernodes.sign(first_column) < 0.0 {
            self.values.iter_mut().for_each(|value| *value = -*value);
        }
        if self.first == 0 {
            let regularisers = &sources.regularisers[first_column..][..target.width];
            tiles::factor(simd, self.values.as_chunks_mut().0, regularisers);
        }
    }
}

/// Finishes tiles that lie below a panel's pivots.
struct Division<'a> {
    pivots: &'a [Lane],
    width: usize,
    tiles: &'a mut [Lane],
}

impl Kernel for Division<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for tile in self.tiles.chunks_exact_mut(self.width) {
            tiles::divide_tile(simd, tile, self.pivots);
        }
    }
}
