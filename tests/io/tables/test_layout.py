import pytest

from geohv.errors import InputError
from geohv.io import local_files
from geohv.io.tables import cells

BODY = "A,12.5,42.5,2.5\nB,12.6,42.6,3.5\n"
HEADER = "id,lon,lat,f0\n"


@pytest.mark.parametrize(
    "text",
    [
        "Survey of 2024; by the town\n\n,,,\n" + HEADER + BODY,
        "# columns: id, lon, lat, f0, a0\n" + HEADER + "# north\n" + BODY + ",,,\n",
        "# " + HEADER + BODY,
        "Project:,Valley\nLatitude:,42\n" + HEADER + BODY,
        "```\n" + HEADER + BODY + "Total,25.1,85.1,6\n```",
        "sep=,\n" + HEADER + BODY,
        HEADER + "-,deg,deg,(Hz)\n" + BODY,
        "id,Coordinates,,f0\n,lon,lat,\n" + BODY,
        HEADER + BODY.replace("\n", "\n" + HEADER, 1),
        HEADER + BODY + "Mean,,,3.0\nSource: our own survey of 2024\n",
        (HEADER + BODY).replace("\n", ",\r"),
        HEADER + BODY.replace("\n", ",\n"),
        (HEADER + BODY).replace(",", " , "),
        (HEADER + BODY).replace(",", "   "),
        (HEADER + BODY).replace(",", "\t").replace(".", ","),
        (HEADER + BODY).replace(",", " ").replace(".", ","),
        "|id|lon|lat|f0|\n|--|--|--|--|\n|A|12.5|42.5|2.5|\n|B|12.6|42.6|3.5|",
        HEADER + BODY + "#C,12.7,42.7,9.5\n\x1a",
    ],
)
def test_the_table_is_found(read, text):
    rows = [(row.id, row.x, row.y, row.f0_hz, row.notes) for row in read(text).rows]
    assert rows == [("A", 12.5, 42.5, 2.5, ()), ("B", 12.6, 42.6, 3.5, ())]


def test_units_under_the_header_count(read):
    assert read("id,lon,lat,T0,thickness\n,,,ms,ft\nA,12,42,250,100").rows[0].thickness_m == 30.48


def test_rows_are_numbered_as_in_the_file(read):
    table = read('# note\n\nid,lon,lat,f0,remark\nA,12,42,2,"two\nlines"\n\nB,12,42,3,')
    assert [row.place for row in table.rows] == ["stations.csv, row 4", "stations.csv, row 7"]
    assert table.rows[0].extra == {"remark": "two\nlines"}


def test_stations_that_look_like_other_lines_are_kept(read):
    assert [row.id for row in read(HEADER + "#1,12,42,2\n#2,12,42,3").rows] == ["#1", "#2"]
    assert [row.id for row in read(HEADER + "MAX,12,42,2\nS7,,,").rows] == ["MAX", "S7"]


@pytest.mark.parametrize("row", ["C,12.7,42.7,4,5,", "C,12.7,42.7,4,5,good"])
def test_an_unquoted_decimal_comma_does_not_shift_cells(read, row):
    last = read("id,lon,lat,f0,note\n" + BODY.replace("\n", ",\n") + row).rows[-1]
    assert (last.id, last.x, last.f0_hz) == ("C", None, None)
    assert "6 cells" in last.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows"),
        (BODY, "no header"),
        (HEADER + "<<<<<<< HEAD\n" + BODY + "=======\n>>>>>>> x", "line 2.*merge-conflict"),
        (HEADER + '"' + BODY, "row 2.*quotation mark"),
        (HEADER + "A,12,5,42,5,2,5", "row 2.*decimal points"),
        ("<html><table>", "not a table"),
        (bytes(range(256)) * 9, "not a table"),
        (b"PK\x03\x04 and nothing more", "workbook"),
    ],
)
def test_files_that_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("module", "limit"),
    [(cells, "MAX_ROWS"), (cells, "MAX_COLUMNS"), (local_files, "MAX_TABLE_BYTES")],
)
def test_limits(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match="limit"):
        read(HEADER + BODY)


def test_a_logs_row_of_units_counts(read):
    (row,) = read(
        "id,file,date,start,duration\n,,dd/mm/yyyy,hh:mm,min\nA,a,13/05/2024,09:00,20"
    ).rows
    assert (row.start.isoformat(), (row.end - row.start).seconds) == (
        "2024-05-13T09:00:00+00:00",
        1200,
    )
