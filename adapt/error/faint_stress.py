"""Tell a body that expands almost freely, whose stress linear elements cannot find.

Their strain is constant where the thermal strain is not. The difference shows as a stress that
falls only with their size, however little true stress there is.
"""

from gidcompat.adapt.initial_model import InitialModel
from gidcompat.adapt.meshing.raise_degree import model_of_degree
from gidcompat.solver.solve import solve
from gidcompat.solver.thermal_strain import least_energies

TOO_FAINT = (
    "the body expands almost free of stress, and T3 elements would show little but their own error"
)
_COUNT, _DEGREE = 60, 3  # of the triangles that find the true stress
_FAINT = 3  # times the least stress against which an error is judged


def is_too_faint_for_t3(initial: InitialModel) -> bool:
    """Whether the run is to use T3, and some load case's temperatures cause next to no stress."""
    if initial.mesher.degree > 1 or not initial.model.is_heated:
        return False
    if not least_energies(initial.model).any():
        return False
    mesh, binding = initial.mesher.uniform(_COUNT, None)
    model = model_of_degree(initial.problem, mesh, binding, _DEGREE)
    least = least_energies(model).sum(axis=1)
    return bool((2 * solve(model).strain_energy < _FAINT**2 * least).any())
