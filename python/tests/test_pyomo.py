"""Pyomo, beside HiGHS."""

import copy
import io

import pyomo.environ as pyo
import pyomo.kernel as kernel
import pytest
from pyomo import dae, gdp, mpec, network
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.factory import SolverFactory
from pytest import approx
from random_edits import check_seeds

import splitlp.pyomo  # noqa: F401


def furniture(sense=pyo.maximize):
    model = pyo.ConcreteModel()
    model.desks, model.shelves = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(1, 8))
    model.waste = pyo.Var(initialize=2)
    model.waste.fix()
    model.profit = pyo.Objective(expr=30 * model.desks + 20 * model.shelves + 5, sense=sense)
    model.wood = pyo.Constraint(expr=(7, 2 * model.desks + model.shelves + model.waste, 22))
    model.dual, model.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return model


def solve(model, solver="splitlp", **keywords):
    return str(pyo.SolverFactory(solver).solve(model, **keywords).solver.termination_condition)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_values_and_duals_are_as_in_highs(sense):
    def numbers(solver):
        model = furniture(sense)
        assert solve(model, solver) == "optimal"
        return [model.profit(), model.desks(), model.dual[model.wood], model.rc[model.shelves]]

    assert numbers("splitlp") == pytest.approx(numbers("highs"))


def test_other_endings(capsys):
    model = furniture()
    assert solve(model, timelimit=0, options={"presolve": False}) == "maxTimeLimit"
    model.wood.deactivate()
    assert solve(model, tee=True) == "unbounded" and "unbounded" in capsys.readouterr().out
    model.most = pyo.Constraint(expr=model.desks + model.shelves <= 0)
    assert solve(model) == "infeasible"
    model.desks.domain = pyo.RangeSet(0, 8, 2)
    with pytest.raises(Exception, match="desks, whose domain has holes"):
        solve(model)
    model = furniture()
    model.square = pyo.Constraint(expr=model.desks**2 <= 4)
    with pytest.raises(Exception, match="quadratic"):
        solve(model)


def test_a_quadratic_objective_follows_its_parameters_and_fixed_variables():
    model, solver = pyo.ConcreteModel(), pyo.SolverFactory("splitlp")
    model.x, model.y, model.p = pyo.Var(), pyo.Var(), pyo.Param(initialize=1, mutable=True)
    model.total = pyo.Constraint(expr=model.x + model.y == 4)
    model.goal = pyo.Objective(expr=model.p * (model.x - model.y) ** 2 + 2 * model.y**2 + 3)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    for model.p.value, y, dual in (1, 4 / 3, 8 / 3), (0.5, 1, 2), (0, 0, 0):
        solver.solve(model)
        assert (model.y.value, model.dual[model.total]) == approx((y, dual), abs=1e-7)
    model.y.fix(3)
    solver.solve(model)
    assert pyo.value(model.goal) == approx(21)
    model.goal.expr = model.x**3
    with pytest.raises(util.IncompatibleModelError, match="not quadratic"):
        solver.solve(model)


def test_zero_coefficient():
    """A variable whose mutable price is 0 gets a value, so the objective can be evaluated."""
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(1, 5))
    model.price = pyo.Param(initialize=0, mutable=True)
    model.goal = pyo.Objective(expr=3 * model.x + model.price * model.y, sense=pyo.maximize)
    pyo.SolverFactory("splitlp").solve(model)
    assert pyo.value(model.goal) == approx(12)


def test_stale_flags():
    """After a solve, a variable that took no part in it is stale."""
    model = pyo.ConcreteModel()
    model.x, model.spare = pyo.Var(bounds=(1, 2)), pyo.Var()
    model.spare.value = 7
    model.goal = pyo.Objective(expr=model.x)
    pyo.SolverFactory("splitlp").solve(model)
    assert (model.x.stale, model.spare.stale) == (False, True)


