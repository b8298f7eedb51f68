import pytest

TITLES = ["Site name", "lon", "lat", "f0 (Hz)", "a0", "note"]
ROWS = [
    ["S1", "13.400", "42.35", "1.5", "4.0", "quiet"],
    ["S2", "13.405", "42.352", "", "3.1", "strong wind"],
    ["Ponte 2", "13.41", "42.349", "12.25", "", ""],
    ["San Rocco 10", "13.412", "42.355", "2", "4.4", "quiet"],
    ["测点 五", "13.413", "42.356", "", "", "12"],
]
EXPECTED = [(r[0], *(float(c) if c else None for c in r[1:5])) for r in ROWS]


def values(table):
    return [(row.id, row.x, row.y, row.f0_hz, row.a0) for row in table.rows]


@pytest.mark.parametrize("sides", ["<<<<<<", ">>>>>>", "<>>>><"])
@pytest.mark.parametrize("underlined", [False, True])
@pytest.mark.parametrize("gap", [2, 5])
def test_cells_are_read_by_their_alignment(read, sides, underlined, gap):
    widths = [max(map(len, column)) for column in zip(TITLES, *ROWS, strict=True)]
    rows = [TITLES, *[["-" * width for width in widths]] * underlined, *ROWS]
    lines = [
        (" " * gap).join(f"{c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=True)).rstrip()
        for row in rows
    ]
    assert values(read("\n".join(lines))) == EXPECTED


def test_runs_of_tabs_line_columns_up(read):
    table = read("id\t\tlon\tlat\tf0\ta0\nSan Rocco 2\t13.4\t42.3\t\t4\nB\t\t13.5\t42.4\t2\t3")
    assert values(table) == [("San Rocco 2", 13.4, 42.3, None, 4), ("B", 13.5, 42.4, 2, 3)]


def test_a_short_row_that_is_not_aligned_gives_no_value(read, told):
    table = read("id lon lat f0 a0\nA 13.4 42.3 1.5 4\nB 13.5 42.4 3.1")
    assert values(table) == [("A", 13.4, 42.3, 1.5, 4), (table.rows[1].id, *[None] * 4)]
    assert "row 3" in told[0]
