"""Textbook models of learning, fitting, transport and control, on public digits and pictures."""

import gzip
import io

import numpy as np
import scipy.fft
import scipy.sparse as sp
from lp import INF, Lp
from numpy.typing import NDArray
from PIL import Image
from published import from_wheel

Array = NDArray[np.float64]


def picture(name: str, side: int) -> Array:
    """One of scikit-image's, in shades from 0 to 1. Each pixel is the mean of a block."""
    file = io.BytesIO(from_wheel("scikit-image==0.26.0", f"skimage/data/{name}.png"))
    shades = np.asarray(Image.open(file), float) / 255
    block = min(shades.shape) // side
    blocks = shades[: side * block, : side * block].reshape(side, block, side, block)
    return np.asarray(blocks.mean((1, 3)))


def least_deviation(basis: NDArray[np.floating], values: Array) -> Lp:
    """Minimises t with |basis·x − values| ≤ t."""
    rows, columns = basis.shape
    ones, free = np.ones((rows, 1)), np.full(rows, INF)
    matrix, cost = np.block([[basis, ones], [basis, -ones]]), np.r_[np.zeros(columns), 1]
    return Lp(sp.csc_matrix(matrix), cost, np.r_[values, -free], np.r_[free, values], -INF)


def chebyshev_fit(side: int, degree: int) -> Lp:
    """The polynomial that is nearest to a picture of the moon, in the maximum norm."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, side)] * 2)
    basis = np.polynomial.chebyshev.chebvander2d(x.ravel(), y.ravel(), [degree, degree])
    is_low = np.add.outer(np.arange(degree + 1), np.arange(degree + 1)).ravel() <= degree
    return least_deviation(basis[:, is_low], picture("moon", side).ravel())


def boosting(count: int) -> Lp:
    """The mix of weak learners with the widest margin between odd and even digits.

    Each learner compares a digit's distances from two others, of which one is odd.
    """
    table = gzip.decompress(
        from_wheel("scikit-learn==1.9.1", "sklearn/datasets/data/digits.csv.gz")
    )
    digits = np.loadtxt(table.decode().splitlines(), delimiter=",")
    pixels, labels = digits[:, :-1] / 16, 2 * (digits[:, -1] % 2) - 1
    odd, even = (pixels[count:][labels[count:] == label][:count] for label in (1, -1))
    scores = pixels[:count] @ (odd - even).T - ((odd**2).sum(1) - (even**2).sum(1)) / 2
    margins = labels[:count, None] * np.tanh(scores)
    matrix = np.block([[margins, -np.ones((count, 1))], [np.ones(count), 0]])
    zeros = np.zeros(count)
    rows = np.r_[zeros, 1], np.r_[zeros + INF, 1]
    return Lp(sp.csc_matrix(matrix), np.r_[zeros, -1], *rows, np.r_[zeros, -INF])


def basis_pursuit(side: int, share: float) -> Lp:
    """The cosine coefficients of least 1-norm that give a random share of a picture's pixels."""
    waves = scipy.fft.idct(np.identity(side), axis=0, norm="ortho")
    seen = np.random.default_rng(1).permutation(side**2)[: int(share * side**2)]
    basis, values = np.kron(waves, waves)[seen], picture("camera", side).ravel()[seen]
    return Lp(sp.csc_matrix(np.c_[basis, -basis]), 1.0, values, values)


def transport(side: int) -> Lp:
    """Moves the light of one picture onto another, at the squared distance."""
    source, target = (picture(name, side).ravel() for name in ("camera", "coins"))
    spots = np.indices((side, side)).reshape(2, -1).T
    distances = ((spots[:, None] - spots) ** 2).sum(2)
    same, ones = sp.identity(side**2), np.ones((1, side**2))
    masses = np.r_[source / source.mean(), target / target.mean()]
    return Lp(
        sp.vstack([sp.kron(same, ones), sp.kron(ones, same)]), distances.ravel(), masses, masses
    )


def heat_control(size: int) -> Lp:
    """Heats one end of a rod so that its last temperatures follow a parabola, in the 1-norm.

    The rod has `size` cells, and Crank and Nicolson's scheme takes as many steps. The columns are
    the temperatures, the heating, and the last temperatures' misses above and below.
    """
    same, first = sp.identity(size), sp.identity(size, format="csc")[:, 0]
    flux = sp.diags([-1.0, 1.0], [0, 1], (size - 1, size))
    # The far end is insulated, and the near one exchanges heat with the heater.
    exchange = size**2 * flux.T @ flux + size * first @ first.T
    half, earlier = exchange / (2 * size), sp.eye(size, k=-1)
    steps = sp.kron(same, same + half) - sp.kron(earlier, same - half)
    last = sp.eye(size, size**2, k=size**2 - size)
    matrix = sp.bmat([[steps, -sp.kron(same, first), None, None], [last, None, -same, same]])
    wanted = np.r_[np.zeros(size**2), 0.5 - 0.5 * np.linspace(0, 1, size) ** 2]
    counts = [size**2, size, 2 * size]
    cost, lower, upper = (
        np.repeat(each, counts) for each in ([0, 0, 1 / size], [0, -1, 0], [0.675, 1, INF])
    )
    return Lp(matrix, cost, wanted, wanted, lower, upper)
