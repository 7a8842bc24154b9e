"""Write docs/validation.md: our figures beside the published and the exact ones.

python -m benchmarks.validation [--keep answers reached sweep]
"""

import argparse
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType

import gidcompat
from benchmarks import mesh_sweep, reached_eta
from benchmarks.answers import sweep as answers_sweep
from gidcompat import Adaptation, Problem
from gidcompat.model.adapt_settings import Strategy, TriangleKind
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.samples.catalogue import SAMPLES
from gidcompat.solver.true_error import true_error

PAGE = Path(__file__).parent.parent / "docs" / "validation.md"
SWEEPS = {"answers": answers_sweep, "reached": reached_eta, "sweep": mesh_sweep}

# Sample, eta, and the report's best mesh with B and with C.
REPORT = [
    ("cylinder", 5, "1748, 0.976", "5719, 0.927"),
    ("ring", 2, "508, 0.978", "473, 0.994"),
    ("beam", 10, "6290, 1.059", "6923, 1.092"),
    ("hole", 3, "212", "3226"),
    ("notch", 3, "197", "2339"),
    ("beam-hole", 20, "1479, 0.998 *", "2293, 1.000 *"),
    ("wall", 10, "3099, 1.013 *", "diverged"),
    ("arch", 10, "535, 0.994 *", ""),
]
# Sample, eta for T3 and for T6, stress component at its named point, reference, the report's.
PEAKS = [
    ("hole", 3, 0.1, 0, 3.153, "B 2.954, C 3.107"),
    ("notch", 3, 0.1, 0, 3.036, "B 2.889, C 2.999"),
    ("le1", 3, 0.2, 1, 92.66e6, ""),
]
EXACT: list[tuple[str, TriangleKind, float]] = [
    ("cylinder", "T3", 5),
    ("cylinder", "T3", 1),
    ("cylinder", "T6", 1),
    ("cylinder", "T6", 0.1),
    ("poisson", "T3", 3),
    ("poisson", "T6", 0.3),
    ("l-shape", "T3", 2),
    ("l-shape", "T6", 0.1),
]

TEXT = """\
# Validation

`python -m benchmarks.validation` writes this page. Every run has default options but for those
in its row. Counts differ by a few percent between platforms, because rounding moves nodes.
"The report" is CIMNE publication 211, *Development of an Adaptive Mesh Generator* (Olausson,
Gustafsson, Di Capua and Oñate, 2002), which describes AMG v1.0.

## Answers and their error bars

Seeded problems of 13 kinds (`benchmarks/answers/problems.py`): holes near clamps, fillets, linings
with stiffness ratios to 1,000, thin rings, tubes and pads with Poisson's ratio 0.4999, footings
with self weight, elliptic notches, walls with openings, inclusions, beams on springs, heat and
seepage. The constants of [the method](error-bars.md) were chosen on other seeds of the same kinds.

Rings are checked against Michell's closed form, and the rest against NGSolve at order 8 on a graded
mesh. Its distance from order 7 is allowed as the reference's own error. Errors and bars are in
percent of what [an answer is judged against](answers.md). A bar is tight if it is under ten times
the true error, or a tenth of the accuracy. Answers without a bar are those that cannot converge.

{answers}

## The report's examples

T3 elements. Our cells give elements, xi_g and, in brackets, the number of remeshes. The report's
give elements and xi_g of its best mesh, after its authors had set limits for each model. With B,
its cylinder was under 5 % after one remesh, with 2,207 elements, and had 1,748 after three.

{examples}

\\* Some of this model's dimensions are lost, so the sample chooses them and the counts cannot be
compared. The largest distortion in any of our meshes here is {distortion:.2f}.

## Peak stresses

The references for the hole and the notch are converged values for these finite plates; the
handbook has 3.133 and 3.018. LE1 is the NAFEMS benchmark, whose published target is 92.7e6.

{peaks}

## Estimated and true error

The true error is measured in the energy norm against the exact solution: Lamé's for the cylinder.

{errors}

## Whether eta is reached

Seeded problems of kinds that mislead a smoothed estimate (`benchmarks/reached_eta.py`), half with
T3 at eta 5 to 25 % and half with T6 at 0.3 to 10 %. The true error is measured against triangles of
degree 5 on the same mesh and the true curves. Runs are limited to 25,000 elements; one that needs
more says so.

{reached}

## Awkward geometry

Seeded drawings (`python -m benchmarks.mesh_sweep`), at scales from 1e-6 to 1e6 and up to a million
sizes from the origin, meshed with Triangle. Each gets its coarsest T3 mesh, which is raised to
degree 5. A third then go on in each of three ways: T6 and splitting in four; a remesh with steep
sizes, in degree 2 to 5; or the layers and halvings of `--accuracy`. A fault is a refusal, or a
folded, flat or inverted element. The counts, and the area in degree 5, are of the coarsest mesh.
Poor elements have a distortion over 5 and no corner at a point of the geometry.

{sweep}

## Other exact values

{others}

The tests also hold the solver to the values that Calsef 2001 printed for the report's Appendix B,
to seven digits, and to patch tests and convergence rates for each element.
"""


