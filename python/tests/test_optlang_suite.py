"""optlang's abstract test cases, which each of its solvers inherits."""

import json

import cobra
import pytest
from optlang import glpk_interface
from optlang.tests import abstract_test_cases as theirs

import splitlp.optlang

LENIENT = "It wants an error for coefficients outside a model, but programs rely on having them."
NOT_APPLICABLE = {
    "test_constraint_get_linear_coefficients_raises": LENIENT,
    "test_constraint_set_linear_coefficients_raises": LENIENT,
    "test_objective_get_linear_coefficients_raises": LENIENT,
    "test_objective_set_linear_coefficients_raises": LENIENT,
    "test_optimize_milp": "optlang does not ship its model.",
    "test_clone_model_with_lp": "`to_lp` and `from_lp` are optional, and this solver lacks them.",
}
GROUPS = "Variable", "Constraint", "Objective", "Model", "Configuration"


@pytest.fixture(scope="module")
def model_file(tmp_path_factory):
    """optlang does not ship its tests' model. It is COBRApy's textbook model with SBML's names."""
    network, model = cobra.io.load_model("textbook"), glpk_interface.Model()
    first = [network.reactions.PGK, network.reactions.Biomass_Ecoli_core]
    fluxes = {
        reaction: glpk_interface.Variable(
            f"R_{reaction.id}", lb=reaction.lower_bound, ub=reaction.upper_bound
        )
        for reaction in first + list(network.reactions)
    }
    fluxes[first[1]].name += "_w_GAM"
    model.add(fluxes.values())
    for part in network.metabolites:
        balance = sum(reaction.metabolites[part] * fluxes[reaction] for reaction in part.reactions)
        name = "M_" + part.id.replace("__", "_")
        model.add(glpk_interface.Constraint(balance, lb=0, ub=0, name=name))
    model.objective = glpk_interface.Objective(fluxes[first[1]])
    path = tmp_path_factory.mktemp("optlang") / "model.json"
    path.write_text(json.dumps(model.to_json()))
    return path


def cases():
    """Yield each test that has a body. The abstract ones are left to each solver to write."""
    for title in GROUPS:
        group = getattr(theirs, f"Abstract{title}TestCase")
        for name in sorted(vars(group).keys() - group.__abstractmethods__ - {"test_magic"}):
            if name.startswith("test_"):
                reason = NOT_APPLICABLE.get(name)
                marks = [pytest.mark.xfail(reason=reason, strict=True)] if reason else []
                yield pytest.param(group, name, id=f"{title}.{name}", marks=marks)


@pytest.mark.parametrize(("group", "name"), list(cases()))
def test_optlangs_own(group, name, model_file, monkeypatch):
    monkeypatch.setattr(theirs, "TESTMODELPATH", model_file)
    members = dict.fromkeys(group.__abstractmethods__) | {"interface": splitlp.optlang}
    # The tests of objectives leave even their set-up to the solver, and want a model from it.
    set_up = theirs.AbstractModelTestCase.setUp if "setUp" in members else group.setUp
    case = type("Case", (group,), members)()
    set_up(case)
    getattr(case, name)()
