"""LPs as modellers build them, from public tools and data: models.py FOLDER/NAME.mps..."""

import sys
from collections.abc import Callable
from pathlib import Path

import energy_systems
import formulations
import metabolism
import power_flow
from lp import Lp, write

MODELS: dict[str, Callable[[], Lp]] = {
    "energy-one-region": energy_systems.one_region,
    "energy-scenarios": energy_systems.scenarios,
    "energy-germany": lambda: energy_systems.germany(1.0),
    "energy-germany-tight": lambda: energy_systems.germany(0.5),
    "energy-german-lines": energy_systems.german_lines,
    "power-goc2000": lambda: power_flow.half_day("case2000_goc"),
    "power-goc30000": lambda: power_flow.dispatch("case30000_goc", [1.0]),
    "power-pegase13659": lambda: power_flow.dispatch("case13659_pegase", [1.0]),
    "power-pegase9241-overload": lambda: power_flow.dispatch("case9241_pegase", [1.0, 1.25]),
    "metabolism-coli": metabolism.coli,
    "metabolism-yeast": metabolism.yeast,
    "basis-pursuit": lambda: formulations.basis_pursuit(28, 0.35),
    "boosting": lambda: formulations.boosting(500),
    "chebyshev-fit": lambda: formulations.chebyshev_fit(48, 12),
    "heat-control": lambda: formulations.heat_control(100),
    "transport": lambda: formulations.transport(22),
}

if __name__ == "__main__":
    for out in sys.argv[1:]:
        write(MODELS[Path(out).stem](), out)
