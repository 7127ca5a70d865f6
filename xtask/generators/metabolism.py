"""Flux balance analysis of enzyme-constrained metabolic models: the fastest growth, negated."""

import json
from typing import NamedTuple
from xml.etree import ElementTree

import scipy.sparse as sp
from lp import Lp
from published import from_source


class Reaction(NamedTuple):
    # What a unit of flux makes of each metabolite.
    amounts: dict[str, float]
    lower: float
    upper: float
    growth: float


def steady_state(reactions: list[Reaction]) -> Lp:
    amounts, lower, upper, growth = zip(*reactions, strict=True)
    rows: dict[str, int] = {}
    entries = [
        (amount, rows.setdefault(metabolite, len(rows)), column)
        for column, made in enumerate(amounts)
        for metabolite, amount in made.items()
    ]
    values, *places = zip(*entries, strict=True)
    matrix = sp.csc_matrix((values, places), (len(rows), len(reactions)))
    return Lp(matrix, [-rate for rate in growth], 0.0, 0.0, lower, upper)


def coli() -> Lp:
    """ECMpy's eciML1515, in which all enzymes share one pool of protein."""
    model = json.loads(from_source("ecmpy==2.15", "ecmpy/model/eciML1515.json"))
    pool = model["enzyme_constraint"]
    reactions = [Reaction({"protein": 1.0}, pool["lowerbound"], pool["upperbound"], 0.0)]
    for it in model["reactions"]:
        # A gram of its enzyme carries this much flux.
        efficiency = pool["kcat_MW"].get(it["id"])
        use = {"protein": -1 / efficiency} if efficiency else {}
        bounds = it["lower_bound"], it["upper_bound"]
        reactions.append(
            Reaction(it["metabolites"] | use, *bounds, it.get("objective_coefficient", 0))
        )
    return steady_state(reactions)


def yeast() -> Lp:
    """GECKO's ecYeastGEM with one pool, from its SBML file."""
    path = "geckopy/data_files/ecYeastGEM_single-pool.xml"
    model = ElementTree.fromstring(from_source("geckopy==2.0.2", path))

    def each(parent: ElementTree.Element, path: str) -> list[dict[str, str]]:
        """The attributes of those elements, without their namespaces."""
        found = parent.iterfind(path)
        return [{key.split("}")[-1]: value for key, value in it.items()} for it in found]

    numbers = {it["id"]: float(it["value"]) for it in each(model, ".//{*}parameter")}
    rates = {it["reaction"]: float(it["coefficient"]) for it in each(model, ".//{*}fluxObjective")}
    reactions = []
    for element in model.iterfind(".//{*}reaction"):
        amounts = {
            it["species"]: sign * float(it["stoichiometry"])
            for side, sign in [("Reactants", -1), ("Products", 1)]
            for it in each(element, f"{{*}}listOf{side}/*")
        }
        [own] = each(element, ".")
        bounds = numbers[own["lowerFluxBound"]], numbers[own["upperFluxBound"]]
        reactions.append(Reaction(amounts, *bounds, rates.get(own["id"], 0.0)))
    return steady_state(reactions)
