"""Families of everyday problems, as problem files with seeded dimensions."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import gidcompat

STEEL = "[material]\nyoung = 210e3\npoisson = 0.3\n"
SYMMETRY = '[[supports]]\non = "bottom"\nuy = 0\n[[supports]]\non = "left"\nux = 0\n'


def clamped(on):
    return f'[[supports]]\non = "{on}"\nux = 0\nuy = 0\n'


def log_uniform(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def hole_near_clamp(random):
    radius, length = random.uniform(3, 15), random.uniform(200, 600)
    x, y = radius * random.uniform(2, 5), 200 - radius * random.uniform(2, 5)
    text = f"""analysis = "plane_stress"
{STEEL}[curves]
plate = {{ rectangle = [[0, 0], [{length}, 200]] }}
hole = {{ circle = [{x}, {y}], radius = {radius} }}
root = {{ line = [[0, 0], [0, 200]] }}
tip = {{ line = [[{length}, 0], [{length}, 200]] }}
{clamped("root")}[[loads]]
on = "tip"
traction = [{random.uniform(-5, 5)}, -10]
[probes]
hole = [{x}, {y + radius}]
tip = [{length}, 100]
"""
    return text, {"root": ((0, 0), (0, 200))}


def fillet(random):
    radius, neck = log_uniform(random, 0.5, 8), random.uniform(6, 15)
    top = neck + radius + random.uniform(2, 10)
    text = f"""analysis = "plane_stress"
{STEEL}[curves]
left = {{ line = [[0, 0], [0, {top}]] }}
shoulder = {{ line = [[0, {top}], [40, {top}], [40, {neck + radius}]] }}
fillet = {{ arc = [[40, {neck + radius}], [{40 + radius}, {neck}]], centre = [{40 + radius}, {neck + radius}] }}
flank = {{ line = [[{40 + radius}, {neck}], [90, {neck}]] }}
end = {{ line = [[90, {neck}], [90, 0]] }}
bottom = {{ line = [[90, 0], [0, 0]] }}
{SYMMETRY}[[loads]]
on = "end"
pressure = -100
[probes]
tangent = [{40 + radius}, {neck}]
axis = [40, 0]
"""  # noqa: E501
    return text, {}


def quarter_ring(inner, outer):
    return f"""[curves]
bore = {{ arc = [[{inner}, 0], [0, {inner}]], centre = [0, 0] }}
rim = {{ arc = [[{outer}, 0], [0, {outer}]], centre = [0, 0] }}
bottom = {{ line = [[{inner}, 0], [{outer}, 0]] }}
left = {{ line = [[0, {inner}], [0, {outer}]] }}
"""


def lining(random):
    outer, ratio = 3 + random.uniform(0.1, 0.6), log_uniform(random, 3, 1000)
    text = f"""analysis = "plane_strain"
[materials]
lining = {{ young = {1e8 * ratio}, poisson = 0.2 }}
soil = {{ young = 1e8, poisson = {random.uniform(0.25, 0.45)} }}
[curves]
bore = {{ arc = [[3, 0], [0, 3]], centre = [0, 0] }}
joint = {{ arc = [[{outer}, 0], [0, {outer}]], centre = [0, 0] }}
far = {{ arc = [[40, 0], [0, 40]], centre = [0, 0] }}
foot = {{ line = [[3, 0], [{outer}, 0]] }}
key = {{ line = [[0, 3], [0, {outer}]] }}
bottom = {{ line = [[{outer}, 0], [40, 0]] }}
left = {{ line = [[0, {outer}], [0, 40]] }}
[regions]
ring = {{ boundary = ["bore", "foot", "joint", "key"], material = "lining" }}
ground = {{ boundary = ["joint", "bottom", "far", "left"], material = "soil" }}
[[supports]]
on = ["foot", "bottom"]
uy = 0
[[supports]]
on = ["key", "left"]
ux = 0
[[loads]]
on = "far"
traction = ["{-random.uniform(0.3, 0.9)}e6 * x / 40", "-1e6 * y / 40"]
[probes]
crown = [0, 3]
spring = [{outer}, 0]
"""
    turn = np.exp(1j * random.uniform(0.2, 1.3))
    return text, {"ring": tuple((r * turn.real, r * turn.imag) for r in (3, outer))}


def thin_ring(random):
    slenderness = log_uniform(random, 20, 250)
    outer = 1000 + 1000 / slenderness
    text = f"""analysis = "plane_strain"
{STEEL}{quarter_ring(1000, outer)}{SYMMETRY}[[loads]]
on = "bore"
pressure = "0.5 + {random.uniform(0.1, 1) / slenderness} * (x^2 - y^2) / 1e6"
[probes]
inside = [1000, 0]
outside = [0, {outer}]
"""
    return text, {}


def rubber_tube(random):
    outer = random.uniform(1.5, 5)
    text = f"""analysis = "plane_strain"
