"""What splitlp writes means the same in HiGHS, Clp and GLPK, or its warning names the reader."""

import itertools
import json
import os
import random
import re
import string
import subprocess
import tempfile
import unittest
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import highspy

MODELS = int(os.environ.get("READER_MODELS", "1000"))

WORDS = """
name objsense objname rows columns rhs ranges bounds bound endata end max maximize maximum min
minimize st s.t. st. subject such to that free inf infinity nan gen general generals int integer
integers bin binary binaries semi semis sos sos1 s1 s2 marker 'marker' qsection qmatrix quadobj
csection sets indicators gencons pwlobj pwlnam pwlcon delayedrows modelcuts usercuts lazycons
basis ieee values cost obj objrow bnd rng constant e e1 e12x d2 n l g up fr mi xu ul _dummy_ x
1 007 1e3 .5 2nd -1 + - é größe 日本 𝑥 x[1,2] a-b a:b a\\b x(1) (a 0x1f r1 c1 a_low a_upper
""".split()  # noqa: SIM905


def awkward_name(rng: random.Random) -> str:
    kind = rng.randrange(10)
    if kind < 5:
        return rng.choice([str.lower, str.upper, str.title])(rng.choice(WORDS))
    if kind < 7:
        return "".join(rng.choices(string.punctuation + "abe019", k=rng.randint(1, 4)))
    lengths = range(1, 24) if kind < 9 else [99, 100, 101, 159, 160, 161, 255, 256, 400]
    return "".join(rng.choices(string.ascii_letters, k=rng.choice(lengths)))


def awkward_names(rng: random.Random, count: int) -> list[str]:
    names: list[str] = []
    while len(names) < count:
        name = awkward_name(rng) if rng.random() < 0.7 else f"v{len(names)}"
        # In the source file these would start a comment or a marker.
        if name not in names and name[0] not in "$*" and "marker" not in name.lower():
            names.append(name)
    return names


def awkward_model(rng: random.Random) -> str:
    """A model with an optimum, built around a point and its duals, as MPS."""
    rows, columns = awkward_names(rng, rng.randint(0, 5)), awkward_names(rng, rng.randint(1, 6))

    def number() -> float:
        return rng.choice([0, rng.randint(-9, 9), rng.randint(-999, 999) / 8, rng.uniform(-9, 9)])

    def around(value: float) -> tuple[float | None, float | None, float]:
        """Bounds that hold the value, and a multiplier that suits them."""
        below, above = (rng.choice([None, None, 0, 0, 2.5, 1 / 3, 1e6]) for _ in range(2))
        dual = (below == 0) * abs(number()) - (above == 0) * abs(number())
        lower = None if below is None else value - below
        return lower, None if above is None else value + above, dual

    x = [float(round(number())) for _ in columns]
    matrix = [[rng.choice([0, rng.randint(-24, 24) / 8]) for _ in columns] for _ in rows]
    sides = [around(sum(a * v for a, v in zip(row, x, strict=True))) for row in matrix]
    sign = rng.choice([1, 1, 1, -1])
    title = " ".join(awkward_name(rng) for _ in range(rng.randint(0, 3)))
    lines = [f"NAME {title}", "OBJSENSE", " MIN" if sign > 0 else " MAX", "ROWS", " N the_cost"]
    lines += [f" {'L' if s[0] is None else 'G'} {n}" for n, s in zip(rows, sides, strict=True)]
    lines.append("COLUMNS")
    bounds = []
    for j, name in enumerate(columns):
        lower, upper, dual = around(x[j])
        cost = dual + sum(row[j] * side[2] for row, side in zip(matrix, sides, strict=True))
        # A free direction keeps a cost of exactly zero only in exact numbers, so it is boxed.
        if dual == 0 and any(row[j] for row in matrix):
            lower, upper = (lower, upper) if cost == 0 else (x[j] - 50, x[j] + 70)
        lines.append(f" {name} the_cost {sign * cost!r}")
        lines += [f" {name} {n} {row[j]}" for n, row in zip(rows, matrix, strict=True) if row[j]]
        bounds.append(f" MI the_set {name}" if lower is None else f" LO the_set {name} {lower!r}")
        bounds += [] if upper is None else [f" UP the_set {name} {upper!r}"]
    lines += ["RHS", f" the_set the_cost {rng.choice([0, 0, number()])!r}"]
    ranges = []
    for name, (lower, upper, _) in zip(rows, sides, strict=True):
        side = next(side for side in (lower, upper, 1e30) if side is not None)
        lines.append(f" the_set {name} {side!r}")
        if lower is not None and upper is not None:
            ranges.append(f" the_set {name} {upper - lower!r}")
    return "\n".join([*lines, "RANGES", *ranges, "BOUNDS", *bounds, "ENDATA", ""])


def with_hessian(model: str, rng: random.Random) -> str:
    """Add a definite Hessian on all columns, in the model's sense."""
    entries = model.split("\nCOLUMNS\n")[1].split("\nRHS\n")[0].splitlines()
    names = list(dict.fromkeys(line.split()[0] for line in entries))
    sign = -1 if " MAX\nROWS" in model else 1
    lines = [f" {name} {name} {sign * rng.uniform(6, 9)!r}" for name in names]
    pairs = itertools.combinations(names, 2)
    lines += [f" {a} {b} {rng.uniform(-1, 1)!r}" for a, b in pairs if rng.random() < 0.5]
    return "\n".join([model.removesuffix("\nENDATA\n"), "QUADOBJ", *lines, "ENDATA", ""])


