"""A ring in plane strain under an inner pressure p0 + p2 cos(2 theta): Michell's solution."""

import numpy as np

from gidcompat.model.loading.spatial_fields import evaluate

_POWERS = (2, 4, -2, 0)  # of r, in the terms of Airy's function that go with cos(2 theta)


class MichellRing:
    def __init__(self, problem):
        radii = np.hypot(*problem.domain.points.T)
        self._inner, self._outer = radii.min(), radii.max() / radii.min()
        (load,), (self._material,) = problem.loadings[0].loads, problem.materials
        on_x, on_y = evaluate(load.values[0], self._inner * np.eye(2))
        self._lame = (on_x + on_y) / 2 / (self._outer**2 - 1)
        faces = np.vstack([self._terms(1.0)[[0, 2]], self._terms(self._outer)[[0, 2]]])
        self._amounts = np.linalg.solve(faces, [(on_y - on_x) / 2, 0, 0, 0])

    def value(self, answer):
        if answer.quantity in ("rx", "ry"):
            xi, weights = np.polynomial.legendre.leggauss(40)
            r = self._inner * (1 + (self._outer - 1) * (xi + 1) / 2)
            x, y, hoop, own = (
                (r, 0 * r, "yy", "ry") if answer.name == "bottom" else (0 * r, r, "xx", "rx")
            )
            force = -self._fields(x, y)[hoop] @ weights * self._inner * (self._outer - 1) / 2
            return force if answer.quantity == own else 0.0
        if answer.name != "peak":
            return float(self._fields(*answer.at)[answer.quantity])
        z = self._inner * np.linspace(1, self._outer, 1001)[:, None]
        z = z * np.exp(1j * np.linspace(0, np.pi / 2, 361))
        values = self._fields(z.real, z.imag)[answer.quantity]
        return values.min() if answer.quantity == "principal_2" else values.max()

    def _terms(self, r):
        """Radial, hoop and shear stress, then 2 G times the radial and hoop displacement."""
        m, kappa = np.array(_POWERS), 3 - 4 * self._material.poisson
        r = np.asarray(r)[..., None]
        stresses = np.array([m - 4, m * (m - 1), 2 * (m - 1)])
        displacements = np.array([[-2, kappa - 3, 2, kappa + 1], [2, kappa + 3, 2, 1 - kappa]])
        return np.array(
            [*(a * r ** (m - 2.0) for a in stresses), *(a * r ** (m - 1.0) for a in displacements)]
        )

    def _fields(self, x, y):
        r, theta, nu = np.hypot(x, y) / self._inner, np.arctan2(y, x), self._material.poisson
        radial, hoop, shear, outward, round_ = self._terms(r) @ self._amounts
        cos, sin, ratio = np.cos(2 * theta), np.sin(2 * theta), self._outer**2 / r**2
        radial, hoop = (
            radial * cos + self._lame * (1 - ratio),
            hoop * cos + self._lame * (1 + ratio),
        )
        u = outward * cos + self._lame * r * (1 - 2 * nu + ratio) + 1j * round_ * sin
        u *= np.exp(1j * theta) * self._inner * (1 + nu) / self._material.young
        mean = (radial + hoop) / 2
        deviator = ((radial - hoop) / 2 + 1j * shear * sin) * np.exp(2j * theta)
        return {
            "ux": u.real,
            "uy": u.imag,
            "xx": mean + deviator.real,
            "yy": mean - deviator.real,
            "xy": deviator.imag,
            "zz": 2 * nu * mean,
            "von_mises": np.sqrt(3 * abs(deviator) ** 2 + ((1 - 2 * nu) * mean) ** 2),
            "principal_1": mean + abs(deviator),
            "principal_2": mean - abs(deviator),
        }
