"""optlang and COBRApy, beside GLPK."""

import pickle

import cobra
import pytest
from cobra.flux_analysis import flux_variability_analysis, pfba, single_gene_deletion
from numpy.testing import assert_allclose
from optlang import glpk_interface

import splitlp


def furniture(interface, direction="max"):
    desks, shelves = interface.Variable("desks", lb=0), interface.Variable("shelves", lb=1, ub=8)
    model = interface.Model()
    model.add(interface.Constraint(2 * desks + shelves + 2, lb=7, ub=22, name="wood"))
    model.objective = interface.Objective(30 * desks + 20 * shelves + 5, direction=direction)
    return model


@pytest.mark.parametrize("direction", ["min", "max"])
def test_values_and_duals_follow_edits_as_in_glpk(direction):
    def history(interface):
        model, numbers = furniture(interface, direction), []
        wood, desks, shelves = (
            model.constraints.wood,
            model.variables.desks,
            model.variables.shelves,
        )
        for edit in [
            lambda: None,
            lambda: setattr(wood, "ub", 30),
            lambda: shelves.set_bounds(2, 3),
            lambda: wood.set_linear_coefficients({desks: 4}),
            lambda: model.add(interface.Constraint(desks - shelves, ub=1, name="mix")),
            lambda: model.objective.set_linear_coefficients({shelves: 1}),
            lambda: model.remove("mix"),
            lambda: model.remove(shelves),
        ]:
            edit()
            assert model.optimize() == "optimal"
            for values in model.primal_values, model.reduced_costs, model.shadow_prices:
                numbers += [value for _, value in sorted(values.items())]
            numbers += [wood.primal, model.objective.value]
        return numbers

    assert_allclose(history(splitlp.optlang), history(glpk_interface), atol=1e-9)


def test_other_endings():
    model = furniture(splitlp.optlang)
    model.configuration.timeout, model.configuration.presolve = 0, False
    assert model.optimize() == "time_limit"
    model.configuration.timeout, model.constraints.wood.ub = None, None
    assert model.optimize() == "unbounded"
    model.variables.desks.ub, model.constraints.wood.lb = 1, 50
    assert model.optimize() == "infeasible"
    model.objective = splitlp.optlang.Objective(model.variables.desks**2)
    with pytest.raises(ValueError, match="quadratic"):
        model.optimize()
    model.variables.desks.type = "integer"
    with pytest.raises(ValueError, match="integer"):
        model.optimize()


def test_cobra_analyses_are_as_in_glpk():
    theirs = cobra.io.load_model("textbook")
    ours = theirs.copy()
    ours.solver = splitlp.optlang
    for analysis in [
        lambda model: flux_variability_analysis(model, processes=2),
        lambda model: flux_variability_analysis(model, fraction_of_optimum=0.9, processes=1),
        lambda model: pfba(model).objective_value,
        lambda model: sorted(single_gene_deletion(model, processes=1).growth.fillna(-1)),
        lambda model: pickle.loads(pickle.dumps(model.copy())).optimize().fluxes,
    ]:
        assert_allclose(analysis(ours), analysis(theirs), atol=1e-5)
    assert ours.copy().problem is splitlp.optlang
