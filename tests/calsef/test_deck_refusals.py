"""A faulty deck is refused with its file, line and cause."""

import random
import warnings
from contextlib import suppress

import pytest

from decks import DECK, edited, line_of
from gidcompat import FormatError, GidCompatError

# What is replaced, by what, how the line at fault begins, and part of the message.
FAULTS = [
    ("CALSEF:", "CALCEF:", "CALCEF", "starts with 'CALSEF:'"),
    (" 3 5 10 40 30", " 3 5 10 40 99", "3 5", "element 3 names node 99, which is not defined"),
    (" 3 5 10 40 30", " 3 6 10 40 30", "3 6", "element 3 names material 6, which is not defined"),
    (" 3 5 10 40 30", " 3 0 10 40 30", "3 0", "no material is assigned"),
    (" 3 5 10 40 30", " 7 5 10 40 30", "7 5 10 40", "element 7 is repeated"),
    (" 3 5 10 40 30", " 3 5 10 40 30.5", "3 5", "whole number"),
    (" 3 5 10 40 30", " 3 5 10 40", "3 5", "has 4 numbers"),
    (" 7 5 10 20 40", " 7 5 10 20", "7 5", "has 4 numbers"),
    (" 3 5 10 40 30", " 3 5 10 40 30 20 20", "3 5", "has 7 numbers"),
    (" 3 5 10 40 30", " 3 5 10 40 30 20", "3 5", "has 6 numbers, but needs 5"),
    ("20 40\n 3 5 10 40 30", "20 40" + " 10" * 6, "7 5", "has 9 nodes"),
    (" 30 0.0 1.0", " 20 0.0 1.0", "20 0.0 1.0", "node 20 is repeated"),
    (" 30 0.0 1.0", " 30 0.0", "30 0.0", "has 2 numbers"),
    (" 30 0.0 1.0", " 30 0.0 1.0 0 0", "30 0.0", "has 5 numbers"),
    (" 30 0.0 1.0", " 30 NaN 1.0", "30 NaN", "not a finite number"),
    (" 30 0.0 1.0", " 30 1e999 1.0", "30 1e9", "not a finite number"),
    (" 30 0.0 1.0", " 30 ***** 1.0", "30 *", "asterisks"),
    (" 30 0.0 1.0", " 30 O.0 1.0", "30 O", "'O.0' is not a number"),
    (" 30 0.0 1.0", " 30 0,5 1.0", "30 0,5", "decimal comma"),
    (" 30 0.0 1.0", " x30 0.0 1.0", "x30", "expected END_GEOMETRY"),
    ("0.0\n 20 1.5 0.0\n 30 0.0 1.0\n 40 1.5 1.0", "0 0\n20 1 0 0\n30 0 1 2\n40 1 1 0", "30", "z"),
    ("END_GEOMETRY\n", "", "MATERIALS", "expected END_GEOMETRY"),
    ("5 1000.0 0.25", "5 -1.0 0.25", "5 -1", "material 5 has Young's modulus -1"),
    ("5 1000.0 0.25", "5 1000.0 0.7", "5 1000", "Poisson's ratio 0.7"),
    ("5 1000.0 0.25", "5 inf 0.25", "5 inf", "not a finite number"),
    ("5 1000.0 0.25", "5 1000.0", "5 1000", "has 4 numbers, but needs 5"),
    ("END_MATERIALS", "5 1 0 1 0\nEND_MATERIALS", "5 1 0", "material 5 is repeated"),
    ("20 0 1 0.0 0.0", "21 0 1 0.0 0.0", "21", "node 21, which is not defined"),
    ("20 0 1 0.0 0.0", "20 0 2 0.0 0.0", "20 0 2", "must be 0 or 1"),
    ("20 0 1 0.0 0.0 30.0", "20 01 0.0 0.0", "20 01", "has 4 numbers"),
    ("20 0 1 0.0 0.0 30.0", "10 0 1 0.0 0.5", "10 1 1", "contradicts another row"),
    ("10 1 1 0.0", "l0 1 1 0.0", "l0", "expected END_RESTRAINTS"),
    ("END_RESTRAINTS\n", "", "SPRINGS", "expected END_RESTRAINTS"),
    ("\nRESTRAINTS\n", "\n", "10 1 1", "expected a section"),
    ("30 100.0 0.0", "30 -100.0 0.0", "30 -1", "cannot be negative"),
    ("10 20 0.0 50.0", "20 30 0.0 50.0", "20 30", "not the corners of an element side"),
    ("40 10.0 -2.5", "40 nan -2.5", "40 nan", "not a finite number"),
    ("40 30 1 1.0", "40 40 1 1.0", "40 40", "not the corners of an element side"),
    ("40 30 1 1.0", "40 30 2 1.0", "40 30", "must be 0 or 1"),
    ("END_LOADS\nLOADS\nSELF_WEIGHT", "END_LOADS\nSELF_WEIGHT", "SELF", "expected a section"),
    ("SELF_WEIGHT", "SELF_WEIGHT 2.0", "SELF", "'SELF_WEIGHT 2.0'"),
    ("right edge", "", "1.5 0.5", "a name of its own"),
    ("NPNOD= 4", "NPNOD= 4000000000000", "NPNOD", "NPNOD= 4000000000000, but there are 4 nodes"),
    ("NELEM= 2", "NELEM= 3", "NPNOD", "there are 2 elements"),
    ("NMATS= 1", "NMATS= 2", "NPNOD", "NMATS= 2"),
    ("NNODE= 3", "NNODE= 4", "NNODE", "NNODE= 4"),
    ("NDIME= 2", "NDIME= 3", "NNODE", "NDIME= 3"),
    ("NCARG= 2", "NCARG= 1", "NNODE", "there are 2 load cases"),
    ("NTIPO= 1", "NTIPO= 4", "NNODE", "NTIPO must be 1"),
    ("NTIPO= 1", "NTIPO= 1, NTIPO= 2", "NNODE", "NTIPO is repeated"),
    ("2 4 1000.0", "4 2 1000.0", "4 2", "gives 4 elements"),
    ("2 4 1000.0", "2 5 1000.0", "2 5", "gives 5 nodes"),
    ("2 4 1000.0", "2 4 2000.0", "2 4", "Young's modulus 2000"),
    ("2.0 0.5 1 0", "0.5 2.0 1 0", "2 4", "thickness 2"),
    ("0.5 1 0", "0.5 2 0", "2 4", "gives plane strain"),
    ("0.5 1 0", "0.5 1 1", "2 4", "quadratic"),
    ("0.5 1 0", "0.5 1", "2 4", "has 7 numbers, but needs 8"),
    ("END_CALSEF\n", "END_CALSEF\nLOADS $ late\nEND_LOADS\n", "LOADS $", "after END_CALSEF"),
    *(
        ("END_CALSEF", f"ADAPTIVITY\n{row}\nEND_ADAPTIVITY\nEND_CALSEF", row, cause)
        for row, cause in [
            ("ETA= 0", "percentage"),
            ("ETA= five", "percentage"),
            ("STRATEGY= optimum", "did you mean 'optimal'"),
            ("MIN_SIZE= -1", "must be a length"),
            ("TOLERANCE= 5", "no key TOLERANCE"),
        ]
    ),
]
SLIPS = {
    "RESTRAINTS": "RESTRAINS",
    "MATERIALS": "MATERIAL",
    "SPRINGS": "SPRING",
    "SELF_WEIGHT": "SELF WEIGHT",
    "POINT_LOADS": "POINT_LOAD",
    "SIDE_LOADS": "SIDELOADS",
    "END_LOADS": "END_LAODS",
    "END_CALSEF": "END_CALSF",
    "NTIPO": "NTIPE",
    "Identifier": "Identifer",
}


