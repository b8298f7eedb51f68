import numpy as np
import pytest

from geohv.io.field.matcher import CODE, FOLDER, NAME, Mark, Recorded, match


def by_names(recordings, marks, how=NAME):
    marks = marks.split("|")
    found = match(
        [Recorded({how: [name]}) for name in recordings.split("|")], [Mark([m]) for m in marks]
    )
    return "|".join(
        marks[found.pairs[i][0]] if i in found.pairs else ""
        for i in range(recordings.count("|") + 1)
    )


@pytest.mark.parametrize(
    ("recordings", "marks", "expected"),
    [
        ("st01|ST-2|st_10", "St 10|st1|ST002", "st1|ST002|St 10"),
        ("Città 1|Ponte|ponte_2", "Ponte 2|CITTA1|ponte", "CITTA1|ponte|Ponte 2"),
        ("P1|P2|P10", "010|002|001", "001|002|010"),
        ("0001|0002", "st-02|st-01", "st-01|st-02"),
        ("P1_20240501_1030|P2_20240501_1130", "002|001", "001|002"),
        ("XX.S1..HH|XX.S10..HH|XX.S1b..HH", "S1b|S10|S1", "S1|S10|S1b"),
        ("S1|S1_again|S2", "S1|S2", "S1|S1|S2"),
        ("P1|P1b|P2", "1b|1|2", "1|1b|2"),
        ("L1-11|L11-1", "L11.1|L1.11", "L1.11|L11.1"),
        ("S01|S1", "S1|S01", "S01|S1"),
        # Two fits, on one side or the other.
        ("P1|P2|P3", "A1|B1|A2|A3", "|A2|A3"),
        ("P1|Q1|P2|P3", "1|2|3", "||2|3"),
        ("S1|S2", "S1|S1|S2", "|S2"),
        ("S1_S2|S3", "S1|S2|S3", "|S3"),
        # Chance, another line's station, and an instrument's name.
        ("P1|P2|P3", "003|004|005", "||"),
        ("A1|A2|A3", "A1|A2|B3", "A1|A2|"),
        ("HV01_0800|HV01_0900|HV01_1000", "HV01|HV02|HV03", "||"),
    ],
)
def test_names_as_people_vary_them(recordings, marks, expected):
    assert by_names(recordings, marks) == expected


def test_an_instruments_code_is_no_site_number():
    assert by_names("HV01", "001|002|003", CODE) == ""
    assert by_names("S1|S2", "002|001", CODE) == "001|002"


def test_a_folder_serves_where_files_are_named_alike_and_may_contradict_a_number():
    marks = [Mark(["001"]), Mark(["002"])]
    alike = [Recorded({NAME: ["HV01"], FOLDER: [site]}) for site in ("site2", "site1")]
    assert match(alike, marks).pairs == {0: (1, "number"), 1: (0, "number")}
    crossed = [Recorded({NAME: [f"rec{3 - n}"], FOLDER: [f"site{n}"]}) for n in (1, 2)]
    assert match(crossed, marks).pairs == {}


def by_times(spans_min, times_min, *, unzoned=False, names=None, **options):
    recordings = [
        Recorded({NAME: [f"P{n}"]}, (60 * a, 60 * b)) for n, (a, b) in enumerate(spans_min, 1)
    ]
    names = names or "abcdefgh"
    marks = [Mark([n], [60 * t], unzoned) for n, t in zip(names, times_min, strict=False)]
    found = match(recordings, marks, **options)
    return [found.pairs.get(i, [None])[0] for i in range(len(recordings))], found


SPANS = [(0, 20), (47, 67), (130, 150)]


@pytest.mark.parametrize(
    ("spans", "times", "expected"),
    [
        (SPANS, [152, -3, 50, 400], [1, 2, 0]),
        (SPANS, [5, 10, 50, 131], [None, 2, 3]),
        ([(0, 20), (28, 48), (56, 76)], [-1, 27, 55], [0, 1, 2]),
        ([(0, 20), (28, 48)], [24], [None, None]),
        # Three recorders are set up one after another, and run together.
        ([(0, 60), (15, 75), (30, 90)], [-1, 14, 29], [0, 1, 2]),
        ([(0, 60), (15, 75), (30, 90)], [-1, 29], [None, None, None]),
        ([(0, 60), (0, 60)], [1, 2], [None, None]),
    ],
)
def test_a_recording_takes_the_one_mark_made_during_it_or_near_it(spans, times, expected):
    pairs, found = by_times(spans, times, trust_zones=True)
    assert pairs == expected
    assert all("Its time fits" in found.doubts[i] for i, mark in enumerate(pairs) if mark is None)


@pytest.mark.parametrize("unzoned", [True, False])
@pytest.mark.parametrize("hours", [-8, 2, 5.5, 13])
def test_the_only_offset_that_fits_is_found_even_if_the_gps_calls_it_utc(hours, unzoned):
    pairs, found = by_times(SPANS, 60 * hours + np.array([10, 57, 140]), unzoned=unzoned)
    assert (pairs, found.offset_s) == ([0, 1, 2], 3600 * hours)


def test_two_offsets_that_fit_are_a_question():
    pairs, found = by_times([(0, 20), (60, 80), (120, 140)], [130, 190], unzoned=True)
    assert pairs == [None] * 3
    assert "UTC+1 and UTC+2 all fit" in found.doubts[0]


def test_numbers_that_are_out_of_step_with_the_times_join_nothing_wrongly():
    pairs, found = by_times(SPANS, [10, 57, 140], names=["002", "003", "005"])
    assert pairs == [0, None, None]
    assert found.doubts[1] == "Its number fits 002, but its time fits 003."


def test_marks_made_at_the_desk_leave_the_names_alone():
    assert by_times(SPANS, [-900] * 3, names=["003", "002", "001"])[0] == [2, 1, 0]


def test_random_surveys_with_lost_and_stray_marks_are_never_joined_wrongly():
    rng, joined, total = np.random.default_rng(0), 0, 0
    for _ in range(100):
        count = rng.integers(4, 9)
        starts = np.cumsum(rng.uniform(35, 80, count))
        sites = rng.permutation(count)[: count - rng.integers(2)]
        times = [*starts[sites] + rng.uniform(-3, 23, len(sites)), *[-500.0] * rng.integers(2)]
        offset = 60 * rng.integers(-9, 10)
        names = "abcdefghi"
        pairs, _ = by_times(
            [(s, s + 20) for s in starts], np.add(times, offset), unzoned=True, names=names
        )
        assert all(mark is None or sites[mark] == site for site, mark in enumerate(pairs))
        joined, total = joined + sum(mark is not None for mark in pairs), total + len(sites)
    assert joined > 0.7 * total


def test_a_count_that_runs_ahead_throughout_is_a_second_fit():
    marks = [Mark([f"00{number + 1}"], [3600.0 * number + 60]) for number in (1, 2, 3)]
    timed = [Recorded({NAME: [f"rec_{n}"]}, (3600.0 * n, 3600.0 * n + 900)) for n in (1, 2, 3)]
    found = match([Recorded(each.names) for each in timed], marks)
    assert not found.pairs
    assert "1 apart" in found.doubts[0]
    assert match(timed, marks).pairs == {index: (index, "time") for index in range(3)}
