"""The stiffness of a model's springs alone."""

from gidcompat.solver.equations.assembly import spring_elements
from gidcompat.solver.equations.block_matrix import assemble, whole


def spring_matrix(model):
    tables, matrices = zip(*spring_elements(model), strict=True)
    total = assemble(tables, matrices, model.mesh.node_count, model.components)
    return whole(total.lower_triangle())
