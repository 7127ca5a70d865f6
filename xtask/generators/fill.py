"""Seeded LPs whose Cholesky factor fills in: fill.py FOLDER/FAMILY-SIZE-SEED.mps..."""

import itertools
import sys
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from lp import INF, Lp, write


def incidence(nodes: int, arcs_a_node: int, random: np.random.Generator) -> sp.csc_matrix:
    """A ring, then arcs between random nodes."""
    extra = (arcs_a_node - 1) * nodes
    tail = np.r_[np.arange(nodes), random.integers(nodes, size=extra)]
    head = (tail + np.r_[np.ones(nodes, int), random.integers(1, nodes, size=extra)]) % nodes
    arc = np.arange(len(tail))
    return sp.csc_matrix(
        (np.r_[np.ones(len(arc)), -np.ones(len(arc))], (np.r_[tail, head], np.r_[arc, arc]))
    )


def network(nodes: int, random: np.random.Generator) -> Lp:
    """Minimum cost flow on a random graph with 8 arcs a node."""
    matrix = incidence(nodes, 8, random)
    arcs = matrix.shape[1]
    capacity = random.integers(1, 1000, arcs)
    supply = matrix @ (np.floor(capacity * random.random(arcs)) * (random.random(arcs) < 0.2))
    return Lp(matrix, random.integers(1, 10000, arcs), supply, supply, upper=capacity)


def commodities(nodes: int, random: np.random.Generator) -> Lp:
    """Eight commodities that share the arcs of a random graph."""
    count, graph = 8, incidence(nodes, 4, random)
    arcs = graph.shape[1]
    flows = random.integers(1, 50, (count, arcs)) * (random.random((count, arcs)) < 0.15)
    supply = np.concatenate([graph @ flow for flow in flows])
    capacity = flows.sum(0) + random.integers(5, 40, arcs)
    matrix = sp.vstack([sp.block_diag([graph] * count), sp.hstack([sp.identity(arcs)] * count)])
    cost = np.tile(random.integers(10, 100, arcs), count) + random.integers(0, 10, count * arcs)
    return Lp(matrix, cost, np.r_[supply, np.full(arcs, -INF)], np.r_[supply, capacity])


def markov(states: int, random: np.random.Generator) -> Lp:
    """Occupancies of a discounted Markov decision process: 4 actions, 3 successors each."""
    pairs = 4 * states
    column = np.repeat(np.arange(pairs), 3)
    chance = random.dirichlet(np.ones(3), pairs).ravel()
    moves = sp.csc_matrix(
        (chance, (random.integers(states, size=3 * pairs), column)), (states, pairs)
    )
    return Lp(
        sp.kron(sp.identity(states), np.ones((1, 4))) - 0.95 * moves, random.random(pairs), 1.0, 1.0
    )


def covering(rows: int, random: np.random.Generator) -> Lp:
    """Set covering with 5 sets a row, of 4 random members each."""
    sets = 5 * rows
    member = np.r_[np.arange(rows), random.integers(rows, size=4 * sets - rows)]
    matrix = sp.csc_matrix(
        (np.ones(4 * sets), (member, np.tile(np.arange(sets), 4))), (rows, sets)
    ).sign()
    return Lp(matrix, random.integers(1, 100, sets), 1.0, INF)


def pagerank(nodes: int, random: np.random.Generator) -> Lp:
    """PageRank of a graph grown by preferential attachment, as a feasibility problem."""
    ends = [0, 1, 1, 2, 2, 0]
    for node, picks in enumerate(random.random((nodes - 3, 3)), 3):
        for other in {ends[int(pick * len(ends))] for pick in picks}:
            ends += node, other
    links = sp.csc_matrix((np.ones(len(ends) // 2), (ends[::2], ends[1::2])), (nodes, nodes))
    links = links + links.T
    walk = links @ sp.diags(1 / np.asarray(links.sum(0)).ravel())
    matrix = sp.vstack([0.85 * walk - sp.identity(nodes), np.ones((1, nodes))])
    return Lp(matrix, 0.0, np.r_[np.full(nodes, -INF), nodes], np.r_[np.full(nodes, -0.15), nodes])


def volume(side: int, random: np.random.Generator) -> Lp:
    """The dual of L1 total variation denoising on a cube of voxels."""
    step, same = sp.diags([-1.0, 1.0], [0, 1], (side - 1, side)), sp.identity(side)
    axes = [(step, same, same), (same, step, same), (same, same, step)]
    gradient = sp.vstack([sp.kron(sp.kron(a, b), c) for a, b, c in axes])
    grid = np.indices((side,) * 3).reshape(3, -1).T / side
    balls = sum(np.linalg.norm(grid - centre, axis=1) < 0.25 for centre in random.random((6, 3)))
    return Lp(
        gradient.T,
        -gradient @ (balls + 0.3 * random.standard_normal(side**3)),
        -1.0,
        1.0,
        -0.6,
        0.6,
    )


def placement(size: int, random: np.random.Generator) -> Lp:
    """Padberg and Rijal's relaxation of a quadratic assignment with 4 flows a facility."""
    pairs = list(itertools.combinations(range(size), 2))
    pairs = [pairs[k] for k in random.choice(len(pairs), 4 * size, replace=False)]
    spots = np.array([divmod(k, int(size**0.5)) for k in range(size)])
    here, there = np.nonzero(~np.eye(size, dtype=bool))
    distance = np.abs(spots[here] - spots[there]).sum(1)
    at = np.arange(len(here))
    ends = sp.csc_matrix((np.ones(2 * len(at)), (np.r_[here, size + there], np.r_[at, at])))
    same, ones = sp.identity(size), np.ones((1, size))
    chosen = sp.kron(sp.identity(size, format="csr")[np.ravel(pairs)], same)
    assigned = sp.vstack([sp.kron(same, ones), sp.kron(ones, same)])
    matrix = sp.bmat([[assigned, None], [-chosen, sp.block_diag([ends] * len(pairs))]])
    cost = np.r_[
        random.integers(0, 20, size * size), np.kron(random.integers(1, 20, len(pairs)), distance)
    ]
    total = np.r_[np.ones(2 * size), np.zeros(chosen.shape[0])]
    return Lp(matrix, cost, total, total)


FAMILIES = {
    f.__name__: f for f in (network, commodities, markov, covering, pagerank, volume, placement)
}

if __name__ == "__main__":
    for out in sys.argv[1:]:
        family, size, seed = Path(out).stem.split("-")
        write(FAMILIES[family](int(size), np.random.default_rng(int(seed))), out)
