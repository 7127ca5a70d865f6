use crate::matrix::fit;
use crate::tuning::BITMAP_WORDS;
use crate::{Error, Permutation, ShouldStop, SparseMatrix, TwoWayMatrix};

/// The adjacency graph of a symmetric matrix: its pattern without the diagonal.
#[derive(Clone, Debug)]
pub struct Graph {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Graph {
    /// The pattern of M + Mᵀ, so `matrix` may hold one triangle or both.
    ///
    /// # Errors
    /// If the matrix is not square, or the pattern needs more than 31 bits.
    pub(crate) fn of_symmetric(matrix: &SparseMatrix) -> Result<Self, Error> {
        let size = matrix.rows();
        Error::expect_size("a row of a square matrix", matrix.columns(), size)?;
        let transpose = matrix.transpose();
        let mut graph = Self::with_capacity(size, 2 * matrix.nonzeros());
        let mut union = Union::new(size);
        for node in 0..size {
            let lists = [matrix.column(node).0, transpose.column(node).0];
            graph.push_node(union.of(node, lists.into_iter()))?;
        }
        Ok(graph)
    }

    /// The pattern of AAᵀ without the columns `left_out` of A.
    ///
    /// # Errors
    /// If a column does not exist, the pattern needs more than 31 bits, or on interruption.
    pub fn of_normal(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, Error> {
        let mut graph = Self::with_capacity(matrix.rows(), 2 * matrix.by_rows().nonzeros());
        visit_normal(matrix, left_out, should_stop, |list| graph.push_node(list).map(|()| true))?;
        Ok(graph)
    }

    /// As [`of_normal`](Self::of_normal), but `None` as soon as it has more than `max_edges`.
    pub(crate) fn of_normal_within(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        max_edges: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<Option<Self>, Error> {
        let skipped = flags(matrix.columns(), left_out)?;
        let kept = (0..matrix.columns()).filter(|&column| !skipped[column]);
        let longest = kept.map(|j| matrix.by_columns().column(j).0.len()).max().unwrap_or(0);
        if longest.saturating_mul(longest.saturating_sub(1)) / 2 > max_edges {
            return Ok(None);
        }
        let mut graph = Self::with_capacity(matrix.rows(), 2 * matrix.by_rows().nonzeros());
        visit_normal(matrix, left_out, should_stop, |list| {
            graph.push_node(list).map(|()| graph.edges() <= max_edges)
        })?;
        Ok((graph.edges() <= max_edges).then_some(graph))
    }

    /// The [`edges`](Self::edges) of [`of_normal`](Self::of_normal), found without storing them.
    ///
    /// # Errors
    /// If a column does not exist, or on interruption.
    pub fn count_normal_edges(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        should_stop: ShouldStop<'_>,
    ) -> Result<usize, Error> {
        let mut ends = 0;
        visit_normal(matrix, left_out, should_stop, |list| {
            ends += list.len();
            Ok(true)
        })?;
        Ok(ends / 2)
    }

    pub(crate) fn with_capacity(nodes: usize, edge_ends: usize) -> Self {
        let mut starts = Vec::with_capacity(nodes + 1);
        starts.push(0);
        Self { starts, neighbours: Vec::with_capacity(edge_ends) }
    }

    pub(crate) fn push_node(&mut self, neighbours: &[u32]) -> Result<(), Error> {
        let end = fit("the symmetric pattern", self.neighbours.len() + neighbours.len())?;
        self.neighbours.extend_from_slice(neighbours);
        self.starts.push(end);
        Ok(())
    }

    /// Checks that the graph and `permutation` are those of a matrix with `expected` rows.
    pub(crate) fn check_sizes(
        &self,
        expected: usize,
        permutation: &Permutation,
    ) -> Result<(), Error> {
        Error::expect_size("the graph", self.nodes(), expected)?;
        Error::expect_size("the permutation", permutation.order().len(), expected)
    }

    /// The number of rows.
    #[inline]
    pub(crate) fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of entries below the diagonal.
    #[inline]
    pub fn edges(&self) -> usize {
        self.neighbours.len() / 2
    }

    #[inline]
    pub(crate) fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// Where each node's neighbours start, and all the neighbours.
    pub(crate) fn parts(&self) -> (&[u32], &[u32]) {
        (&self.starts, &self.neighbours)
    }
}

/// One flag a column, set for those listed.
pub(crate) fn flags(columns: usize, listed: &[usize]) -> Result<Vec<bool>, Error> {
    let mut flags = vec![false; columns];
    for &index in listed {
        *flags.get_mut(index).ok_or(Error::Index { index, size: columns })? = true;
    }
    Ok(flags)
}

/// Gives `visit` the neighbours of each row in the graph of AAᵀ, until it returns `false`.
fn visit_normal(
    matrix: &TwoWayMatrix,
    left_out: &[usize],
    should_stop: ShouldStop<'_>,
    mut visit: impl FnMut(&[u32]) -> Result<bool, Error>,
) -> Result<(), Error> {
    let skipped = flags(matrix.columns(), left_out)?;
    let kept = (0..matrix.columns()).filter(|&column| !skipped[column]);
    let kept = kept.map(|column| matrix.by_columns().column(column).0);
    let products: usize = kept.clone().map(|rows| rows.len().pow(2)).sum();
    let words = matrix.rows() * matrix.rows().div_ceil(64);
    if (1..=BITMAP_WORDS.min(products / 4)).contains(&words) {
        return visit_bits(matrix.rows(), kept, should_stop, visit);
    }
    let mut union = Union::new(matrix.rows());
    for row in 0..matrix.rows() {
        if row % 64 == 63 && should_stop() {
            return Err(Error::Interrupted);
        }
        let columns = matrix.by_rows().column(row).0.iter().map(|&column| column as usize);
        let kept = columns.filter(|&column| !skipped[column]);
        if !visit(union.of(row, kept.map(|column| matrix.by_columns().column(column).0)))? {
            break;
        }
    }
    Ok(())
}

/// As [`visit_normal`], through a bitmap of AAᵀ, in which one operation sets up to 64 entries.
fn visit_bits<'a>(
    size: usize,
    columns: impl Iterator<Item = &'a [u32]>,
    should_stop: ShouldStop<'_>,
    mut visit: impl FnMut(&[u32]) -> Result<bool, Error>,
) -> Result<(), Error> {
    let width = size.div_ceil(64);
    let (mut bits, mut masks) = (vec![0u64; size * width], vec![(0, 0); size + 1]);
    for (index, rows) in columns.enumerate() {
        if index % 1024 == 1023 && should_stop() {
            return Err(Error::Interrupted);
        }
        let (mut count, mut last) = (0, (usize::MAX, 0));
        for &row in rows {
            let is_new = row as usize / 64 != last.0;
            count += usize::from(is_new);
            last = (row as usize / 64, (last.1 * u64::from(!is_new)) | 1 << (row % 64));
            masks[count - 1] = last;
        }
        for &(word, mask) in &masks[..count] {
            rows.iter().for_each(|&row| bits[row as usize * width + word] |= mask);
        }
    }
    let mut list = Vec::with_capacity(size);
    for (row, words) in bits.chunks_exact_mut(width).enumerate() {
        words[row / 64] &= !(1 << (row % 64));
        list.clear();
        for (first, &(mut word)) in (0..).step_by(64).zip(&*words) {
            while word != 0 {
                list.push(first + word.trailing_zeros());
                word &= word - 1;
            }
        }
        if !visit(&list)? {
            break;
        }
    }
    Ok(())
}

/// Forms unions of lists of nodes. Each owner may ask only once, so no marks need clearing.
struct Union {
    last_owner: Vec<u32>,
    members: Vec<u32>,
}

impl Union {
    fn new(nodes: usize) -> Self {
        Self { last_owner: vec![u32::MAX; nodes], members: vec![0; nodes] }
    }

    /// The nodes other than `owner` that occur in `lists`.
    fn of<'a>(&mut self, owner: usize, lists: impl Iterator<Item = &'a [u32]>) -> &[u32] {
        let (last_owner, members) = (&mut self.last_owner[..], &mut self.members[..]);
        last_owner[owner] = owner as u32;
        let mut count = 0;
        for list in lists {
            for &node in list {
                members[count] = node;
                count += usize::from(last_owner[node as usize] != owner as u32);
                last_owner[node as usize] = owner as u32;
            }
            if count + 1 == members.len() {
                break;
            }
        }
        &members[..count]
    }
}
