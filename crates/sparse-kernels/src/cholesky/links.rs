//! Which panels update which.

use super::layout::{Layout, Panel};
use crate::tuning::SCATTER;

/// The rows `start..end` of a source are columns of the target.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

/// For each panel of the factor, the sources that update it.
#[derive(Clone, Debug)]
pub(super) struct Links {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Links {
    /// `sources` gives each source's number, its panel and the index of the first row to link.
    pub fn new<'a>(
        layout: &Layout,
        sources: impl Iterator<Item = (usize, &'a Panel, usize)>,
    ) -> Self {
        let (mut found, mut starts) = (Vec::new(), vec![0; layout.panels.len() + 1]);
        for (source, panel, mut start) in sources {
            let rows = &layout.rows_of(panel)[..panel.height];
            while start < rows.len() {
                let target = layout.panel_of(rows[start]);
                let columns = &layout.panels[target];
                let limit = layout.rows[columns.rows] + columns.width as u32;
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

    pub fn of(&self, target: usize) -> &[Link] {
        &self.links[self.starts[target]..self.starts[target + 1]]
    }

    /// The multiplications of a panel's updates, with scattering converted by [`SCATTER`].
    pub fn work(&self, target: usize, sources: &[Panel]) -> f64 {
        let work = |link: &Link| {
            let source = &sources[link.source as usize];
            let rows = source.height as f64 - f64::from(link.start + link.end) / 2.0;
            (rows + 8.0) * f64::from(link.end - link.start) * (source.width as f64 + SCATTER)
        };
        self.of(target).iter().map(work).sum()
    }
}
