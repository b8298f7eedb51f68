import pytest
from pyproj import Transformer

from geohv.errors import InputError, SettingsError
from geohv.io.crs import is_local


def xy(table):
    return [(row.x, row.y) for row in table.rows]


@pytest.mark.parametrize(
    ("lon", "lat"),
    [
        ("70°30'36\"W", "33°15'18\"S"),
        ("70° 30′ 36″ O", "33º15’18’’ S"),
        ("W70 30 36", "S 33 15 18"),
        ("-70:30:36", "-33:15:18.0"),
        ("70d30m36sW", "33d15m18sS"),
        ("70°30,6' BB", "33°15.3' LS"),
        ("70.51W", "33,255° s"),
        ("70-30-36.0W", "33-15-18 S"),
        ("−70.51°", "-33. 255"),
        ("289.49", "- 33.255"),
        ("70°30'36\",0 W", "-33°15'18\" S"),
    ],
)
def test_spellings_of_degrees(read, lon, lat):
    assert xy(read(f"id\tlon\tlat\nA\t{lon}\t{lat}"))[0] == pytest.approx((-70.51, -33.255))


@pytest.mark.parametrize(
    "text",
    [
        "id,Lon (°W),Lintang (LS)\nA,70.51,33.255",
        "id,lat,N/S,lon,E/W\nA,33.255,S,70.51,W",
        "id,lat deg,lat min,lat sec,lon deg,lon min,lon sec\nA,-33,15,18,-70,30,36",
        "id,WKT\nA,POINT (-70.51 -33.255)",
        "id,x,y\nA,-70.51,-33.255",
        "id;E;N\nA;70°30'36\"W;33°15'18\"S",
    ],
)
def test_other_ways_to_give_degrees(read, text):
    table = read(text)
    assert xy(table)[0] == pytest.approx((-70.51, -33.255))
    assert table.crs.to_epsg() == 4326


def test_the_sign_of_less_than_a_degree_is_kept(read):
    assert xy(read("id;lon;lat\nA;-0°30';0°15'S")) == [(-0.5, -0.25)]


@pytest.mark.parametrize(
    ("lon", "lat", "cause"),
    [
        ("0", "0", "no fix"),
        ("-6.9", "107.7", "swapped"),
        ("107.7", "-6.925.219", "outside"),
        ("107.7", "", "missing"),
        ("107.7", "6°75'S", "more than one value"),
        ("107.7", "-6.9 N", "minus sign"),
        ("107.7", "6.9 E", "swapped"),
        ("lost", "-6.9", "not a number"),
        ("-999", "-999", "missing value"),
    ],
)
def test_a_row_with_no_usable_position_is_kept(read, told, lon, lat, cause):
    table = read(f"id;lon;lat;f0\nA;107.7;-6.9;2\nB;107.8;-6.9;2\nC;{lon};{lat};3")
    assert xy(table) == [(107.7, -6.9), (107.8, -6.9), (None, None)]
    assert table.rows[2].f0_hz == 3
    assert "row 4" in told[0]
    assert cause in told[0]


@pytest.mark.parametrize(
    ("text", "crs", "message"),
    [
        ("lon,lat\n-6.9,107.7", None, r"swapped.*columns\.lon=lat"),
        ("lon,lat\n42.1N,12.5E", None, "swapped"),
        ("x,y\n4660000,290000", "EPSG:32633", "swapped|far outside"),
        ("x,y\n5428000,1750000", "EPSG:2193", "swapped"),
        ("x,y\n290000,4660000", None, "CRS of x and y is not known.*--crs"),
        ("x,y\n0,0\n50,0\n0,50", None, "--crs"),
        ("x,y\n10.25,20.75\n35.15,60.35\n70.55,5.45", None, "--crs"),
        ("x,y\n12.51,42.11\n12.52,42.12", "EPSG:32633", "look like degrees"),
        ("x,y\n290000,4660000", "EPSG:4326", "no row with a usable position"),
        ("lon,lat\n290000,4660000", None, "no row with a usable position.*`crs`"),
        ("lon,f0\n12,3", None, "no columns for the position"),
        ("x,y,lon,lat\n500000,4660000,15,42.09", "EPSG:32632", "`crs` is wrong"),
    ],
)
def test_faults_of_the_whole_table(read, text, crs, message):
    with pytest.raises(InputError, match=message):
        read(text, crs=crs)


def test_positions_may_be_optional(read, told):
    assert read("x,y,f0\n290000,4660000,3", need_position=False).crs is None
    assert "--crs" in told[0]
    assert read("id,file\nA,a.mseed").crs is None
    assert read("id,lon,lat,file\nA,0,0,a.mseed").crs is None


def test_x_and_y_are_used_when_their_crs_is_given(read):
    text = "id,x,y,lon,lat\nA,500000,4660000,15,42.092\nB,,,15,0.0001"
    assert xy(read(text))[0] == (15, 42.092)
    table = read(text, crs="EPSG:32633")
    assert xy(table) == [(500_000, 4_660_000), pytest.approx((500_000, 11.05), abs=0.01)]


def test_degrees_stay_degrees_and_metres_metres_whatever_they_are_called(read):
    assert read("lon,lat\n15,42", crs="EPSG:32633").crs.to_epsg() == 4326
    assert xy(read("lon,lat\n500000,4660000", crs="EPSG:32633")) == [(500_000, 4_660_000)]