def test_no_objective():
    """A model without an objective has no objective value."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var()
    model.need = pyo.Constraint(expr=model.x == 2)
    assert SolverFactory("splitlp").solve(model).incumbent_objective is None


def test_the_keywords_of_older_solvers(tmp_path):
    model = furniture()
    solver = pyo.SolverFactory("splitlp", solver_io="lp")
    solver.solve(model, solver_io="nl", suffixes=["dual"], warmstart=True, logfile=tmp_path / "log")
    assert model.dual[model.wood] == 15 and "optimal" in (tmp_path / "log").read_text()
    assert solver.is_persistent() and solver.solve(model).problem.upper_bound == 345


def test_the_log_is_kept_and_shown():
    shown = io.StringIO()
    log = SolverFactory("splitlp").solve(furniture(), tee=shown).solver_log
    assert log == shown.getvalue() and "optimal" in log
    assert "optimal" in SolverFactory("splitlp").solve(furniture()).solver_log


def test_missing_duals_raise_both_of_pyomos_errors():
    model = furniture()
    model.wood.deactivate()
    results = SolverFactory("splitlp").solve(model, raise_exception_on_nonoptimal_result=False)
    for error in util.NoDualsError, util.NoSolutionError:
        with pytest.raises(error):
            results.solution_loader.get_duals()


@pytest.mark.parametrize("size", [1e6, 1e8, 1e10, 1e12])
@pytest.mark.parametrize("kind", ["variables", "parameters"])
@pytest.mark.parametrize("miss", [0, 1e-3])
def test_large_fixed_amounts_balance_to_their_rounding(size, kind, miss):
    amounts = dict(enumerate([size + 0.1, 2 * size + 0.2, (3 * size + 0.3) * (1 + miss)]))
    for balance in [
        lambda x, a: a[0] + a[1] == amounts[2],
        lambda x, a: a[0] + a[1] - a[2] == 0,
        lambda x, a: a[0] + a[1] + x == a[2] + 2,
    ]:
        model = pyo.ConcreteModel()
        model.x = pyo.Var(bounds=(2, 2))
        if kind == "parameters":
            model.amounts = pyo.Param(amounts, initialize=amounts, mutable=True)
        else:
            model.amounts = pyo.Var(amounts, initialize=amounts)
            model.amounts.fix()
        model.balance = pyo.Constraint(expr=balance(model.x, model.amounts))
        model.goal = pyo.Objective(expr=model.x)
        assert solve(model) == ("infeasible" if miss else "optimal")


def add_arc(model):
    model.outlet = network.Port(initialize={"flow": model.desks})
    model.inlet = network.Port(initialize={"flow": model.shelves})
    model.extra = network.Arc(source=model.outlet, destination=model.inlet)


def add_logic(model):
    model.flag = pyo.BooleanVar()
    model.extra = pyo.LogicalConstraint(expr=~model.flag)


def add_derivative(model):
    model.time = dae.ContinuousSet(bounds=(0, 1))
    model.stock = pyo.Var(model.time)
    model.extra = dae.DerivativeVar(model.stock)


def add_disjunction(model):
    model.extra = gdp.Disjunction(expr=[[model.desks <= 1], [model.shelves <= 1]])


def add_complementarity(model):
    model.extra = mpec.Complementarity(expr=mpec.complements(model.desks >= 0, model.shelves >= 1))


def add_set(model):
    model.pair = pyo.Var([1, 2], bounds=(0, 1))
    model.extra = pyo.SOSConstraint(var=model.pair, sos=1)


@pytest.mark.parametrize(
    "add", [add_arc, add_logic, add_derivative, add_disjunction, add_complementarity, add_set]
)
def test_a_component_that_is_not_understood_is_refused_by_name(add):
    model, solver = furniture(), pyo.SolverFactory("splitlp")
    solver.solve(model)
    add(model)
    for each in solver, pyo.SolverFactory("splitlp"):
        with pytest.raises(util.IncompatibleModelError, match="extra"):
            each.solve(model)


def test_transformed_components_are_solved():
    model = furniture()
    add_arc(model)
    pyo.TransformationFactory("network.expand_arcs").apply_to(model)
    model.del_component("extra")
    add_derivative(model)
    pyo.TransformationFactory("dae.finite_difference").apply_to(model, nfe=2)
    assert solve(model) == "optimal" and model.desks() == approx(20 / 3)


def test_a_variable_in_a_term_that_vanishes_gets_a_value():
    model = furniture()
    model.off = pyo.Param(initialize=0, mutable=True)
    model.count, model.spare = pyo.Var(domain=pyo.Integers, bounds=(1.5, 4)), pyo.Var(bounds=(1, 2))
    model.profit.expr += model.off * model.count + model.off * model.spare**2
    solver = pyo.SolverFactory("splitlp")
    solver.solve(model)
    assert model.profit() == 345 and model.count() in (2, 3, 4)
    model.off = 1
    with pytest.raises(util.IncompatibleModelError):
        solver.solve(model)
    model.off = 0
    assert solver.solve(model).problem.upper_bound == 345


def test_a_solver_that_is_copied_with_its_model_follows_the_copy():
    model, solver = furniture(), SolverFactory("splitlp")
    solver.solve(model)
    model, solver = copy.deepcopy((model, solver))
    model.fewer = pyo.Constraint(expr=model.desks <= 5)
    assert solver.solve(model).incumbent_objective == 315


def test_a_kernel_model():
    model, solver = kernel.block(), SolverFactory("splitlp")
    model.x, model.most = kernel.variable(lb=0), kernel.parameter(4)
    model.room = kernel.constraint(2 * model.x <= model.most)
    model.goal = kernel.objective(model.x, sense=kernel.maximize)
    assert solver.solve(model, load_solutions=False).incumbent_objective == 2
    model.most.value = 6
    assert solver.solve(model, load_solutions=False).incumbent_objective == 3


class Editor:
    """Costs, sides and first coefficients are mutable, and other changes rewrite expressions."""

    def __init__(self):
        self.model, self.solver = pyo.ConcreteModel(), SolverFactory("splitlp")
        self.model.total = pyo.Expression(expr=0)
        self.model.goal = pyo.Objective(expr=self.model.total)
        self.has_basis = False

    def parameter(self, name, value):
        self.model.add_component(name, pyo.Param(initialize=value, mutable=True))
        return self.model.component(name)

    def add_variable(self, name, cost, bounds):
        self.model.add_component(name, variable := pyo.Var())
        self.model.total.expr += self.parameter(f"cost_{name}", cost) * variable
        self.set_bounds(name, bounds)

    def add_row(self, name, terms, side):
        products = (
            self.parameter(f"{name}_{x}", a) * self.model.component(x) for x, a in terms.items()
        )
        row = sum(products) <= self.parameter(f"side_{name}", side)
        self.model.add_component(name, pyo.Constraint(expr=row))

    def remove_row(self, name):
        if name[-1] in "02468":
            self.model.component(name).deactivate()
        else:
            self.model.del_component(name)

    def set_bounds(self, name, bounds):
        variable = self.model.component(name)
        if bounds[0] == bounds[1]:
            variable.fix(bounds[0], skip_validation=True)
        else:
            variable.fixed, variable.bounds = False, bounds

    def set_cost(self, name, cost):
        self.model.component(f"cost_{name}").value = cost

    def set_coefficient(self, row, variable, value):
        if (parameter := self.model.component(f"{row}_{variable}")) is not None:
            parameter.value = value
        else:
            term = self.parameter(f"{row}_{variable}", value) * self.model.component(variable)
            constraint = self.model.component(row)
            constraint.set_value(constraint.body + term <= constraint.upper)

    def set_side(self, row, side):
        self.model.component(f"side_{row}").value = side

    def set_maximize(self, maximize):
        self.model.goal.sense = pyo.maximize if maximize else pyo.minimize

    def solve(self):
        results = self.solver.solve(self.model, raise_exception_on_nonoptimal_result=False)
        assert results.extra_info.iterations == 0 or not self.has_basis
        if results.termination_condition.name == "provenInfeasible":
            return "infeasible", None, None
        self.has_basis = True
        duals = {row.name: dual for row, dual in results.solution_loader.get_duals().items()}
        return "optimal", self.model.goal(), duals


def test_random_edits_are_solved_from_the_last_basis_as_by_highs():
    check_seeds(Editor, 20)


def test_integer_variables_with_a_start_and_a_limit():
    model, solver = furniture(), pyo.SolverFactory("splitlp")
    model.desks.domain = model.shelves.domain = pyo.NonNegativeIntegers
    model.odd = pyo.Constraint(expr=7 * model.desks + 3 * model.shelves <= 60)
    # Only a start that was rounded and loaded gives the profit of three desks.
    model.desks.set_value(3.2, skip_validation=True)
    model.shelves.value = 1
    # Pyomo's wrapper would keep the limit for the solver's later solves.
    stopped = pyo.SolverFactory("splitlp").solve(model, warmstart=True, timelimit=0)
    assert stopped.solver.termination_condition == "maxTimeLimit" and model.profit() == 115
    pyo.assert_optimal_termination(solver.solve(model, options={"gap": 0}))
    assert (model.desks(), model.shelves()) == (5, 8)
    model.desks.domain = model.shelves.domain = pyo.NonNegativeReals
    solver.solve(model)
    assert model.desks() == pytest.approx(36 / 7)
