"""Fills a GiD template as the Customization Manual describes. It is no proof of what GiD does.

It knows only commands that the manual has, and raises on any other, and on an undefined field.
"""

import re
from pathlib import Path

import numpy as np

SHAPES = {2: "Linear", 3: "Triangle", 6: "Triangle", 4: "Quadrilateral", 8: "Quadrilateral"}


def records(path, opening):
    """The blocks of a .cnd, .mat or .prb file: their settings and their fields' defaults."""
    found = {}
    for name, body in re.findall(rf"(?ms)^{opening}\n(.*?)^END ", Path(path).read_text()):
        pairs = re.findall(r"QUESTION: (\w+)(?:#CB#\((.*)\))?\nVALUE: (.+)", body)
        assert len(pairs) == body.count("QUESTION")
        assert all(value in choices.split(",") for _, choices, value in pairs if choices)
        over = re.search(r"CONDMESHTYPE: over (.*)", body)
        found[name] = {"over": over and over[1], "fields": {key: value for key, _, value in pairs}}
    return found


def over_defaults(record, given):
    assert given.keys() <= record["fields"].keys()
    return record["fields"] | {key: str(value) for key, value in given.items()}


class Template:
    """``intervals`` are (fields, conditions), and a condition is (name, nodes or sides, fields)."""

    def __init__(self, stem, mesh, problem, materials, intervals, lines=()):
        self.lines = Path(f"{stem}.bas").read_text().splitlines()
        self.conditions = records(f"{stem}.cnd", r"CONDITION: (\S+)")
        library = records(f"{stem}.mat", r"MATERIAL: (\S+)")
        self.data = records(f"{stem}.prb", r"(\w+) DATA")
        self.materials = [
            over_defaults(library[name], fields) | {"0": name} for name, fields in materials
        ]
        self.mesh, self.intervals, self.formats = mesh, intervals, {}
        self.elements = [row + 1 for block in mesh.blocks for row in block.nodes]
        self.elements += [np.array(row) + 1 for row in lines]
        self.shapes = set(SHAPES.values())
        self.names = {
            "npoin": mesh.node_count,
            "nelem": len(self.elements),
            "nmats": len(materials),
            "nnode": max(map(len, self.elements)),
            "IsQuadratic": mesh.degree - 1,
            "GenData": over_defaults(self.data["PROBLEM"], problem),
        }

    def fill(self):
        return "".join(self.run(iter(self.lines), self.names | {"assigned": self.intervals[0][1]}))

    def run(self, lines, names):
        for line in lines:
            if found := re.match(r"\*loop (\w+)( \*OnlyInCond)?$", line):
                body = self.branches(lines)[0][1]
                for each in (
                    self.chosen(names, found[1]) if found[2] else getattr(self, f"all_{found[1]}")()
                ):
                    names.update(each)
                    yield from self.run(iter(body), names)
            elif line.startswith("*if("):
                for test, body in self.branches(lines, line[3:]):
                    if self.value(test, names):
                        yield from self.run(iter(body), names)
                        break
            elif found := re.match(r"\*Set var (\w+)=(.*)", line):
                names[found[1]] = self.value(found[2], names)
            elif found := re.match(r"\*Set Cond (\S+) \*(nodes|elems) \*CanRepeat$", line):
                over = {"nodes": "nodes", "elems": "face elements"}[found[2]]
                assert self.conditions[found[1]]["over"] == over
                names["condition"] = found[1]
                names["CondNumEntities"] = len(list(self.chosen(names, found[2])))
            elif found := re.match(r"\*(Set|Add) elems\((Triangle|Quadrilateral)\)$", line):
                self.shapes = {found[2]} | (self.shapes if found[1] == "Add" else set())
                names["nelem"] = len(list(self.all_elems()))
            elif found := re.match(r'\*(int|real)format "(.*)"$', line):
                self.formats[int if found[1] == "int" else float] = found[2]
            elif line.startswith("*MessageBox "):
                raise ValueError(line)
            elif not line.startswith("*#"):
                command = r"\*(\w+(?:\(\w+\))?)"
                yield re.sub(command, lambda c: self.text(self.value(c[1], names)), line) + "\n"

    def branches(self, lines, test=None):
        """The lines up to the matching *end, parted at each *elseif and *else."""
        found, depth = [(test, [])], 0
        for line in lines:
            depth += line.startswith(("*loop", "*if(")) - line.startswith("*end")
            if depth < 0:
                return found
            if depth == 0 and line.startswith("*else"):
                found.append((line[len("*elseif") :] or "1", []))
            else:
                found[-1][1].append(line)
        raise ValueError("a block has no *end")

    def value(self, expression, names):
        code = re.sub(r"(cond|GenData|IntvData|MatProp)\((\w+)\)", r"\1['\2']", expression)
        code = re.sub(r"(cond|GenData|IntvData)\((\w+),(int|real)\)", r"\3(\1['\2'])", code)
        functions = {"int": int, "real": float, "Operation": float, "strcmp": str.__ne__}
        return eval(code.replace("&&", " and "), {"__builtins__": functions}, names)

    def text(self, value):
        if isinstance(value, list):
            return " ".join(map(self.text, value))
        return value if isinstance(value, str) else self.formats[type(value)] % value

    def all_nodes(self):
        for number, point in enumerate(self.mesh.points.tolist(), 1):
            yield {"NodesNum": number, "NodesCoord": point}

    def all_elems(self):
        for index, nodes in enumerate(self.elements):
            if SHAPES[len(nodes)] not in self.shapes:
                continue
            material = int(self.mesh.materials[index]) + 1
            yield {"ElemsNum": index + 1, "ElemsMat": material, "ElemsConec": nodes.tolist()}

    def all_materials(self):
        return ({"MatNum": n, "MatProp": fields} for n, fields in enumerate(self.materials, 1))

    def all_intervals(self):
        for number, (fields, assigned) in enumerate(self.intervals, 1):
            data = over_defaults(self.data["INTERVAL"], fields)
            yield {"IntvData": data, "assigned": assigned, "LoopVar": number}

    def chosen(self, names, entities):
        for name, places, fields in names["assigned"]:
            for place in places if name == names["condition"] else ():
                where = (
                    {"NodesNum": int(place) + 1} if entities == "nodes" else self.face(place + 1)
                )
                yield where | {"cond": over_defaults(self.conditions[name], fields)}

    def face(self, ends):
        nodes = next(row.tolist() for row in self.elements if set(ends) <= set(row))
        return {
            "GlobalNodes": lambda end: int(ends[end - 1]),
            "LocalNodes": lambda end: nodes.index(ends[end - 1]) + 1,
            "NodesCoord": lambda node, axis: float(self.mesh.points[nodes[node - 1] - 1, axis - 1]),
        }