@cache
def adapted(
    name: str, eta: float, element: TriangleKind = "T3", strategy: Strategy = "optimal"
) -> Adaptation:
    model = gidcompat.read(SAMPLES[name].path)
    return gidcompat.solve_adaptive(model, eta, element=element, strategy=strategy)


def table(header: str, rows: Iterable[Sequence[object]]) -> str:
    names = header.split(" | ")
    lines = [names, ["---"] * len(names), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def outcome(run: Adaptation) -> str:
    text = f"{run.best.elements}, {run.best.xi_g:.3f} ({len(run.cycles) - 1})"
    return text if run.converged else f"{text}, not converged"


def example_runs(name: str, eta: float) -> list[Adaptation]:
    strategies: tuple[Strategy, ...] = ("optimal", "B", "C")
    return [adapted(name, eta, "T3", strategy) for strategy in strategies]


def peak_rows() -> Iterator[Sequence[object]]:
    for name, linear, quadratic, component, reference, report in PEAKS:
        for run in (adapted(name, linear), adapted(name, quadratic, "T6")):
            (reading,) = run.best.probes.values()
            kind, peak = run.best.mesh.blocks[0].kind, reading.stresses[0, component]
            theirs = report if kind == "T3" else ""
            yield name, kind, run.eta, run.best.elements, *compared(peak, reference), theirs


def compared(ours: float, reference: float) -> tuple[str, str, str]:
    return f"{ours:.5g}", f"{reference:.5g}", f"{100 * (ours / reference - 1):+.2f} %"


def exact_solution(name: str) -> Sequence[Field]:
    problem: Problem = gidcompat.read(SAMPLES["lame" if name == "cylinder" else name].path)
    assert problem.exact
    return problem.exact


def error_rows() -> Iterator[Sequence[object]]:
    for name, element, eta in EXACT:
        run = adapted(name, eta, element)
        model, displacements = run.solution.model, run.solution.displacements[0]
        true = 100 * true_error(model, displacements, exact_solution(name)).relative_energy
        estimated = run.best.error_percent
        figures = f"{estimated:.3g}", f"{true:.3g}", f"{estimated / true:.3f}"
        yield name, element, eta, run.best.elements, *figures


def other_rows() -> Iterator[Sequence[object]]:
    hoops = [("cylinder", 5.0, 425 / 375), ("ring", 10.0, -100e6 * 242 / 21)]
    for name, radius, lame in hoops:
        deck = replace(gidcompat.read(SAMPLES[name].path), probes={"inner": (radius, 0.0)})
        best = gidcompat.solve_adaptive(deck, 0.1, element="T6").best
        hoop = best.probes["inner"].stresses[0, 1]
        yield f"{name}: inner hoop stress (Lamé)", best.elements, *compared(hoop, lame)
    cook = adapted("cook", 0.1, "T6")
    lift, energy = cook.best.probes["middle"].displacements[0, 1], cook.solution.potential_energy[0]
    yield "Cook's membrane: uy at (48, 52)", cook.best.elements, *compared(lift, 23.968)
    yield "Cook's membrane: potential energy", cook.best.elements, *compared(energy, -12.021)


def long_table(sweep: ModuleType, is_kept: bool) -> str:
    """That of a sweep which takes minutes; or, if it is kept, the one on the page."""
    if not is_kept:
        return table(sweep.HEADER, sweep.rows())
    blocks = PAGE.read_text(encoding="utf-8").split("\n\n")
    return next(block for block in blocks if block.startswith(f"| {sweep.HEADER} |"))


def page(keep: Collection[str]) -> str:
    runs = {name: example_runs(name, eta) for name, eta, *_ in REPORT}
    made = [cycle for some in runs.values() for run in some for cycle in run.cycles[1:]]
    return TEXT.format(
        examples=table(
            "Sample | eta % | `optimal` | B | C | The report's B | The report's C",
            ((name, eta, *map(outcome, runs[name]), b, c) for name, eta, b, c in REPORT),
        ),
        distortion=max(cycle.max_distortion for cycle in made),
        peaks=table(
            "Sample | Element | eta % | Elements | Ours | Reference | Off by | The report",
            peak_rows(),
        ),
        errors=table(
            "Sample | Element | eta % | Elements | Estimated % | True % | Ratio", error_rows()
        ),
        **{name: long_table(sweep, name in keep) for name, sweep in SWEEPS.items()},
        others=table("With T6 at eta 0.1 % | Elements | Ours | Reference | Off by", other_rows()),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write docs/validation.md.")
    parser.add_argument(
        "--keep", nargs="*", choices=SWEEPS, default=(), help="long sweeps not to run"
    )
    PAGE.write_text(page(parser.parse_args().keep), encoding="utf-8")
    print(f"wrote {PAGE}")
