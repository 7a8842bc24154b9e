"""Files as people really save them, and as they break."""

import codecs
import gzip
import random
import re
import warnings

import pytest

import gidcompat
from gid_cases import ALL, RESULTS, parsed, plain, saved
from gidcompat import FormatError, GidCompatError, GidCompatWarning
from gidcompat.formats.text.gzip_input import GZIP_ALLOWANCE

REAL = r"(?<!File )(?<!V )(?<![\w.])\d+\.\d+"
KEYWORDS = r"(?i)\b(mesh|end|values|result|coordinates|elements|on\w+|vector|triangle|unit)\b"


def rows_only(change):
    return lambda content: re.sub(r"(?m)^[0-9][-0-9. ]+\.\d+$", lambda row: change(row[0]), content)


SAVINGS = {
    "CRLF": lambda s: s.replace("\n", "\r\n"),
    "CRCRLF": lambda s: s.replace("\n", "\r\r\n"),
    "CR": lambda s: s.replace("\n", "\r"),
    "BOM": lambda s: s.encode("utf-8-sig"),
    "UTF-16": lambda s: s.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 BE": lambda s: codecs.BOM_UTF16_BE + s.encode("utf-16-be"),
    "UTF-16 unmarked": lambda s: s.encode("utf-16-le"),
    "UTF-32": lambda s: s.encode("utf-32"),
    "cp1252": lambda s: s.encode("cp1252"),
    "a Latin-1 line in UTF-8": lambda s: s.encode() + b"# a\xf1o\n",
    "no-break spaces": lambda s: s.replace("ElemType ", "ElemType\xa0").replace("0 ", "0\xa0"),
    "gzip": lambda s: gzip.compress(s.encode()),
    "Ctrl-Z": lambda s: s + "\x1a",
    "no last line end": str.rstrip,
    "indented": lambda s: re.sub(r"(?m)^", "  ", s),
    "trailing blanks": lambda s: s.replace("\n", " \t\n"),
    "tabs": lambda s: re.sub(r'("[^"]*"|Wall pressure)| ', lambda m: m[1] or "\t", s),
    "upper case": lambda s: re.sub(KEYWORDS, lambda word: word[0].upper(), s),
    "lower case": lambda s: re.sub(KEYWORDS, lambda word: word[0].lower(), s),
    "comments in rows": rows_only(lambda row: f"{row}\n\n# 1 Values End\n"),
    "blank lines": lambda s: s.replace("\n", "\n\n"),
    "D exponents": lambda s: re.sub(REAL, r"\g<0>D+00", s),
    "decimal commas": lambda s: re.sub(REAL, lambda real: real[0].replace(".", ","), s),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_saving_reads_as_the_clean_file(tmp_path, saving):
    for content in ALL.values():
        awkward = saved(tmp_path, SAVINGS[saving](content), "año 2/MI FICHERO.POST.RES")
        assert plain(gidcompat.read(awkward)) == plain(parsed(tmp_path, content))


def test_the_declared_encoding_is_used(tmp_path):
    content = "# encoding cp1251\n" + RESULTS.replace("Presión", "Давление")
    assert parsed(tmp_path, content.encode("cp1251")).results[0].name == "Давление"
    with pytest.warns(GidCompatWarning, match="not in its declared encoding, hex"):
        assert parsed(tmp_path, f"# encoding hex\n{RESULTS}".encode("latin-1")).find("Presión")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"# nothing\n", "nothing but comments"),
        (b"\nDear colleague\n", ":2: not a format that gidcompat reads"),
        (b"\0" * 12 + b"GID_MESHSET\0", ":1: this is GiD's binary project mesh"),
        (gzip.compress(b"\x1d\x09\0\0\x0d\0\0\0GiDPostEx1.1\0"), "at byte 4: .* no mesh or result"),
        (b"\x89HDF\r\n\x1a\n\0\0\0\0\0\x08\x08", "HDF5"),
        (gzip.compress(RESULTS.encode())[:-20], "gzip file is damaged or truncated"),
        (RESULTS.encode("utf-16")[:-1], "UTF-16 file is damaged or truncated"),
    ],
    ids=range(8),
)
def test_what_is_no_text_file_is_named(tmp_path, content, cause):
    with pytest.raises(FormatError, match=cause):
        parsed(tmp_path, content)


@pytest.mark.parametrize("start", [RESULTS, ""], ids=["results", "nothing else"])
def test_a_gzip_file_that_expands_too_far_is_refused(tmp_path, start):
    blanks = gzip.compress(b"\n" * (1 << 20))
    content = gzip.compress(start.encode()) + blanks * (1 + (GZIP_ALLOWANCE >> 20))
    with pytest.raises(FormatError, match="expands past the limit of 32 MB"):
        parsed(tmp_path, content)


@pytest.mark.parametrize("kind", ["mesh", "results", "background"])
def test_a_file_cut_inside_a_block_is_refused(tmp_path, kind):
    lines = ALL[kind].splitlines(keepends=True)
    for count in range(2, len(lines)):
        if not lines[count - 1].startswith("End"):
            with pytest.raises(FormatError, match=rf"file\.txt:{count}: .*truncated"):
                parsed(tmp_path, "".join(lines[:count]))


WORDS = [
    "",
    "0",
    "-1",
    "1e999",
    "nan",
    "9" * 30,
    "999999999",
    "1.5",
    '"',
    "{",
    "End",
    "#",
    "\n",
    "İ",
]


def mutated(content, chance):
    pieces = re.findall(r"\S+|\s", content) if chance.random() < 0.7 else content.splitlines(True)
    for _ in range(chance.choice([1, 1, 2, 4])):
        place = chance.randrange(len(pieces))
        other = chance.choice(pieces)
        pieces[place] = chance.choice([chance.choice(WORDS), other, pieces[place] + other, ""])
    return "".join(pieces)


@pytest.mark.parametrize("kind", ALL)
def test_mutated_files_raise_only_our_error(tmp_path, kind):
    chance, refused = random.Random(kind), 0
    for _ in range(200):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GidCompatWarning)
            try:
                parsed(tmp_path, mutated(ALL[kind], chance))
            except GidCompatError as error:
                assert error.path is not None
                refused += 1
    assert 50 < refused < 200


@pytest.mark.parametrize(("name", "code_page"), [("混凝土", "gbk"), ("Давление", "cp1251")])
def test_an_undeclared_code_page_is_not_read_in_silence(tmp_path, name, code_page):
    with pytest.warns(GidCompatWarning, match="looks like another code page"):
        parsed(tmp_path, RESULTS.replace("Presión", name).encode(code_page, "replace"))