[material]
young = 5
poisson = 0.4999
{quarter_ring(1, outer)}{SYMMETRY}[[loads]]
on = "bore"
pressure = "1 + {random.uniform(0, 1)} * (x^2 - y^2)"
[probes]
bore = [1, 0]
inside = [{(1 + outer) * 0.3}, {(1 + outer) * 0.4}]
"""
    return text, {}


def rubber_pad(random):
    width, radius = random.uniform(10, 30), random.uniform(1, 3)
    x = width * random.uniform(0.35, 0.65)
    text = f"""analysis = "plane_strain"
[material]
young = 5
poisson = 0.4999
[curves]
pad = {{ rectangle = [[0, 0], [{width}, 10]] }}
hole = {{ circle = [{x}, 5], radius = {radius} }}
base = {{ line = [[0, 0], [{width}, 0]] }}
top = {{ line = [[0, 10], [{width}, 10]] }}
{clamped("base")}[[loads]]
on = "top"
pressure = 1
[probes]
top = [{x}, 10]
hole = [{x + radius}, 5]
"""
    return text, {}


def footing(random):
    half, depth = random.uniform(0.5, 3), random.uniform(10, 25)
    text = f"""analysis = "plane_strain"
[material]
young = 20e3
poisson = {random.uniform(0.2, 0.45)}
weight = 18
[curves]
soil = {{ rectangle = [[0, {-depth}], [30, 0]] }}
strip = {{ line = [[0, 0], [{half}, 0]] }}
base = {{ line = [[0, {-depth}], [30, {-depth}]] }}
axis = {{ line = [[0, {-depth}], [0, 0]] }}
far = {{ line = [[30, {-depth}], [30, 0]] }}
{clamped("base")}[[supports]]
on = ["axis", "far"]
ux = 0
[[loads]]
on = "strip"
pressure = {random.uniform(50, 300)}
[[loads]]
self_weight = true
[probes]
centre = [0, 0]
below = [{random.uniform(0, 2)}, {-random.uniform(0.5, 3)}]
"""
    return text, {}


def notched_plate(random):
    a, b = random.uniform(5, 20), random.uniform(3, 20)
    text = f"""analysis = "plane_stress"
{STEEL}[curves]
hole = {{ arc = [[{a}, 0], [0, {b}]], centre = [0, 0], radii = [{a}, {b}] }}
bottom = {{ line = [[{a}, 0], [40, 0]] }}
side = {{ line = [[40, 0], [40, 60]] }}
top = {{ line = [[40, 60], [0, 60]] }}
left = {{ line = [[0, 60], [0, {b}]] }}
{SYMMETRY}[[loads]]
on = "top"
pressure = -100
[probes]
root = [{a}, 0]
crown = [0, {b}]
"""
    return text, {"ligament": ((a, 0), (40, 0))}


def wall_with_opening(random):
    left, right = random.uniform(1.5, 3), random.uniform(4.5, 6)
    low, high = random.uniform(0.8, 1.5), random.uniform(2.5, 3.5)
    text = f"""analysis = "plane_stress"
[material]
young = 30e6
poisson = 0.2
thickness = 0.25
[curves]
wall = {{ rectangle = [[0, 0], [8, 5]] }}
opening = {{ rectangle = [[{left}, {low}], [{right}, {high}]] }}
base = {{ line = [[0, 0], [8, 0]] }}
top = {{ line = [[0, 5], [8, 5]] }}
{clamped("base")}[[loads]]
on = "top"
line_load = [{random.uniform(0, 50)}, -100]
[probes]
lintel = [{(left + right) / 2}, {high}]
"""
    return text, {"pier": ((0, 2), (left, 2)), "lintel": ((4, high), (4, 5))}


def inclusion(random):
    radius, ratio = random.uniform(1, 3), log_uniform(random, 0.01, 100)
    x, y = random.uniform(8, 12), random.uniform(4, 6)
    text = f"""analysis = "plane_strain"
