import pytest

import geohv
from tests.survey.surveys import write_survey


@pytest.mark.parametrize("reject", [[], ["cox"]])
def test_with_no_rejection_under_400_cycles_are_told(tmp_path, reject):
    table = write_survey(tmp_path, [0.45, 4])  # Twelve minutes hold 324 and 2,880 cycles.
    stations = geohv.analyse(table, tmp_path / "out", settings={"hv.reject": reject}).stations
    assert ["asks for 400" in str(text) for text in stations["message"]] == [not reject, False]
