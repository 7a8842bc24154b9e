"""Take the comments out of a text whose statements run over several lines."""

import re

from gidcompat.formats.text.decoding import Text


def without_comments(text: Text, comment: str, string: str) -> Text:
    """The text with what matches ``comment`` blanked, outside a ``string``. Lines stay in place."""

    def blank(found: re.Match[str]) -> str:
        return found["string"] or " " + "\n" * found[0].count("\n")

    pattern = re.compile(rf"(?P<string>{string})|{comment}", re.MULTILINE)
    return Text(pattern.sub(blank, text.content).replace("\N{NO-BREAK SPACE}", " "), text.path)
