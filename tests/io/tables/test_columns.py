import pytest

from geohv.errors import InputError, SettingsError
from geohv.io.tables.headings import interpret

HEADINGS = {
    "id": [
        "ID",
        "Station",
        "station_id",
        "Site code",
        "Nome",
        "Codice stazione",
        "Estación",
        "Nama Titik",
    ],
    "lon": ["Longitude", "LONG", "Longitudine (°E)", "lon_wgs84", "Bujur", "GPS Lon [deg]", "BT"],
    "lat": ["Lat.", "Latitud", "Latitude (N)", "Lintang Selatan", "decimalLatitude"],
    "x": ["X", "Easting (m)", "X_UTM", "UTM X", "Lambert-X", "xcoord", "Coordenada Este", "E"],
    "y": ["Northing", "Y (m)", "Nord", "POINT_Y", "N"],
    "f0": [
        "F0",
        "f0 (Hz)",
        "f0_hz",
        "f₀ [Hz]",
        "Fo",
        "Frequenza di risonanza",
        "Fréquence",
        "Frekuensi Dominan (Hz)",
        "PeakFrequency",
        "H/V peak frequency",
        "f0Hz",
    ],
    "t0": ["T0", "T0 (s)", "Periodo fondamentale", "Période", "Site period", "T_median", "To (s)"],
    "a0": ["A0", "Amplitude", "Ampiezza", "Faktor amplifikasi", "H/V amplitude"],
    "f0_error": ["f0_error", "f0 std", "σ f0", "errore f0", "f0_sd (Hz)"],
    "elevation": ["Elevation (m asl)", "Quota (m s.l.m.)", "Altitud", "Elevasi (mdpl)", "Z (DEM)"],
    "thickness": [
        "Thickness",
        "Depth to bedrock (m)",
        "Profondità del substrato",
        "Épaisseur",
        "Ketebalan sedimen",
    ],
    "vs30": ["Vs30", "VS30 (m/s)", "Vs,30", "vs30_mps", "Vs30_median"],
    "file": ["File", "Filename", "file name", "H/V file", "Archivo", "Nom du fichier"],
    "rate": ["rate", "Sampling frequency (Hz)", "Frequenza di campionamento"],
    None: [
        "f0 min",
        "max_freq",
        "f0_ip_diff",
        "sigmaln_T",
        "Sigmaln_Vs30",
        "T (°C)",
        "Z1.0_median",
        "Site class",
        "bedrock elevation",
        "f1",
        "kg",
        "azimuth_angle",
        "Vs30 class",
    ],
}


@pytest.mark.parametrize("role", HEADINGS)
def test_usual_headings_are_recognised(role):
    assert {name: interpret(name).role for name in HEADINGS[role]} == dict.fromkeys(
        HEADINGS[role], role
    )


@pytest.mark.parametrize(
    "pair",
    ["f0,frequency", "f0_mean,f0_median", "f0,f0", "f0,F0 (Hz)", "f0_win,f0 average", "f0,t0"],
)
def test_two_columns_that_could_be_f0_are_a_question(read, pair):
    with pytest.raises(InputError, match=r"\[columns\], or --set \"?columns\.f0="):
        read(f"id,lon,lat,{pair}\nA,12,42,2.5,3.5")


def test_columns_settles_the_question_and_the_other_is_carried(read):
    row = read("id,lon,lat,f0,freq\nA,12,42,2.5,3.5", columns={"f0": "FREQ"}).rows[0]
    assert (row.f0_hz, row.extra) == (3.5, {"f0": 2.5})


def test_copies_and_empty_columns_are_no_question(read):
    assert read("id,lon,lat,f0,freq,frequency\nA,12,42,2.5,2.5,").rows[0].f0_hz == 2.5


def test_a_plain_f0_goes_before_a_qualified_one_and_says_so(read, told):
    assert read("id,lon,lat,f0_old,f0\nA,12,42,1.5,2.5").rows[0].f0_hz == 2.5
    assert "not f0_old" in told[0]


