//! The left-looking factorization of the panels, on any number of threads.
//!
//! A *target* panel takes updates from its *sources* in a fixed order, waiting for any that is not
//! finished, so the result does not depend on the threads. Tasks are claimed sources first, so
//! whatever a thread waits for is already being worked on.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::columns::Columns;
use super::lanes::{Kernel, Lane, Simd, dispatch};
use super::layout::{Layout, Panel};
use super::regularisation::Regulariser;
use super::tiles;
use super::update::{Column, Update};
use crate::tuning::{CHOLESKY_POLL, PARALLEL_FACTOR_WORK, SCATTER, SPINS, SUBTREE_TASK, WIDEST};
use crate::{Error, ShouldStop};

/// The rows `start..end` of a source are columns of the target.
#[derive(Clone, Copy, Debug, Default)]
struct Link {
    source: u32,
    start: u32,
    end: u32,
}

/// For each panel of the factor, the sources that update it.
#[derive(Clone, Debug)]
struct Links {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Links {
    /// `sources` gives each source's number, its panel and the index of the first row to link.
    fn new<'a>(layout: &Layout, sources: impl Iterator<Item = (usize, &'a Panel, usize)>) -> Self {
        let (mut found, mut starts) = (Vec::new(), vec![0; layout.panels.len() + 1]);
        for (source, panel, mut start) in sources {
            let rows = &layout.rows_of(panel)[..panel.height];
            while start < rows.len() {
                let target = layout.panel_of(rows[start]);
                let limit = layout.supernodes.firsts[layout.supernodes.short + target + 1];
                let end = start + rows[start..].iter().take_while(|&&row| row < limit).count();
                let link = Link { source: source as u32, start: start as u32, end: end as u32 };
                found.push((target as u32, link));
                starts[target + 1] += 1;
                start = end;
            }
        }
        (0..layout.panels.len()).for_each(|target| starts[target + 1] += starts[target]);
        let (mut next, mut links) = (starts.clone(), vec![Link::default(); found.len()]);
        for (target, link) in found {
            links[next[target as usize]] = link;
            next[target as usize] += 1;
        }
        Self { starts, links }
    }

    fn of(&self, target: usize) -> &[Link] {
        &self.links[self.starts[target]..self.starts[target + 1]]
    }

    fn work(&self, target: usize, sources: &[Panel]) -> f64 {
        let work = |link: &Link| {
            let source = &sources[link.source as usize];
            let rows = source.height as f64 - f64::from(link.start + link.end) / 2.0;
            (rows + 8.0) * f64::from(link.end - link.start) * (source.width as f64 + SCATTER)
        };
        self.of(target).iter().map(work).sum()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    from_columns: Links,
    from_panels: Links,
    works: Vec<f64>,
    /// Ranges of panels, in the order of claiming: whole subtrees, then each panel above them.
    tasks: Vec<Range<usize>>,
}

impl Schedule {
    pub fn new(layout: &Layout, columns: &Columns) -> Self {
        let panels = &layout.panels;
        let from_columns =
            Links::new(layout, columns.panels.iter().enumerate().map(|(k, panel)| (k, panel, 0)));
        let mut from_panels =
            Links::new(layout, panels.iter().enumerate().map(|(k, panel)| (k, panel, panel.width)));
        let work = |k: usize| {
            let own =
                panels[k].value_range().len() as f64 * (panels[k].width as f64 / 2.0 + SCATTER);
            own + from_columns.work(k, &columns.panels) + from_panels.work(k, panels)
        };
        let works: Vec<f64> = (0..panels.len()).map(work).collect();
        let tasks = tasks(layout, &works);
        let mut ranks = vec![0; panels.len()];
        tasks.iter().cloned().flatten().zip(0u32..).for_each(|(panel, rank)| ranks[panel] = rank);
        if tasks.len() > 1 {
            for ends in from_panels.starts.windows(2) {
                from_panels.links[ends[0]..ends[1]].sort_by_key(|link| ranks[link.source as usize]);
            }
        }
        Self { from_columns, from_panels, works, tasks }
    }

    /// The multiplications of a factorization, with scattering converted by [`SCATTER`].
    pub fn work(&self) -> f64 {
        self.works.iter().sum()
    }