def run(*words: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        words, capture_output=True, text=True, errors="replace", timeout=60, check=False
    )


def first_number(pattern: str, text: str) -> float | None:
    found = re.search(pattern, text, re.MULTILINE)
    return float(found[1]) if found else None


def by_highs(path: Path) -> float | None:
    highs = highspy.Highs()
    highs.silent()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        return None
    highs.run()
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(highs.getObjectiveValue()) if is_optimal else None


def by_clp(path: Path) -> float | None:
    return first_number(r"^Optimal objective (\S+)", run("clp", path, "-solve").stdout)


def by_glpk(path: Path) -> float | None:
    answer = path.with_suffix(".glpk")
    answer.unlink(missing_ok=True)
    run("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-w", answer)
    text = answer.read_text(errors="replace") if answer.exists() else ""
    return first_number(r"^s bas \d+ \d+ f f (\S+)", text)


READERS: dict[str, Callable[[Path], float | None]] = {
    "HiGHS": by_highs,
    "Clp": by_clp,
    "GLPK": by_glpk,
}


class ReadersTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.splitlp = os.environ["SPLITLP"]

    def test_models_keep_their_optimum(self) -> None:
        source, counts, faults = self.folder / "source.mps", Counter[str](), []
        for seed in range(MODELS):
            source.write_text(awkward_model(random.Random(seed)), "utf-8")
            result = json.loads(run(self.splitlp, "solve", source, "--json").stdout)
            self.assertEqual(result["status"], "optimal", seed)
            for target in (self.folder / "written.mps", self.folder / "written.lp"):
                said = run(self.splitlp, "convert", source, target).stderr
                for name, reader in READERS.items():
                    found, optimum = reader(target), result["objective"]
                    if found is not None and abs(found - optimum) <= 1e-6 * (1 + abs(optimum)):
                        counts["same"] += 1
                    elif re.search(rf"\b{name}\b", said):
                        counts[f"warned of {name} in {target.suffix}"] += 1
                    else:
                        faults.append(f"seed {seed}, {target.suffix}, {name}: {found}, {optimum}")
        print(dict(counts))
        self.assertEqual(faults, [])
        # Warnings are for the few things that a format cannot say to everyone.
        self.assertGreater(counts["same"], 0.85 * counts.total())

    def test_quadratic_objectives_go_to_highs_and_back(self) -> None:
        source, same = self.folder / "source.mps", 0
        for seed in range(MODELS // 4):
            rng = random.Random(seed)
            source.write_text(with_hessian(awkward_model(rng), rng), "utf-8")
            optimum = json.loads(run(self.splitlp, "solve", source, "--json").stdout)["objective"]
            for ending in ".mps", ".lp":
                ours, theirs = (self.folder / f"{name}{ending}" for name in ("ours", "theirs"))
                if "HiGHS" in run(self.splitlp, "convert", source, ours).stderr:
                    continue
                highs = highspy.Highs()
                highs.silent()
                highs.readModel(str(ours))
                # HiGHS writes names as they are, and some would not read back.
                for column in range(highs.getNumCol()):
                    highs.passColName(column, f"c{column}")
                for row in range(highs.getNumRow()):
                    highs.passRowName(row, f"r{row}")
                highs.writeModel(str(theirs))
                back = json.loads(run(self.splitlp, "solve", theirs, "--json").stdout)
                for found in by_highs(ours), back["objective"]:
                    if found is not None:
                        self.assertAlmostEqual(found, optimum, delta=1e-5 * (1 + abs(optimum)))
                        same += 1
        self.assertGreater(same, 0.9 * MODELS)

    def test_integer_variables_mean_the_same_to_highs_and_glpk(self) -> None:
        source = self.folder / "source.lp"
        source.write_text(
            "min\n - 3 a - 2 b + c - d + e\nst\n 2 a + 2 b + 4 d <= 15\n 2 c - a >= -14\n"
            "bounds\n c free\n -2 <= d <= 3\n e >= 2\ngenerals\n a c d e\nend\n"
        )
        for ending, option in (".mps", "--freemps"), (".lp", "--lp"):
            target, answer = self.folder / f"integer{ending}", self.folder / "answer.txt"
            run(self.splitlp, "convert", source, target)
            run("glpsol", option, target, "--output", answer)
            by_glpk = first_number(r"^Objective: +\S+ = (\S+)", answer.read_text())
            self.assertEqual((by_highs(target), by_glpk), (-31, -31))

    def test_clp_starts_at_our_basis(self) -> None:
        source, model, basis = (self.folder / name for name in ("s.mps", "m.mps", "m.bas"))
        pivoted = []
        for seed in range(MODELS // 4):
            text = awkward_model(random.Random(seed))
            if " MAX\nROWS" in text:
                continue
            source.write_text(text, "utf-8")
            run(self.splitlp, "convert", source, model)
            run(self.splitlp, "solve", model, "--basis", basis)
            log = run("clp", model, "-presolve", "off", "-basisI", basis, "-primalS").stdout
            if first_number(r"^Optimal objective \S+ - (\d+) iterations", log) != 0:
                pivoted.append(seed)
        self.assertEqual(pivoted, [])
