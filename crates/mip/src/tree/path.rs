//! The bound changes that lead from the root to a node. Nodes share those of their ancestors.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::domain::{Change, Domain, Infeasible};

/// The changes of a node that has been branched on. What follows from them by propagation is not stored.
pub(crate) struct Path {
    parent: Option<Arc<Path>>,
    changes: Box<[Change]>,
    depth: usize,
    /// The bytes of all paths that are alive.
    total: Arc<AtomicUsize>,
}

impl Path {
    /// From the node up to the root.
    pub fn changes(&self) -> impl Iterator<Item = Change> {
        std::iter::successors(Some(self), |path| path.parent.as_deref())
            .flat_map(|path| path.changes.iter().copied())
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.changes) + 48
    }
}

/// Frees the ancestors in a loop, since recursion could overflow the stack.
impl Drop for Path {
    fn drop(&mut self) {
        self.total.fetch_sub(self.bytes(), Ordering::Relaxed);
        let mut parent = self.parent.take();
        while let Some(mut path) = parent.and_then(Arc::into_inner) {
            parent = path.parent.take();
        }
    }
}

/// The path whose changes the domain has.
#[derive(Default)]
pub(crate) struct ActivePath {
    /// From the root down, each with the domain's mark after its changes.
    steps: Vec<(Arc<Path>, usize)>,
    bytes: Arc<AtomicUsize>,
}

impl ActivePath {
    /// An empty path in the same tree.
    pub fn beside(&self) -> Self {
        Self { steps: Vec::new(), bytes: self.bytes.clone() }
    }

    /// Of the paths of all workers. It depends on timing while another one runs.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    fn mark(&self) -> usize {
        self.steps.last().map_or(0, |step| step.1)
    }

    pub fn ends_at(&self, path: &Arc<Path>) -> bool {
        self.steps.last().is_some_and(|step| Arc::ptr_eq(&step.0, path))
    }

    /// Appends the changes that the domain has had since the end of the path.
    pub fn extend(&mut self, domain: &Domain) -> Arc<Path> {
        let path = Arc::new(Path {
            parent: self.steps.last().map(|step| step.0.clone()),
            changes: domain.decisions_since(self.mark()).collect(),
            depth: self.steps.len(),
            total: self.bytes.clone(),
        });
        self.bytes.fetch_add(path.bytes(), Ordering::Relaxed);
        self.steps.push((path.clone(), domain.mark()));
        path
    }

    /// Takes the domain back to the last ancestor that `target` shares, and down from there.
    pub fn switch_to(&mut self, target: &Arc<Path>, domain: &mut Domain) -> Result<(), Infeasible> {
        let is_active = |path: &Arc<Path>| {
            self.steps.get(path.depth).is_some_and(|step| Arc::ptr_eq(&step.0, path))
        };
        let ancestors = std::iter::successors(Some(target), |path| path.parent.as_ref());
        let missing: Vec<_> = ancestors.take_while(|path| !is_active(path)).collect();
        self.steps.truncate(target.depth + 1 - missing.len());
        domain.backtrack(self.mark());
        for path in missing.into_iter().rev() {
            domain.tighten(path.changes.iter().copied())?;
            self.steps.push((path.clone(), domain.mark()));
        }
        Ok(())
    }

    /// Follows a domain that has gone back to the root.
    pub fn clear(&mut self) {
        self.steps.clear();
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;
    use crate::domain::Side;

    #[test]
    fn a_switch_gives_the_bounds_of_its_target_and_a_long_path_is_freed() {
        let mut model = Model::new(Sense::Minimize);
        let terms = ["a", "b"].map(|name| (model.integer(name, 0.0, 0.0..=1e6), 1.0));
        model.constraint("sum", terms, ..=1e6);
        let (mut domain, mut active) =
            (Domain::new(&model.build().unwrap()).unwrap(), ActivePath::default());
        let root = active.extend(&domain);
        let mut below = |path: &Arc<Path>, change: Change| {
            active.switch_to(path, &mut domain).unwrap();
            domain.tighten([change]).unwrap();
            (active.extend(&domain), domain.bounds().to_vec())
        };
        let (left, _) = below(&root, Change::new(0, Side::Lower, 4e5));
        let mut deep = root.clone();
        for value in 1..200_000 {
            deep = below(&deep, Change::new(1, Side::Lower, value.into())).0;
        }
        assert_eq!(
            below(&left, Change::new(1, Side::Lower, 1.0)).1,
            [[4e5, 1e6 - 1.0], [1.0, 6e5]]
        );
        drop(deep);
        assert!(active.bytes() < 1000);
    }
}