@pytest.mark.parametrize("old, new, where, cause", FAULTS)
def test_a_fault_is_named_with_its_line(read, old, new, where, cause):
    text = edited(DECK, old, new)
    with pytest.raises(FormatError) as caught:
        read(text)
    assert cause in caught.value.cause
    assert (caught.value.path.name, caught.value.line) == ("model.cal", line_of(text, where))


@pytest.mark.parametrize("keyword", SLIPS)
@pytest.mark.parametrize("times", [1, 2])
def test_a_misspelt_keyword_gets_a_suggestion(read, keyword, times):
    with pytest.raises(FormatError, match=f"'{SLIPS[keyword]}'; did you mean {keyword}") as caught:
        read(DECK.replace(keyword, SLIPS[keyword], times))
    assert caught.value.line == DECK[: DECK.index(keyword)].count("\n") + 1


def test_a_misspelt_geometry_gets_a_suggestion(read):
    with pytest.raises(FormatError, match=":7: cannot read 'GEOMTRY'; did you mean GEOMETRY"):
        read(edited(DECK, "GEOMETRY", "GEOMTRY"))


def test_a_deck_cut_short_anywhere_is_refused(read):
    for end in range(0, DECK.index("END_CALSEF") + 9, 3):
        with pytest.raises(FormatError):
            read(DECK[:end])


def test_damaged_decks_raise_only_our_own_error(read, data):
    rng = random.Random(1)
    foreign = (data / "foreign/ring.gid/ring.cal").read_text().replace("GEOMETRIA", "MALLA")
    words = [*DECK.split(), "\n", "\\\n", "=", "1e400", "-1", "9" * 30, '"', "\x85", "nan"]
    accepted = []
    for _ in range(200):
        pieces = rng.choice([DECK, foreign]).replace("\n", " \n ").split(" ")
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(pieces))
            pieces[start : start + rng.choice([0, 1, 1, 20])] = rng.sample(words, rng.randint(0, 2))
        with (
            suppress(GidCompatError),
            warnings.catch_warnings(category=UserWarning, action="ignore"),
        ):
            accepted.append(read(" ".join(pieces)).mesh.element_count)
    assert 0 < len(accepted) < 200
    assert all(accepted)


@pytest.mark.parametrize("z", ["", " 0"])
@pytest.mark.parametrize("material", [0, 1])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_line_elements_are_named_as_such(read, place, material, z):
    elements = ["1 1 1 2 3", "2 1 1 3 4", "3 1 1 4 5"][: 3 if place < 2 else 2]
    elements.insert(place, f"9 {material} 4 5")
    nodes = [f"{n} {x} {y}{z}" for n, (x, y) in enumerate(["00", "10", "11", "01", "02"], 1)]
    with pytest.raises(FormatError, match=r"element 9 .* line elements") as caught:
        read("\n".join(["CALSEF:", "GEOMETRY", *elements, *nodes, "END_GEOMETRY"]))
    assert caught.value.line == 3 + place
