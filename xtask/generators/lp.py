"""A linear program in arrays, and its MPS file."""

from dataclasses import dataclass

import highspy
import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

INF = np.inf


@dataclass
class Lp:
    """Minimise cost·x with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper."""

    matrix: sp.spmatrix
    cost: ArrayLike
    row_lower: ArrayLike
    row_upper: ArrayLike
    lower: ArrayLike = 0.0
    upper: ArrayLike = INF


def write(lp: Lp, path: str) -> None:
    matrix = sp.csc_matrix(lp.matrix)
    matrix.eliminate_zeros()
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = rows, columns = matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = (
        np.zeros(columns) + v for v in (lp.cost, lp.lower, lp.upper)
    )
    model.row_lower_, model.row_upper_ = (np.zeros(rows) + v for v in (lp.row_lower, lp.row_upper))
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(model)
    highs.writeModel(path)