def test_f0_and_its_own_period_agree_and_fill_each_other(read, told):
    rows = read("id,lon,lat,f0,t0\nA,12,42,3,0.33\nB,12,42,,0.5\nC,12,42,12,0.08").rows
    assert [row.f0_hz for row in rows] == [3, 2, 12]
    assert not told


def test_a_bare_t_is_a_period_only_if_nothing_else_gives_f0(read, told):
    assert read("id,lon,lat,T\nA,12,42,0.5").rows[0].f0_hz == 2
    assert "T is read as t0" in told[0]
    row = read("id,lon,lat,file,T\nA,12,42,a.mseed,21").rows[0]
    assert (row.f0_hz, row.extra) == (None, {"T": 21})
    assert read("id,lon,lat,f0,T\nA,12,42,3,21").rows[0].f0_hz == 3


def test_a_sampling_frequency_is_not_taken_for_a_pick(read):
    text = "id,lon,lat,file,frequency\nA,12,42,a.txt,128\nB,12,42,b.txt,128"
    with pytest.raises(InputError, match="f0 or the sampling rate"):
        read(text)
    row = read(text, columns={"rate": "frequency"}).rows[0]
    assert (row.f0_hz, row.rate_hz) == (None, 128)


@pytest.mark.parametrize("heading", ["sensor period", "Corner frequency (Hz)", "sensor height"])
def test_the_instrument_is_not_the_ground(read, heading):
    row = read(f"id,lon,lat,file,{heading}\nA,12,42,a.mseed,4.5").rows[0]
    assert (row.f0_hz, row.elevation_m, row.extra) == (None, None, {heading: 4.5})


def test_a_period_beside_a_file_is_a_pick_unless_it_may_be_a_duration(read, told):
    assert read("id,lon,lat,file,Period\nA,12,42,a.mseed,0.5").rows[0].f0_hz == 2
    assert "your pick" in told[0]
    with pytest.raises(InputError, match="length of the recording"):
        read("id,lon,lat,file,Period\nA,12,42,a.mseed,20")


@pytest.mark.parametrize("heading", ["H", "depth", "h (m)", "thickness_parolai"])
def test_a_doubtful_thickness_is_asked_about_and_not_used(column, told, heading):
    assert column(heading, "35")[0].thickness_m is None
    assert "columns.thickness=" in told[0]
    assert column(heading, "35", columns={"thickness": heading})[0].thickness_m == 35
    assert column(heading, "35", expect=["thickness"])[0].thickness_m == 35


def test_an_empty_name_turns_a_column_off(column):
    row = column("vs30", "300", columns={"vs30": ""})[0]
    assert (row.vs30_ms, row.extra) == (None, {"vs30": 300})


def test_words_under_a_quantity_name_are_carried(column):
    row = column("Periodo", "Cuaternario")[0]
    assert (row.f0_hz, row.notes, row.extra) == (None, (), {"Periodo": "Cuaternario"})


def test_mistakes_in_columns_are_named(column):
    with pytest.raises(InputError, match="Did you mean f0_ip"):
        column("f0_ip", "2", columns={"f0": "f0_pi"})
    with pytest.raises(SettingsError, match=r"columns\.lon\?"):
        column("f0", "2", columns={"longitude": "lon"})
    with pytest.raises(InputError, match=r"no column for f0 or t0 or file.*id, lon, lat, zinc"):
        column("zinc", "2", expect=["f0"])


