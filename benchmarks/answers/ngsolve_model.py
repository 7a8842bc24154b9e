"""A problem on a geometry, meshed by Netgen and solved by NGSolve."""

import math

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from gidcompat import Line
from gidcompat.model.loading.spatial_fields import evaluate

ng.ngsglobals.msg_level = 0


def netgen_mesh(geometry, graded_points, fineness, layers):
    """Curved sides and narrow parts get ``fineness`` elements per radius, or per width."""
    drawing = SplineGeometry()
    extent = np.ptp(geometry.points, axis=0).max()
    gaps = np.linalg.norm(geometry.points - geometry.points[:, None], axis=-1)
    nearest = np.where(gaps > 0, gaps, extent).min(axis=1)
    for index, (x, y) in enumerate(geometry.points):
        drawing.AppendPoint(x, y, maxh=nearest[index] / fineness, hpref=index in graded_points)
    for index, curve in enumerate(geometry.curves):
        marks = {"leftdomain": curve.left + 1, "rightdomain": curve.right + 1, "bc": f"c{index}"}
        others = [each.shape for each in geometry.curves if not _meet(each, curve)]
        marks["maxh"] = min(2 * _clearance(curve.shape, others), extent / 3) / fineness
        if isinstance(curve.shape, Line):
            drawing.Append(["line", curve.start, curve.end], **marks)
            continue
        # Netgen's three-point spline is an exact arc, or an exact quarter of an ellipse.
        count = math.ceil(abs(curve.shape.sweep) / (np.pi / 2) - 1e-6)
        ends = curve.shape.at(np.linspace(0, 1, count + 1))
        middles = curve.shape.at((np.arange(count) + 0.5) / count) - curve.shape.centre
        controls = curve.shape.centre + middles / np.cos(curve.shape.sweep / count / 2)
        nodes = [curve.start, *(drawing.AppendPoint(*end) for end in ends[1:-1]), curve.end]
        for start, control, end in zip(nodes, controls, nodes[1:], strict=False):
            drawing.Append(["spline3", start, drawing.AppendPoint(*control), end], **marks)
    for region, material in enumerate(geometry.materials):
        drawing.SetMaterial(region + 1, f"m{material}")
    made = drawing.GenerateMesh(
        maxh=extent / 3 / fineness, curvaturesafety=1.5 * fineness, grading=0.4
    )
    mesh = ng.Mesh(made)
    if graded_points:
        mesh.RefineHP(layers, factor=0.25)
    return mesh


def _meet(one, other):
    return bool({one.start, one.end} & {other.start, other.end})


def _clearance(shape, others):
    """The median distance along a curve to those that it does not meet."""
    if not others:
        return np.inf
    t = np.linspace(0, 1, 201)
    own, rest = shape.at(t[::10]), np.concatenate([each.at(t) for each in others])
    return np.median(np.linalg.norm(own[:, None] - rest, axis=-1).min(axis=1))


