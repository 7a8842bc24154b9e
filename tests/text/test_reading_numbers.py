"""Blocks of numbers, against Python's own float()."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gidcompat import FormatError
from gidcompat.formats.numeric.parse_aligned import aligned_table
from gidcompat.formats.numeric.parse_block import end_of_rows, read_blocks, read_rows
from gidcompat.formats.numeric.parse_decimals import WINDOW, to_floats
from gidcompat.formats.text.decoding import Text


def rows(content, comment="#"):
    return read_rows(Text(content, "f"), 0, len(content), comment)


def converted(words):
    letters = np.frombuffer(f"{' ' * WINDOW} {' '.join(words)}\n".encode(), np.uint8)
    edges = np.flatnonzero(np.diff(letters > ord(" "))) + 1
    return to_floats(letters, edges[::2], edges[1::2])


@pytest.mark.parametrize("form", ["%16.7E", "%.9g", "%r", "%.3f", "%.14e", "%d", "%+.1e", "%.17E"])
@pytest.mark.parametrize("spread", [6, 300])
def test_a_long_block_has_every_bit_right(form, spread):
    random = np.random.default_rng(spread)
    values = random.normal(size=12_000) * 10.0 ** random.integers(-spread, spread, 12_000)
    words = [form % value for value in values.tolist()]
    content = "".join(f"{a} {b}\t{c}\n" for a, b, c in zip(*[iter(words)] * 3, strict=True))
    assert rows(content).table(3, "x").tobytes() == np.array(list(map(float, words))).tobytes()


@pytest.mark.parametrize("form", ["%16.7E", "%+12.2e", "%14.5f", "%9d", "%23.13E"])
def test_fixed_columns_have_every_bit_right_and_hide_no_fault(form):
    random = np.random.default_rng(2)
    spread = 40 if form[-1] in "Ee" else 6
    values = random.normal(size=(600, 2)) * 10.0 ** random.integers(-spread, spread, (600, 2))
    lines = [f"{n if n % 3 else '':>6}{form * 2 % tuple(row)}\n" for n, row in enumerate(values)]
    clean = "".join(lines)
    assert aligned_table(np.frombuffer(clean.encode(), np.uint8), len(lines[0])) is not None
    accepted = 0
    for place, letter in [
        (0, " "),
        *zip(range(9000, 9100), random.choice(list(" -+.5E?,x"), 100), strict=True),
    ]:
        content = clean[:place] + letter + clean[place + 1 :]
        table = aligned_table(np.frombuffer(content.encode(), np.uint8), len(lines[0]))
        if table is not None:
            expected = np.array(list(map(float, content.split())))
            assert table[0][table[1]].tobytes() == expected.tobytes()
            accepted += 1
    assert accepted > 1


def test_the_quick_conversion_vouches_only_for_what_float_reads_the_same():
    random = np.random.default_rng(1)
    letters = np.array(list("00112345678999..--++eeEEdx,:/"))
    words = ["".join(random.choice(letters, size)) for size in random.integers(1, 9, 20_000)]
    words += ["9007199254740993", "9007199254740991", "1e+23", "8.5e-323", "1.e+400", "-0.0", "."]
    words += [
        "1.2345678.1234567",
        "1234.5678.9",
        "1.......1",
        "........",
        "e+01",
        "-e+01",
        "1e+001",
    ]
    halfway = random.integers(2**52, 2**53, 2000) * 2 + 1  # between two floats, and next to that
    words += [f"{n}{end}" for n in halfway.tolist() for end in ("", "0e-01", "1e-01", "99e-02")]
    words += ["0.12345678901234567x", "1234567890123456789.5", "1.2345678901234.5678", "9" * 24]
    values, sound = converted(words)
    assert sound.sum() > 3000
    vouched = [float(word.replace("d", "e")) for word in np.array(words)[sound]]
    assert values[sound].tobytes() == np.array(vouched).tobytes()


@given(st.lists(st.lists(st.floats(), min_size=1, max_size=5), max_size=6))
def test_ragged_rows_keep_their_widths_and_lines(table):
    found = rows("".join(f"# note\n\n{' '.join(map(repr, row))} # more\n" for row in table))
    assert found.counts.tolist() == list(map(len, table))
    assert found.lines.tolist() == list(range(3, 3 * len(table) + 1, 3))
    np.testing.assert_array_equal(found.values, [value for row in table for value in row])


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("1 1.0D+00 2.5d-1", [1, 1, 0.25]),
        ("1 0.1-100 -0.25+101", [1, 1e-101, -2.5e100]),
        ("00100 -00001 0.1E+003", [100, -1, 100]),
        ("7-0.1000000E+01-0.2000000E+01", [7, -1, -2]),
        ("    70.1000000E+010.2000000E+01", [7, 1, 2]),
        ("    70.0000000E+00-.2000000E+01", [7, 0, -2]),
        ("7 0.1E+0010.2E+001", [7, 1, 2]),
        ("7-1.5-2.5", [7, -1.5, -2.5]),
        ("7 123456789.12345223456789.50000", [7, 123456789.12345, 223456789.5]),
        ("100001     1100002", [100001, 1, 100002]),
        ("1 -1.#IND 1.#INF00e+000", [1, math.nan, math.inf]),
        ("1 -nan(ind) -Infinity", [1, math.nan, -math.inf]),
        ("1, 0.5, 2.5", [1, 0.5, 2.5]),
        ("1,0.5,2", [1, 0.5, 2]),
        ("1 0,5 -2,5E+01", [1, 0.5, -25]),
        ("1;0,5;2", [1, 0.5, 2]),
        ("1\N{NO-BREAK SPACE}\N{MINUS SIGN}2 3", [1, -2, 3]),
    ],
)
def test_odd_spellings(row, expected):
    np.testing.assert_array_equal(rows(row + "\n").table(3, "x"), [expected])


def test_full_columns_are_parted_where_other_rows_show_them():
    table = [(99_998, 1, 99_999, 5), (100_000, 1, 100_001, 100_002), (7, 2, 100_003, 6)]
    content = "".join("".join(f"{n:6}" for n in row) + "\n$ note\n" for row in table)
    assert rows(content, "$").values.tolist() == [n for row in table for n in row]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2 ***** 1.0 1.0", "asterisks"),
        ("2 1.0 1.0", "has 3 numbers, but needs 4"),
        ("2 0.1234567 0.75", "has 3 numbers"),  # as long as the others, with a digit in the gap
        ("2 1.0 1.0 1.0 1.0", "has 5 numbers"),
        ("2 1,5 1.0 1.0", "decimal comma"),
        ("2 1_000 1.0 1.0", "'1_000' is not a number"),
        ("2 1.0 1.5-3", "'1.5-3' is not a number"),
        ("2 1.234.567 1.0", "is not a number"),
        ("2 1.0 1.0 1.0E", "is not a number"),
    ],
)
@pytest.mark.parametrize("before", [1, 20_000])
def test_a_bad_row_is_named(row, cause, before):
    good = "1 0.25 0.50 0.75\n"
    with pytest.raises(FormatError, match=cause) as caught:
        rows(f"{good * before}{row}\n{good}9 1.0 2.0 99999.0\n").table(4, "x")
    assert caught.value.line == before + 1


def test_a_comma_that_may_mark_thousands_is_not_guessed():
    with pytest.raises(FormatError, match="decimal comma, or one that marks thousands"):
        rows("1 1,500 2,250\n")
    assert rows("1 1,500 0,250\n").values.tolist() == [1, 1.5, 0.25]
    assert rows("1\n0,5\n2,5E-01\n").values.tolist() == [1, 0.5, 0.25]


def test_ids_must_be_whole_distinct_and_exact():
    for content, cause in [
        ("1\n2.5\n", "f:2: the node number must be a whole"),
        ("1\nNaN\n", "f:2: the node number must be a whole"),
        ("1\n9007199254740993\n", "f:2: the node number must be a whole"),
        ("5\n3\n\n5\n", "f:4: node 5 is repeated; it is first on line 1"),
    ]:
        found = rows(content)
        with pytest.raises(FormatError, match=cause):
            found.ids(found.values, "node")


@pytest.mark.parametrize("count", [0, 1, 700, 30_000])
@pytest.mark.parametrize("word", ["End", "E 1", "*STEP", '"name"'])
def test_rows_end_at_the_first_word_that_begins_a_line(count, word):
    numbers = "1 2.0E+00 NaN\n" * count + "# End\n NaN 1\n***** 2\n  "
    assert end_of_rows(f"{numbers}{word}\n3 4\n", 0) == len(numbers)


def test_blocks_read_together_are_what_they_are_alone():
    pieces = ["1 2\n\n3 4\n  ", "", "5\n", "\n", "6 7 8\n" * 50_000, "9 1,5\n", "1 2\n"]
    text = Text("".join(f"{piece}End\n" for piece in pieces), "f")
    ends = np.cumsum([len(piece) + 4 for piece in pieces]) - 4
    blocks = [slice(end - len(piece), end) for piece, end in zip(pieces, ends, strict=True)]
    for block, together in zip(blocks, read_blocks(text, blocks), strict=True):
        alone = read_rows(text, block.start, block.stop)
        for part in ("values", "counts", "lines"):
            np.testing.assert_array_equal(getattr(together, part), getattr(alone, part))
