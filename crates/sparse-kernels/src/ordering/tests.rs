use super::*;
use crate::TwoWayMatrix;

const NEVER: ShouldStop<'static> = &|| false;

/// The matrix with a column for each list of rows, and the graph of its product.
fn of_columns(rows: usize, columns: &[Vec<usize>]) -> (TwoWayMatrix, Graph) {
    let mut matrix = SparseMatrix::with_capacity(rows, 0, 0).unwrap();
    for column in columns {
        matrix.push_column(column.iter().map(|&row| (row, 1.0))).unwrap();
    }
    let matrix = TwoWayMatrix::new(matrix);
    let graph = Graph::of_normal(&matrix, &[], NEVER).unwrap();
    (matrix, graph)
}

/// The edges of a cube of `side`³ nodes.
fn cube(side: usize) -> (TwoWayMatrix, Graph) {
    let edges = |step: usize| {
        let inner = (0..side.pow(3)).filter(move |node| node / step % side + 1 < side);
        inner.map(move |node| vec![node, node + step])
    };
    of_columns(side.pow(3), &[1, side, side * side].into_iter().flat_map(edges).collect::<Vec<_>>())
}

/// Short columns, of which some also meet one of a few busy rows.
fn with_busy_rows(seed: u64, rows: usize) -> (TwoWayMatrix, Graph) {
    let mut random = fastrand::Rng::with_seed(seed);
    let (busy, count) = (random.usize(1..=8), random.usize(rows / 2..3 * rows));
    let column = |_| {
        let length = random.usize(1..4);
        let mut column = random.choose_multiple(busy..rows, length);
        column.extend(random.bool().then(|| random.usize(..busy)));
        column
    };
    of_columns(rows, &(0..count).map(column).collect::<Vec<_>>())
}

/// The entries of the factor, by eliminating a full matrix of flags.
fn entries_by_definition(graph: &Graph, permutation: &Permutation) -> usize {
    let size = graph.nodes();
    let mut filled = vec![vec![false; size]; size];
    for (column, &node) in filled.iter_mut().zip(permutation.order()) {
        for &other in graph.neighbours(node as usize) {
            column[permutation.positions()[other as usize] as usize] = true;
        }
    }
    let eliminate = |column: usize| {
        let below: Vec<usize> = (column + 1..size).filter(|&row| filled[column][row]).collect();
        below.iter().for_each(|&row| filled[below[0]][row] = true);
        1 + below.len()
    };
    (0..size).map(eliminate).sum()
}

#[test]
fn every_greedy_ordering_is_a_permutation_whose_fill_is_counted_right() {
    for seed in 0..60 {
        let (matrix, graph) = &with_busy_rows(seed, 12 + 6 * seed as usize);
        let (by_rows, skipped) = (matrix.by_rows(), &vec![false; matrix.columns()]);
        let dissected = Dissection { by_rows, skipped, graph, processes: 1, should_stop: NEVER }
            .stages(2)
            .unwrap();
        let stages: Vec<u32> = (0..graph.nodes() as u32).map(|node| node % 7 / 3).collect();
        for (score, stages) in [
            (Score::Degree, &[][..]),
            (Score::Fill, &[]),
            (Score::Fill, &stages),
            (Score::Fill, &dissected),
        ] {
            let permutation = greedy::order(graph, score, stages, usize::MAX, NEVER).unwrap().0;
            assert_eq!(permutation.order().len(), graph.nodes());
            let counted = Elimination::new(graph, &permutation).unwrap().nonzeros();
            assert_eq!(counted, entries_by_definition(graph, &permutation));
        }
    }
}

#[test]
fn a_tree_is_ordered_without_fill() {
    let mut random = fastrand::Rng::with_seed(1);
    let edges: Vec<_> = (1..500).map(|node| vec![random.usize(..node), node]).collect();
    let graph = of_columns(500, &edges).1;
    let elimination = Elimination::new(&graph, &minimum_degree(&graph, NEVER).unwrap()).unwrap();
    assert_eq!(elimination.nonzeros(), 500 + 499);
}

#[test]
fn large_cliques_go_before_the_rows_that_join_them() {
    let block = |k: usize| (0..10).chain(10 + 300 * k..310 + 300 * k).collect();
    let graph = of_columns(610, &[block(0), block(1)]).1;
    let elimination = Elimination::new(&graph, &minimum_degree(&graph, NEVER).unwrap()).unwrap();
    assert_eq!(elimination.nonzeros(), 610 + graph.edges());
}

#[test]
fn the_last_stage_of_a_dissection_is_a_small_separator() {
    let (matrix, graph) = cube(12);
    let (by_rows, skipped) = (matrix.by_rows(), &vec![false; matrix.columns()]);
    let stages = Dissection { by_rows, skipped, graph: &graph, processes: 1, should_stop: NEVER }
        .stages(2)
        .unwrap();
    let last = stages.iter().max().unwrap();
    let mut seen: Vec<bool> = stages.iter().map(|stage| stage == last).collect();
    assert!(seen.iter().filter(|&&seen| seen).count() <= 12 * 12);
    let (mut open, mut reached) = (vec![seen.iter().position(|&seen| !seen).unwrap() as u32], 0);
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut seen[node as usize], true) {
            reached += 1;
            open.extend(graph.neighbours(node as usize));
        }
    }
    assert!((300..1300).contains(&reached), "one side has {reached} of 1728 nodes");
}

#[test]
fn a_costly_factor_is_dissected_alike_on_any_threads() {
    let (matrix, graph) = cube(22);
    let skipped = vec![false; matrix.columns()];
    let with = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let plain = minimum_fill(&graph, &[], usize::MAX, NEVER).unwrap();
        pool.install(|| cheapest(matrix.by_rows(), &skipped, &graph, plain, 1, NEVER)).unwrap()
    };
    let by_degree = Elimination::new(&graph, &minimum_degree(&graph, NEVER).unwrap()).unwrap();
    let found = with(1);
    assert!(found.flops() < 0.5 * by_degree.flops());
    assert_eq!(found.permutation, with(3).permutation);
}

#[test]
fn both_kinds_of_ordering_can_be_stopped() {
    let (matrix, graph) = cube(8);
    assert_eq!(minimum_degree(&graph, &|| true), Err(Error::Interrupted));
    let (by_rows, skipped) = (matrix.by_rows(), &vec![false; matrix.columns()]);
    let stopped =
        Dissection { by_rows, skipped, graph: &graph, processes: 1, should_stop: &|| true }
            .stages(1);
    assert_eq!(stopped, Err(Error::Interrupted));
}

#[test]
fn a_separator_that_was_taken_early_is_put_back() {
    let mut path = SparseMatrix::with_capacity(101, 0, 0).unwrap();
    (0..100).for_each(|node| path.push_column([(node, 1.0), (node + 1, 1.0)]).unwrap());
    let graph = Graph::of_normal(&TwoWayMatrix::new(path), &[], NEVER).unwrap();
    let chain = Elimination::new(&graph, &Permutation::identity(101)).unwrap();
    let stages: Vec<u32> = (0..101).map(|node| u32::from(node == 50)).collect();
    let tree = strictly(&graph, &chain, &stages).unwrap();
    assert_eq!(tree.permutation.order()[100], 50);
    assert_eq!(tree.parents.iter().filter(|&&parent| parent == 100).count(), 2);
}
