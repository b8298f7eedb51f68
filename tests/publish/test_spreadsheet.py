import csv

import numpy as np
import pandas as pd

from geohv.io.tables import read_cells
from geohv.publish.spreadsheet import write_csv

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1", "a;=1+1", "'=1", "-1+1"]


def test_no_cell_is_a_formula_with_either_list_separator(tmp_path):
    write_csv(path := tmp_path / "t.csv", pd.DataFrame({"=head": FORMULAS, "n": 1}))
    for delimiter in ",;":
        with path.open(encoding="utf-8", newline="") as file:
            cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


def test_our_reader_takes_the_guard_off(tmp_path):
    texts = [text for text in FORMULAS if text == text.strip()]
    write_csv(tmp_path / "t.csv", pd.DataFrame({"id": texts, "f0": 1}))
    assert read_cells(tmp_path / "t.csv").column(0) == texts


def test_pandas_reads_it_back(tmp_path):
    frame = pd.DataFrame(
        {
            "id": ["Città", 'a,"b"'],
            "z": [-1.5, np.nan],
            "single": np.array([0.1, np.inf], dtype="float32"),
            "count": pd.array([-3, None], dtype="Int64"),
            "clear": [True, None],
        }
    )
    write_csv(path := tmp_path / "t.csv", frame)
    assert path.read_text(encoding="utf-8").splitlines() == [
        "\ufeffid,z,single,count,clear",
        "Città,-1.5,0.1,-3,True",
        '"a,""b""",,,,',
    ]
    pd.testing.assert_frame_equal(pd.read_csv(path)[["id", "z"]], frame[["id", "z"]])
