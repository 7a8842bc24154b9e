"""What NGSolve gives for each of our answers."""

import ngsolve as ng
import numpy as np
from scipy.spatial import KDTree

from gidcompat import Arc
from gidcompat.model.materials import material_name

STRESSES = ("xx", "yy", "xy", "zz", "von_mises", "principal_1", "principal_2")
_STENCIL = np.mgrid[-2:3, -2:3].reshape(2, -1).T / 2


class NGSolveAnswers:
    def __init__(self, solution, singular_points):
        self._solution, self._mesh, problem = solution, solution.mesh, solution.problem
        self._singular = np.reshape(singular_points, (-1, 2))
        self._names = [material_name(each) for each in problem.materials]
        self._flux = solution.flux(solution.u)
        self._xy = ng.CF((ng.x, ng.y))
        self._fields = {"u": solution.u} if not solution.is_elastic else self._elastic_fields()
        steps = np.linspace(0, 1, 2 * solution.order + 1)
        square = [(a, b) for a in steps for b in steps]
        shapes = {ng.QUAD: square, ng.TRIG: [(a, b) for a, b in square if a + b < 1 + 1e-9]}
        rules = {kind: ng.IntegrationRule(at, [0] * len(at)) for kind, at in shapes.items()}
        self._samples = self._mesh.MapToAllElements(rules, ng.VOL)
        self._points = self._xy(self._samples)
        self._materials = solution.by_material(lambda each: each.id - 1)(self._samples).ravel()
        self._is_triangle = np.bincount(self._samples["nr"]) < len(square)
        self._places = {}

    def value(self, answer):
        problem = self._solution.problem
        if answer.name == "peak":
            return self._peak(answer)
        if answer.quantity in self._fields:
            return self._fields[answer.quantity](self._place(answer.at, answer.material)).item()
        if answer.name in problem.sections and answer.quantity not in ("rx", "ry"):
            return self._section(answer.name)[answer.quantity]
        return self._reaction(answer.name, int(answer.quantity == "ry"))

    def _elastic_fields(self):
        solution, s = self._solution, self._flux
        xx, yy, xy = s[0, 0], s[1, 1], s[0, 1]
        is_confined = solution.problem.analysis == "plane_strain"
        zz = solution.by_material(lambda each: each.poisson * is_confined) * (xx + yy)
        radius = ng.sqrt((xx - yy) ** 2 / 4 + xy * xy)
        mises = ng.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy * xy)
        values = xx, yy, xy, zz, mises, (xx + yy) / 2 + radius, (xx + yy) / 2 - radius
        fields = {name: each.Compile() for name, each in zip(STRESSES, values, strict=True)}
        return fields | {"ux": solution.u[0], "uy": solution.u[1]}

    def _within(self, material):
        return self._materials == self._names.index(material) if material else self._materials >= 0

    def _place(self, at, material):
        if (at, material) not in self._places:

            def nearness(samples):
                return -np.linalg.norm(self._xy(samples) - at, axis=1)

            scores = np.where(self._within(material), -np.hypot(*(self._points - at).T), -np.inf)
            self._places[at, material] = self._climb(nearness, scores, 30)[0]
        return self._places[at, material]

    def _peak(self, answer):
        """The material's highest value; if it has a singular point, on its arcs or near ours."""
        sign, field = -1 if answer.quantity == "principal_2" else 1, self._fields[answer.quantity]
        among = self._within(answer.material)
        clearances = np.linalg.norm(self._points[:, None] - self._singular, axis=-1)
        if (clearances[among] < 1e-9 * np.ptp(self._points)).any():
            reach = np.linalg.norm(self._singular - answer.at, axis=1).min() / 4
            among &= (np.hypot(*(self._points - answer.at).T) < reach) | self._on_arcs()
        # Where the stress jumps, the polynomials in the innermost layers overshoot.
        corners = self._solution.problem.domain.points
        among &= KDTree(corners).query(self._points)[0] > 1e-6 * np.ptp(corners)
        scores = np.where(among, sign * field(self._samples).ravel(), -np.inf)
        return sign * self._climb(lambda samples: sign * field(samples).ravel(), scores, 10)[1]

    def _on_arcs(self):
        found = np.zeros(len(self._points), dtype=bool)
        for curve in self._solution.problem.domain.curves:
            if isinstance(curve.shape, Arc):
                radii = np.hypot(*((self._points - curve.shape.centre) / curve.shape.radii).T)
                found |= np.abs(radii - 1) < 1e-4
        return found

    def _climb(self, score, scores, steps):
        """The best place, and its score, from the best samples of the six best elements."""
        order = np.argsort(-scores)[: min(600, np.isfinite(scores).sum())]
        firsts = np.sort(np.unique(self._samples["nr"][order], return_index=True)[1])[:6]
        best, rows = self._samples[order[firsts]], np.arange(len(firsts))
        for step in range(steps):
            trials = best.repeat(len(_STENCIL))
            at = np.column_stack([trials["x"], trials["y"]])
            at = (at + np.tile(_STENCIL, (len(best), 1)) * 0.15 * 0.55**step).clip(0, 1)
            at /= np.where(self._is_triangle[trials["nr"]], at.sum(axis=1).clip(min=1), 1)[:, None]
            trials["x"], trials["y"] = at.T
            values = score(trials).reshape(len(best), -1)
            best = trials.reshape(len(best), -1)[rows, values.argmax(axis=1)]
        return best[[values.max(axis=1).argmax()]], float(values.max())

    def _section(self, name):
        """By Gauss points that crowd towards both ends, where the stress may be infinite."""
        start, end = np.array(self._solution.problem.sections[name], dtype=float)
        if any(support.on == name for support in self._solution.problem.supports):
            return self._section_on_support(name, start, end)
        half = np.concatenate([[0], 0.1 * 0.5 ** np.arange(20, 0, -1), np.linspace(0.1, 0.5, 9)])
        edges = np.concatenate([half, 1 - half[-2::-1]])
        xi, weights = np.polynomial.legendre.leggauss(6)
        t = (edges[:-1, None] + np.diff(edges)[:, None] * (xi + 1) / 2).ravel()
        length = np.linalg.norm(end - start)
        weights = (np.diff(edges)[:, None] * weights / 2).ravel() * length
        along = (end - start) / length
        normal = np.array([-along[1], along[0]])
        places = self._mesh(*(start + t[:, None] * (end - start)).T.copy())
        found = places["nr"] >= 0  # all but within rounding of a curved face
        flux = (self._solution.thickness * self._flux)(places[found]) * weights[found, None]
        if not self._solution.is_elastic:
            return {"flow": -(flux @ normal).sum()}
        forces = flux.reshape(-1, 2, 2) @ normal
        arms = (t[found] - 0.5) * length
        return {
            "N": (forces @ normal).sum(),
            "V": (forces @ along).sum(),
            "M": forces @ normal @ arms,
        }

    def _section_on_support(self, name, start, end):
        """The reactions' resultants, on a clamped edge that has the body on its right."""
        (tx, ty), (x, y) = (end - start) / np.linalg.norm(end - start), (start + end) / 2
        motions = {"N": (-ty, tx), "V": (tx, ty), "M": (y - ng.y, ng.x - x)}
        forces = {}
        for quantity, motion in motions.items():
            test = ng.GridFunction(self._solution.space)
            test.Set(ng.CF(motion), definedon=self._mesh.Boundaries(self._solution.curves(name)))
            forces[quantity] = self._solution.residual(test)
        return forces

    def _reaction(self, name, axis):
        """From the residual; or the traction, where another support shares an end's force."""
        solution, problem = self._solution, self._solution.problem
        region = self._mesh.Boundaries(solution.curves(name))

        def total(density):
            integral = ng.Integrate(
                density, self._mesh, ng.BND, 2 * solution.order, definedon=region
            )
            return np.atleast_1d(integral)[axis]

        def ends(on):
            curves = [problem.domain.curves[curve] for curve in problem.domain.sets[on].curves]
            return {end for curve in curves for end in (curve.start, curve.end)}

        holding = [each.on for each in problem.supports if each.values[axis] is not None]
        if name not in holding:
            springs = [
                -solution.spring_force(s, solution.u) for s in problem.springs if s.on == name
            ]
            fluxes = [
                solution.traction(load) for load in problem.loadings[0].loads if load.on == name
            ]
            return sum(map(total, springs + fluxes * (not solution.is_elastic)))
        if any(ends(name) & ends(other) for other in holding if other != name):
            flux = ng.BoundaryFromVolumeCF(solution.thickness * self._flux)
            return total(flux * solution.normal)
        test = ng.GridFunction(solution.space)
        (test.components or [test])[axis].Set(1, definedon=region)
        return solution.residual(test)