[materials]
core = {{ young = {3e4 * ratio}, poisson = 0.3 }}
matrix = {{ young = 3e4, poisson = 0.2 }}
[curves]
block = {{ rectangle = [[0, 0], [20, 10]] }}
core = {{ circle = [{x}, {y}], radius = {radius} }}
bottom = {{ line = [[0, 0], [20, 0]] }}
left = {{ line = [[0, 0], [0, 10]] }}
end = {{ line = [[20, 0], [20, 10]] }}
[regions]
inner = {{ boundary = "core", material = "core" }}
outer = {{ boundary = "block", holes = "core", material = "matrix" }}
{SYMMETRY}[[supports]]
on = "end"
ux = 0.01
[probes]
pole = [{x + radius}, {y}]
"""
    return text, {}


def beam_on_springs(random):
    length, depth = random.uniform(6, 15), random.uniform(0.4, 1.2)
    text = f"""analysis = "plane_stress"
[material]
young = 30e6
poisson = 0.2
thickness = 0.4
[curves]
beam = {{ rectangle = [[0, 0], [{length}, {depth}]] }}
bed = {{ line = [[0, 0], [{length}, 0]] }}
axis = {{ line = [[0, 0], [0, {depth}]] }}
column = {{ line = [[0, {depth}], [0.4, {depth}]] }}
[[supports]]
on = "axis"
ux = 0
[[springs]]
on = "bed"
stiffness = [0, {log_uniform(random, 1e4, 1e6)}]
[[loads]]
on = "column"
pressure = 2000
[probes]
under = [0, 0]
"""
    return text, {"face": ((1, 0), (1, depth))}


def heated_floor(random):
    radius, x, y = random.uniform(0.01, 0.03), random.uniform(0.1, 0.2), random.uniform(0.09, 0.11)
    rib = random.uniform(0.01, 0.08)
    text = f"""analysis = "scalar"
[materials]
screed = {{ conductivity = 1.4 }}
foam = {{ conductivity = {log_uniform(random, 0.002, 0.2)} }}
[curves]
slab = {{ polygon = [[0, 0], [{rib}, 0], [{rib}, 0.05], [0.3, 0.05], [0.3, 0.15], [0, 0.15]] }}
board = {{ rectangle = [[{rib}, 0], [0.3, 0.05]] }}
pipe = {{ circle = [{x}, {y}], radius = {radius} }}
room = {{ line = [[0, 0.15], [0.3, 0.15]] }}
cellar = {{ line = [[0, 0], [0.3, 0]] }}
[regions]
upper = {{ boundary = "slab", holes = "pipe", material = "screed" }}
lower = {{ boundary = "board", material = "foam" }}
[[values]]
on = "pipe"
u = 40
[[fluxes]]
on = "room"
alpha = -8
beta = 160
[[fluxes]]
on = "cellar"
alpha = -6
beta = 30
[probes]
floor = [0.3, 0.15]
corner = [{rib}, 0.05]
"""
    return text, {"rib": ((0, 0.025), (rib, 0.025))}


def seepage(random):
    half, cutoff = random.uniform(2, 8), random.uniform(1, 7)
    text = f"""analysis = "scalar"
[material]
conductivity = [{log_uniform(random, 1e-5, 1e-4)}, 1e-5]
[curves]
soil = {{ polygon = [[-40, -10], [40, -10], [40, 0], [0.2, 0], [0.2, {-cutoff}], [0, {-cutoff}], [0, 0], [-40, 0]] }}
up = {{ line = [[-40, 0], [{-half}, 0]] }}
down = {{ line = [[{half}, 0], [40, 0]] }}
[[values]]
on = "up"
u = 6
[[values]]
on = "down"
u = 0
[probes]
heel = [0, 0]
toe = [0.2, {-cutoff}]
"""  # noqa: E501
    return text, {"gap": ((0.1, -10), (0.1, -cutoff))}


FAMILIES = {
    family.__name__: family
    for family in (
        hole_near_clamp,
        fillet,
        lining,
        thin_ring,
        rubber_tube,
        rubber_pad,
        footing,
        notched_plate,
        wall_with_opening,
        inclusion,
        beam_on_springs,
        heated_floor,
        seepage,
    )
}


def problem(family, seed):
    """One member of a family."""
    text, sections = FAMILIES[family](np.random.default_rng(seed))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{family}.toml")
        path.write_text(text, encoding="utf-8")
        return replace(gidcompat.read(path), sections=sections)
