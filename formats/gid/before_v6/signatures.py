"""The lines by which GiD's old formats are known, as patterns. They have no keywords."""

import re

# Elements, nodes, element type and maybe the last node.
OLD_MESH_COUNTS = r"[0-9]+[ \t]+[0-9]+[ \t]+[0-9]{1,2}(?:[ \t]+[0-9]+)?[ \t]*\n"
# Free text comes before the counts and after them. Then come the nodes, three at least.
_TEXT_LINE = r"(?![ \t]*+[-+.0-9]\S*+[ \t]++[-+.0-9]).*\n"
_NODE_ROW = r"(?>\s*+#.*)*+\s*+[0-9]++(?:[ \t,;]++[-+.0-9][^\s#]*+){1,3}[ \t]*(?:#.*)?\n"
OLD_MESH_OPENING = (
    rf"\n(?:(?:.*\n){{6}}|(?:{_TEXT_LINE}){{0,99}}?)[ \t]*{OLD_MESH_COUNTS}"
    rf"\s*?(?:[^\S\n]*\n|(?![ \t]*[-+.0-9$]).*\n)(?:{_NODE_ROW}){{2}}"
)

_CODES = r"[ \t]++(?P<type>[0-9])[ \t]++(?P<location>[012])[ \t]++(?P<named>[01])"
_SET = r"""(?:[ \t]++(?P<gauss>"[^"\n]*"|\{[^}\n]*\}|[^\W\d]\S*))?"""
_WHEN = r"(?P<load>[0-4])[ \t]++(?P<step>[-+.0-9]\S*+)"
_DESCRIPTION = r"""(?:[ \t]++(?P<description>"[^"\n]*"|[^-+.0-9\s]\S*+))?"""

# A header is read from the right, since its name may hold blanks and digits.
OLD_RESULT_FIELDS = rf"(?P<name>.{{1,200}}?)[ \t]*+{_WHEN}{_DESCRIPTION}{_CODES}{_SET}"
# The same for finding it, where it has to be told from a comment and from a row of values.
_NO_ROW = r"(?![ \t]*+(?:[#$%]|(?>(?:[-+.,0-9EeDd]++|[-+]?(?i:nan|inf(?:inity)?))[ \t]*+)++\n))"
OLD_RESULT_HEADER = (
    rf"(?:(?=[ \t]*[EeDd])|{_NO_ROW})"
    + re.sub(r"\?P<\w+>", "?:", OLD_RESULT_FIELDS)
    + r"(?=[ \t]*\n)"
)
