"""COBRApy, beside GLPK."""

import math
import pickle

import cobra
import pytest
from cobra.flux_analysis import flux_variability_analysis, moma, pfba, single_gene_deletion
from cobra.flux_analysis.loopless import add_loopless
from cobra.medium import minimal_medium
from numpy.testing import assert_allclose

import splitlp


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


def test_a_loopless_optimum_and_a_minimal_medium_are_as_in_glpk():
    theirs = cobra.io.load_model("textbook")
    ours = theirs.copy()
    ours.solver = splitlp.optlang
    media = [minimal_medium(model, 0.5, minimize_components=True) for model in (ours, theirs)]
    assert len(media[0]) == len(media[1])
    for model in ours, theirs:
        add_loopless(model)
    assert ours.optimize().objective_value == pytest.approx(theirs.slim_optimize(), rel=1e-6)


def test_moma_is_as_in_highs_and_osqp():
    """optlang's `hybrid` is the only open solver that COBRApy knows for it."""
    model = cobra.io.load_model("textbook")
    reference, found = pfba(model), []
    model.reactions.PFK.knock_out()
    for solver in splitlp.optlang, "hybrid":
        model.solver = solver
        found.append(moma(model, reference, linear=False))
        assert (model.problem is splitlp.optlang) == (solver is splitlp.optlang)
    ours, theirs = found
    assert ours.objective_value == pytest.approx(theirs.objective_value, rel=1e-5)
    assert_allclose(ours.fluxes, theirs.fluxes, atol=1e-3)


def pathway():
    """Return a model that takes up at most 10 units of sugar and grows on them."""
    model, sugar = cobra.Model("pathway"), cobra.Metabolite("sugar")
    uptake, growth = cobra.Reaction("uptake", upper_bound=10), cobra.Reaction("growth")
    uptake.add_metabolites({sugar: 1})
    growth.add_metabolites({sugar: -1})
    model.add_reactions([uptake, growth])
    model.objective = "growth"
    return model


def test_settings_in_copies():
    """A copy of a model keeps the solver's time limit and tolerance."""
    model = pathway()
    model.solver = splitlp.optlang
    model.tolerance = 1e-9
    model.solver.configuration.timeout = 30
    settings = model.copy().solver.configuration
    assert (settings.timeout, settings.tolerances.feasibility) == (30, 1e-9)


def test_tolerance_from_other_solver():
    """A tolerance that was set before the solver was chosen holds for the new solver."""
    model = pathway()
    model.solver = "glpk"
    model.tolerance = 1e-9
    model.solver = splitlp.optlang
    assert model.solver.configuration.tolerances.feasibility == 1e-9


@pytest.mark.filterwarnings("ignore:Solver status")
def test_a_solve_without_a_point_gives_a_solution_of_nans():
    model = pathway()
    model.solver = splitlp.optlang
    model.solver.configuration.timeout, model.solver.configuration.presolve = 0, False
    assert model.optimize().status == "time_limit"
    model.solver.configuration.timeout, model.reactions.growth.lower_bound = None, 20
    solution = model.optimize()
    assert solution.status == "infeasible" and solution.fluxes.isna().all()
    assert math.isnan(model.reactions.growth.flux)
