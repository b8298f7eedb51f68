import numpy as np
import pandas as pd
import pytest

from geohv.spatial.fields.structure import empirical_variogram, structure_of
from geohv.spatial.fields.validation import find_outliers, validate
from tests.spatial.fields import fit, random_field, scatter, swell


@pytest.mark.parametrize("count", [15, 150])
def test_a_wrong_station_is_blamed_and_not_its_neighbours(count):
    xy = scatter(count)
    values = swell(xy) + np.random.default_rng(1).normal(0, 1, count)
    values[4] *= 2.5
    surface = fit(xy, values)
    assert find_outliers(surface, validate(surface)).tolist() == [4]


def test_clean_surveys_have_next_to_no_outliers():
    xy = scatter(100)
    surfaces = [fit(xy, random_field(xy, seed)) for seed in range(10)]
    assert sum(len(find_outliers(surface, validate(surface))) for surface in surfaces) <= 1


def test_noise_has_no_skill_and_blocks_are_harder_than_single_stations():
    xy = scatter(150)
    noise = validate(fit(xy, np.random.default_rng(1).normal(size=150))).scores
    field = validate(fit(xy, random_field(xy, 1))).scores
    assert noise["skill"] < 0.05 < 0.3 < field["skill"]
    assert field["loo_rmse"] < field["block_rmse"]


def test_coverage_shows_a_variogram_that_is_too_small():
    xy = scatter(150)
    surface = fit(xy, random_field(xy, 1), variogram={"nugget": 0.01, "sill": 0.1, "range": 400})
    assert validate(surface).scores["coverage_90"] < 0.5


def test_the_empirical_variogram_is_gstats(real_data):
    meuse = pd.read_csv(real_data / "meuse" / "meuse.csv")
    gstat = pd.read_csv(real_data / "meuse" / "ref_meuse_variogram.csv")
    surface = fit(meuse[["x", "y"]].to_numpy(float), meuse["zinc"], method="idw", transform="log")
    for ours, column in zip(
        empirical_variogram(structure_of(surface)), ("dist", "gamma", "np"), strict=True
    ):
        np.testing.assert_allclose(ours, gstat[column], rtol=0.005)