    /// Updates and factors the panels in `values`.
    pub fn factor(
        &self,
        layout: &Layout,
        columns: &Columns,
        regularisers: &[Regulariser],
        values: &mut [f64],
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        let mut rest = &mut values[layout.panels.first().map_or(0, |panel| panel.values)..];
        let mut take = |panel: &Panel| rest.split_off_mut(..panel.value_range().len());
        let mut open: Vec<_> = layout.panels.iter().map(&mut take).collect();
        let finished: Vec<_> = layout.panels.iter().map(|_| OnceLock::new()).collect();
        let in_order = self.tasks.iter().cloned().flatten();
        let mut open: Vec<_> = in_order.filter_map(|k| Some((k, open[k].take()?))).collect();
        let mut unclaimed = &mut open[..];
        let queue = self.tasks.iter().filter_map(|task| unclaimed.split_off_mut(..task.len()));
        let queue = Mutex::new(queue);
        let shared = Shared { schedule: self, layout, columns, regularisers, finished: &finished };
        let stopped = AtomicBool::new(false);
        let claim = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || {
            let (mut offsets, mut unpolled) = (vec![0; layout.size() + 1], 0.0);
            let mut scratch = [Column::default(); WIDEST];
            while let Some(task) = claim() {
                let mut task = Claimed { panels: task, finished: &finished };
                while let Some((k, values)) = task.panels.first_mut() {
                    unpolled += self.works[*k];
                    if unpolled > CHOLESKY_POLL {
                        unpolled = 0.0;
                        stopped.fetch_or(should_stop(), Ordering::Relaxed);
                    }
                    if !stopped.load(Ordering::Relaxed) {
                        dispatch(Step {
                            shared: &shared,
                            panel: *k,
                            values,
                            offsets: &mut offsets,
                            scratch: &mut scratch,
                        });
                    }
                    task.publish_first();
                }
            }
        };
        match rayon::current_num_threads().min(self.tasks.len()) {
            0 | 1 => work(),
            threads => rayon::in_place_scope(|scope| {
                (1..threads).for_each(|_| scope.spawn(|_| work()));
                work();
            }),
        }
        if stopped.into_inner() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

fn tasks(layout: &Layout, works: &[f64]) -> Vec<Range<usize>> {
    let (total, short): (f64, _) = (works.iter().sum(), layout.supernodes.short);
    if total < PARALLEL_FACTOR_WORK {
        return std::iter::once(0..works.len()).collect();
    }
    let (mut below, mut finishes) = (works.to_vec(), works.to_vec());
    for (k, &parent) in layout.supernodes.parents[short..].iter().enumerate() {
        if let Some(parent) = Some(parent as usize - short).filter(|&at| at < works.len()) {
            below[parent] += below[k];
            finishes[parent] = finishes[parent].max(finishes[k] + works[parent]);
        }
    }
    let (mut subtrees, mut top) = (Vec::new(), Vec::new());
    let (mut start, mut work, limit) = (0, 0.0, SUBTREE_TASK * total);
    for k in 0..works.len() {
        let parent = layout.supernodes.parents[short + k] as usize - short;
        if below[k] > limit {
            subtrees.extend((start < k).then_some((work, start..k)));
            top.push(k);
            (start, work) = (k + 1, 0.0);
        } else if below.get(parent).is_none_or(|&above| above > limit) {
            work += below[k];
            if work > limit / 2.0 || k + 1 == works.len() {
                subtrees.push((work, start..k + 1));
                (start, work) = (k + 1, 0.0);
            }
        }
    }
    subtrees.sort_by(|a, b| b.0.total_cmp(&a.0));
    top.sort_by(|&a, &b| finishes[a].total_cmp(&finishes[b]));
    subtrees.into_iter().map(|task| task.1).chain(top.into_iter().map(|k| k..k + 1)).collect()
}

/// A claimed task. However it ends, its panels are published, so that no thread waits for ever.
struct Claimed<'a, 'v> {
    panels: &'a mut [(usize, &'v mut [f64])],
    finished: &'a [OnceLock<&'v [Lane]>],
}

impl Claimed<'_, '_> {
    fn publish_first(&mut self) {
        if let Some((panel, values)) = self.panels.split_off_first_mut() {
            self.finished[*panel].get_or_init(|| std::mem::take(values).as_chunks().0);
        }
    }
}

impl Drop for Claimed<'_, '_> {
    fn drop(&mut self) {
        (0..self.panels.len()).for_each(|_| self.publish_first());
    }
}

struct Shared<'a, 'v> {
    schedule: &'a Schedule,
    layout: &'a Layout,
    columns: &'a Columns,
    regularisers: &'a [Regulariser],
    finished: &'a [OnceLock<&'v [Lane]>],
}

/// Updates and factors one panel.
struct Step<'a, 'v> {
    shared: &'a Shared<'a, 'v>,
    panel: usize,
    values: &'a mut [f64],
    offsets: &'a mut [u32],
    scratch: &'a mut [Column; WIDEST],
}

impl Kernel for Step<'_, '_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Shared { schedule, layout, columns, regularisers, finished } = *self.shared;
        let target = &layout.panels[self.panel];
        let rows = layout.rows_of(target);
        for (index, &row) in rows.iter().enumerate() {
            self.offsets[row as usize] = target.row_offset(index) as u32;
        }
        let first_column = rows[0] as usize;
        let formed = schedule.from_columns.of(self.panel);
        for (index, link) in formed.iter().chain(schedule.from_panels.of(self.panel)).enumerate() {
            let number = link.source as usize;
            let (panel, source, sign) = if index < formed.len() {
                let panel = &columns.panels[number];
                (panel, columns.weighted[panel.value_range()].as_chunks().0, 1.0)
            } else {
                let panel = &layout.panels[number];
                let sign = layout.supernodes.sign(layout.rows[panel.rows] as usize);
                (panel, wait_for(&finished[number]), -sign)
            };
            let (width, rows, offsets) = (panel.width, layout.rows_of(panel), &*self.offsets);
            let inside = link.start as usize..link.end as usize;
            let height = panel.height;
            let update =
                Update { source, width, rows, height, inside, sign, first_column, offsets };
            update.apply(simd, self.scratch, self.values);
        }
        if layout.supernodes.sign(first_column) < 0.0 {
            self.values.iter_mut().for_each(|value| *value = -*value);
        }
        let regularisers = &regularisers[first_column..first_column + target.width];
        tiles::factor(simd, self.values.as_chunks_mut().0, regularisers);
    }
}

#[inline(always)]
fn wait_for<'v>(panel: &OnceLock<&'v [Lane]>) -> &'v [Lane] {
    for _ in 0..SPINS {
        if let Some(values) = panel.get() {
            return values;
        }
        std::hint::spin_loop();
    }
    panel.wait()
}