@pytest.mark.parametrize(
    ("header", "rows", "ids"),
    [
        ("Name,ID", ["a,007", "b,1e3"], ["007", "1e3"]),
        ("nr,Name", ["1,a", "2,b"], ["a", "b"]),
        ("site,point", ["Medan,P1", "Medan,P2", "Medan,P3"], ["P1", "P2", "P3"]),
        ("H/V,soil", ["HV01,clay", "HV02,clay"], ["HV01", "HV02"]),
        ("id,soil", ["NA,clay", ",clay"], ["NA", "row-2"]),
        ("kg,file", ["1,raw/s1.mseed", "2,raw\\s2_*.sac"], ["s1", "s2"]),
        ("kg,soil", ["1,clay", "2,sand"], ["1", "2"]),
    ],
)
def test_the_id(read, header, rows, ids):
    table = read("\n".join([header + ",lon,lat", *(row + ",12,42" for row in rows)]))
    assert [row.id for row in table.rows] == ids


def test_one_file_for_each_component(read):
    row = read("id,lon,lat,Z,N,E\nA,12,42,a.z.sac,a.n.sac,a.e.sac").rows[0]
    assert (row.file, row.elevation_m) == ("a.z.sac;a.n.sac;a.e.sac", None)


def test_files_are_joined_by_id_when_nothing_else_gives_f0(read, told, tmp_path):
    (tmp_path / "curves").mkdir()
    for name in ("S1.hv", "S1.log", "S10.hv", "S2.hv"):
        (tmp_path / "curves" / name).touch()
    rows = read("id,lon,lat\nS1,12,42\nS2,12,42\nS3,12,42").rows
    assert [row.file for row in rows] == ["curves/S1.hv", "curves/S2.hv", None]
    assert "joined by id" in told[0]
    assert read("id,lon,lat,f0\nS1,12,42,3").rows[0].file is None


@pytest.mark.parametrize(
    "heading",
    ["1/f0", "Kg (A0²/f0)", "A0^2 / f0", "A0^2", "H=Vs/(4*f0)", "Second peak frequency"],
)
def test_a_value_worked_out_from_f0_is_neither_f0_nor_a0(column, heading):
    (row,) = column(heading, "4.5")
    assert (row.f0_hz, row.a0, row.thickness_m, row.extra) == (None, None, None, {heading: 4.5})


def test_a_period_may_name_its_formula(column):
    assert column("T0 = 1/f0 (s)", "0.25")[0].f0_hz == 4


def test_a_mere_peak_is_f0_only_where_nothing_else_is(read, told):
    (row,) = read("id,lon,lat,Peak,Peak_StDev\nA,13,42,1.5,0.1", expect=["f0"]).rows
    assert (row.f0_hz, row.f0_error_hz) == (1.5, 0.1)
    assert "Peak is read as f0" in told[0]
    (row,) = read("id,lon,lat,Freq,Peak,Peak_StDev\nA,13,42,2,4,0.1", expect=["f0"]).rows
    assert (row.f0_hz, row.f0_error_hz) == (2, None)


@pytest.mark.parametrize(
    "titles",
    [
        "点号,经度,纬度,卓越周期(s),放大倍数",
        "Ponto,Longitude,Latitude,Período (s),Amplitude",
        "Nokta,Boylam,Enlem,Hakim Periyot (sn),Genlik",
        "Station,Longitute,Lattitude,Period,A0",
    ],
)
def test_titles_in_more_languages_and_spellings(read, titles):
    (row,) = read(f"{titles}\nA,13,42,0.5,4").rows
    assert (row.id, row.x, row.y, row.f0_hz, row.a0) == ("A", 13, 42, 2, 4)


@pytest.mark.parametrize("title", ["Frequency", "Freq (sps)", "Data frequency", "Sampling freq"])
def test_a_sampling_rate_is_neither_taken_nor_offered_as_f0(read, title):
    text = f"id,lon,lat,{title},Peak freq 1\nA,13,42,128,2.5\nB,13,43,100.0,3"
    assert [row.f0_hz for row in read(text).rows] == [2.5, 3]
    with pytest.raises(InputError) as error:
        read(text, columns={"f0": f"{title}y"})
    assert f"mean {title}" not in str(error.value)
    with pytest.raises(InputError) as error:
        read(text.replace("Peak freq 1", "other"), expect=["f0"])
    assert f'f0 = "{title}"' not in str(error.value)
