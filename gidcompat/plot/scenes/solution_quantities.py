"""The results of one load case of a solution."""

from collections.abc import Iterator

from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.arrays import Floats
from gidcompat.plot.scenes.result_quantities import Quantity
from gidcompat.plot.scenes.sample_points import Layer


def solution_quantities(
    analysis: AnalysisType, displacements: Floats, stresses: Floats, reactions: Floats | None = None
) -> Iterator[Quantity]:
    """Each array has a row for every node."""

    def nodal(name: str, components: tuple[str, ...], values: Floats) -> Quantity:
        layers = [Layer(values[:, None], on_nodes=True)]
        return Quantity(
            name,
            components,
            lambda: layers,
            title=name.capitalize(),
            is_revolved=analysis.is_revolved,
        )

    # Pictures name a component without its symbol: ux is displacement:x, and qx is flux:x.
    unknowns = tuple(name.removeprefix("u") or "value" for name in analysis.unknown_names)
    components = tuple(name.removeprefix("q") for name in analysis.stress_names)
    yield nodal(analysis.unknown_word, unknowns, displacements)
    yield nodal(analysis.stress_word, components, stresses)
    if analysis.is_elastic and reactions is not None:
        yield nodal("reaction", unknowns, reactions)