def test_units_and_separators_of_x_and_y(read):
    for text in ("x (km);y (km)\n500,25;4660", "x;y\n500.250;4.660.000", "x;y\n500 250 m;4660000"):
        assert xy(read(text, crs="32633")) == [(500_250, 4_660_000)]


def test_the_origin_of_a_local_grid_is_a_position(read):
    table = read("x,y\n0,0\n50,0", crs="local")
    assert is_local(table.crs)
    assert xy(table) == [(0, 0), (50, 0)]


def test_rows_in_the_next_utm_zone_are_converted(read, told):
    x, y = Transformer.from_crs(32632, 32633).transform(745_000, 4_660_000)
    table = read("x,y,zone\n255000,4660000,33T\n745000,4660000,32T", crs="EPSG:32633")
    assert xy(table) == [(255_000, 4_660_000), pytest.approx((x, y))]
    assert "zone 32" in told[0]
    assert xy(read("x,y,zone\n255000,4660000,2", crs="EPSG:32633")) == [(255_000, 4_660_000)]


def test_an_unknown_crs_is_a_settings_error(read):
    with pytest.raises(SettingsError, match="crs"):
        read("x,y\n1,2", crs="UTM")


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        ("Longitude (o),Latitude (o)", (70.51, 33.255)),
        ("Longitude (ᵒ),Latitude (⁰)", (70.51, 33.255)),
        ("Station's longitude,Station’s latitude", (70.51, 33.255)),
        ("Lon (oW),Lat (oS)", (-70.51, -33.255)),
        ("Lon (0E),Lat (0S)", (70.51, -33.255)),
        ("Longitud (O),Latitud (N)", (-70.51, 33.255)),
    ],
)
def test_a_letter_in_the_header_is_a_hemisphere_only_where_it_can_be(read, headings, expected):
    assert xy(read(f"id,{headings}\nA,70.51,33.255")) == [expected]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Lat, Lon", "-33.255, -70.51"),
        ("lon/lat", "-70.51 -33.255"),
        ("LatLng", "(-33.255,-70.51)"),
        ("Coordenadas (latitud, longitud)", "-33,255, -70,51"),
        ("Coordinates", "33.255 S 70.51 W"),
        ("Lat, Lon", "70.51W 33.255S"),
        ("GPS", "S33 15.3 W70 30.6"),
        ("where", "33°15'18\"S 70°30'36\"W"),
        ("Position", "33°15'18\"S70°30'36\"W"),
        ("lat lon", "-33 15 18 -70 30 36"),
    ],
)
def test_both_coordinates_in_one_cell(read, title, cell):
    table = read(f"id\t{title}\tf0\nA\t{cell}\t2\nB\t{cell}\t2\nC\t-33.2\t3")
    assert xy(table) == [pytest.approx((-70.51, -33.255))] * 2 + [(None, None)]


def test_the_order_in_one_cell_is_never_guessed(read, told):
    with pytest.raises(InputError, match=r"Coordinates holds both.*lat/lon"):
        read("id;Coordinates;f0\nA;42.35, 13.4;2")
    assert xy(read("id;Coordinates;file\nA;42.35, 13.4;a.sac")) == [(None, None)]
    assert "lat/lon" in told[0]
    assert xy(read("id;Coordinates;f0\nA;-6.9, 107.7;2")) == [(107.7, -6.9)]
    assert xy(read("id;N/E;f0\nA;4660000 500000;2", crs="32633")) == [(500_000, 4_660_000)]


def test_south_after_a_northing_is_no_sign(read):
    text = "Easting,Northing\n806123 m E,9234567 m S"
    assert xy(read(text, crs="EPSG:32748")) == [(806_123, 9_234_567)]
    with pytest.raises(InputError, match="EPSG:32748"):
        read(text, crs="EPSG:32648")
    with pytest.raises(InputError, match="no row with a usable position"):
        read("x,y\n10 m E,20 m S", crs="local")


@pytest.mark.parametrize(
    ("text", "epsg"),
    [
        ("Zone,E,N\n33T,368219,4689877", 32633),
        ("Zone,E,N\n33 N,368219,4689877", 32633),
        ("Zona,E,N\n48M,806123,9234567", 32748),
        ("Zone,E,N\n48S,806123,9234567", 32748),
        ("Zone,Band,E,N\n19,H,350000,6300000", 32719),
        ("id,Position\nA,33T 368219 4689877", 32633),
    ],
)
def test_zone_and_band_give_the_crs(read, told, text, epsg):
    assert read(text).crs.to_epsg() == epsg
    assert "datum" in told[0]


@pytest.mark.parametrize(
    ("zone", "message"),
    [("33S", "32633.*32733"), ("33", "32633.*32733"), ("2", "not known"), ("3C", "not known")],
)
def test_a_zone_that_leaves_doubt_asks(read, zone, message):
    with pytest.raises(InputError, match=message):
        read(f"zone,x,y\n{zone},500000,4150000")


@pytest.mark.parametrize("crs", [None, "EPSG:32647"])
def test_a_survey_may_cross_the_equator(read, crs):
    table = read("zone,x,y\n47N,600000,900\n47N,600000,500\n47M,600000,9999700", crs=crs)
    assert xy(table)[2] == pytest.approx((600_000, -300))