class NGSolveSolution:
    """The first load case. Supports are along the axes, and formulas at most quadratic."""

    def __init__(self, problem, mesh, order):
        mesh.Curve(order)
        self.problem, self.mesh, self.order = problem, mesh, order
        self.is_elastic = problem.analysis_type.is_elastic
        held = [
            "|".join(
                self.curves(each.on) for each in problem.supports if each.values[k] is not None
            )
            for k in range(problem.analysis_type.components)
        ]
        if self.is_elastic:
            space = ng.VectorH1(mesh, order=order, dirichletx=held[0], dirichlety=held[1])
        else:
            space = ng.H1(mesh, order=order, dirichlet=held[0])
        self.space, (u, v) = space, space.TnT()
        self.thickness = self.by_material(lambda each: getattr(each, "thickness", 1))
        signs = {f"c{k}": 1 if c.left >= 0 else -1 for k, c in enumerate(problem.domain.curves)}
        self.normal = mesh.BoundaryCF(signs) * ng.specialcf.normal(2)  # outward
        curved = {"bonus_intorder": 2}
        stiffness = ng.BilinearForm(space, symmetric=True, condense=True)
        energy = self.thickness * ng.InnerProduct(self.flux(u), ng.grad(v))
        stiffness += energy.Compile() * ng.dx(**curved)
        for spring in problem.springs:
            force = self.spring_force(spring, u)
            stiffness += ng.InnerProduct(force, v) * ng.ds(self.curves(spring.on), **curved)
        loads = ng.LinearForm(space)
        for load in problem.loadings[0].loads:
            loads += ng.InnerProduct(self.traction(load), v) * ng.ds(self.curves(load.on), **curved)
        if problem.loadings[0].self_weight:
            loads += -self.thickness * self.by_material(lambda each: each.weight) * v[1] * ng.dx
        self.u = ng.GridFunction(space)
        for k, part in enumerate(self.u.components or [self.u]):
            values = {
                self.curves(each.on): self.formula(each.values[k])
                for each in problem.supports
                if each.values[k] is not None
            }
            if values:
                part.Set(mesh.BoundaryCF(values), ng.BND)
        stiffness.Assemble()
        self._loads = loads.Assemble().vec.CreateVector(copy=True)
        ng.solvers.BVP(
            stiffness, loads, self.u, inverse="sparsecholesky", needsassembling=False, print=False
        )

    def residual(self, test):
        """The work of the reactions through a displacement field."""
        work = self.thickness * ng.InnerProduct(self.flux(self.u), ng.grad(test))
        total = ng.Integrate(work.Compile(), self.mesh, order=2 * self.order + 2)
        for spring in self.problem.springs:
            work = ng.InnerProduct(self.spring_force(spring, self.u), test)
            total += ng.Integrate(
                work * ng.ds(self.curves(spring.on), bonus_intorder=2 * self.order), self.mesh
            )
        return total - ng.InnerProduct(self._loads, test.vec)

    def curves(self, name):
        return "|".join(f"c{curve}" for curve in self.problem.domain.sets[name].curves)

    def by_material(self, value):
        return self.mesh.MaterialCF(
            {f"m{k}": value(each) for k, each in enumerate(self.problem.materials)}
        )

    def formula(self, field):
        if not callable(field):
            return ng.CF(field)
        size = np.abs(self.problem.domain.points).max()
        points = np.random.default_rng(0).uniform(-1, 1, (12, 2))

        def terms(x, y):
            return [1 + 0 * x, x, y, x * x, x * y, y * y]

        fit = np.linalg.lstsq(np.transpose(terms(*points.T)), evaluate(field, points * size))[0]
        return sum(
            float(a) * term for a, term in zip(fit, terms(ng.x / size, ng.y / size), strict=True)
        )

    def flux(self, u):
        """The stress tensor, or K grad u."""
        if not self.is_elastic:
            return self.by_material(
                lambda k: ng.CF((k.xx, k.xy, k.xy, k.yy), dims=(2, 2))
            ) * ng.grad(u)
        factor = 2 if self.problem.analysis == "plane_strain" else 1
        shear = self.by_material(lambda m: m.young / (2 + 2 * m.poisson))
        lame = self.by_material(
            lambda m: m.young * m.poisson / (1 + m.poisson) / (1 - factor * m.poisson)
        )
        return 2 * shear * ng.Sym(ng.grad(u)) + lame * ng.Trace(ng.grad(u)) * ng.Id(2)

    def spring_force(self, spring, u):
        if not self.is_elastic:
            return self.formula(spring.stiffness[0]) * u
        return ng.CF(tuple(self.formula(k) * u[axis] for axis, k in enumerate(spring.stiffness)))

    def traction(self, load):
        values = tuple(map(self.formula, load.values))
        if load.axes == "global":
            return ng.CF(values) if self.is_elastic else values[0]
        assert load.values[1] == 0, "a pressure only"
        return -values[0] * self.normal
