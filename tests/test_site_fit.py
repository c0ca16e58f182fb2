import math

import numpy as np
import polars as pl
import pytest
from scipy import stats

import bearcap as bc
from toolkit.synthetic_site import AREA_RATIO, NKT, UNIT_WEIGHT, SyntheticSite

pytestmark = pytest.mark.filterwarnings("ignore:the data do not suffice")

SITE = SyntheticSite()
CONE = bc.Cone(nkt=NKT, nkt_cov=0.15, unit_weight=UNIT_WEIGHT, area_ratio=AREA_RATIO)


@pytest.fixture
def read(tmp_path):
    def read_table(table):
        table.write_csv(tmp_path / "site.csv")
        return bc.read_site(tmp_path / "site.csv")

    return read_table


def test_the_estimate_maximises_an_independent_likelihood(read):
    table = SITE.strengths(1)
    fit = read(table).fit(trend="constant", correlation="markov")
    x, z, logs = table["x_m"].to_numpy(), table["depth_m"].to_numpy(), np.log(table["su_kPa"])

    def restricted(cov, theta_z, theta_x, noise):
        """The density of differences, which the mean does not affect."""
        distances = np.hypot((x[:, None] - x) / theta_x, (z[:, None] - z) / theta_z)
        matrix = math.log1p(cov**2) * np.exp(-2 * distances) + math.log1p(noise**2) * np.eye(len(x))
        return stats.multivariate_normal(cov=np.diff(np.diff(matrix), axis=0)).logpdf(np.diff(logs))

    best = np.array([fit.estimates[name].value for name in ("cov", "theta_z", "theta_x", "noise")])
    for step in (*np.eye(4), *-np.eye(4)):
        assert restricted(*best * (1 + 0.1 * step)) < restricted(*best) + 1e-3


def test_intervals_cover_the_truth(read):
    fits = [read(SITE.strengths(seed)).fit(correlation="markov") for seed in range(10)]
    covered = []
    for name, truth in SITE.truth.items():
        estimates = [fit.estimates[name] for fit in fits]
        covered.append(sum(each.low <= truth <= each.high for each in estimates))
        if name != "noise":
            assert np.median([each.value for each in estimates]) == pytest.approx(truth, rel=0.25)
    # At 95% coverage each of these fails by a chance under 1%. The benchmark fits 100 sites.
    assert min(covered) >= 7
    assert sum(covered) >= 52


def test_many_cone_readings_give_a_soil_with_nkts_uncertainty(tmp_path):
    truth = SyntheticSite(spacing=0.04, bottom=12)
    truth.write_cone_tests(tmp_path / "cones.csv", seed=2)
    site = bc.read_site(tmp_path / "cones.csv")
    with pytest.raises(bc.InputError, match="nkt="):
        site.fit()
    with pytest.warns(bc.ModelWarning, match="not clay"):
        fit = site.fit(cone=CONE)
    assert fit.correlation == bc.Markov(
        fit.estimates["theta_x"].value, fit.estimates["theta_z"].value
    )
    for name, value in truth.truth.items():
        estimate = fit.estimates[name]
        assert abs(estimate.value - value) < estimate.high - estimate.low < value
    assert 0.15 < fit.soil(width=2).cohesion.mean_cov < 0.2
    assert len(fit.plot().to_dict()["hconcat"]) == 2
    assert len(site.plot(CONE).to_dict()["hconcat"]) == 4


def test_cone_strength_by_hand_and_sand_is_flagged(read):
    table = pl.DataFrame(
        {
            "depth_m": [4, 6, 7],
            "qc_kPa": [500, 12_000, 90],
            "fs_kPa": [15, 60, None],
            "u2_kPa": [200, 50, 0],
        }
    )
    weight = bc.Profile([0, 2, 2, 6], [20, 20, 16, 18])
    strengths = read(table).strengths(
        bc.Cone(nkt=15, nkt_cov=0.1, unit_weight=weight, area_ratio=0.75)
    )
    assert strengths["su"][0] == pytest.approx((500 + 0.25 * 200 - (40 + 33)) / 15)
    assert strengths["clay"].to_list() == [True, False, None]
    assert strengths["su"][2] is None
    with pytest.raises(bc.InputError, match="area ratio"):
        read(table).strengths(bc.Cone(nkt=15, nkt_cov=0.1, unit_weight=18))


@pytest.mark.parametrize("positions", [(0,), (0, 1, 2.5), (0, 300, 700)])
def test_a_horizontal_scale_that_the_data_cannot_give_is_asked_for(positions, read):
    site = read(SyntheticSite(positions=positions, bottom=40).strengths(3))
    with pytest.warns(bc.ModelWarning, match="θx is not determined"):
        fit = site.fit(correlation="markov")
    assert fit.estimates["theta_x"].low <= 10 <= fit.estimates["theta_x"].high
    with pytest.raises(bc.InputError, match="theta_x="):
        fit.soil()
    assert site.fit(correlation="markov", theta_x=10).soil().cohesion.correlation.theta_x == 10


def test_layers_thicker_than_the_fitted_scale_are_reported(read):
    table = SyntheticSite(positions=(0,), spacing=0.02, bottom=30, theta_z=0.1).strengths(4)
    layered = table.with_columns(pl.col("su_kPa") * (0.25 * pl.col("depth_m").sin()).exp())
    with pytest.warns(bc.ModelWarning, match="more than one scale"):
        fit = read(layered).fit(correlation="markov", theta_x=10)
    assert fit.estimates["theta_z"].high == math.inf


def test_conditioning_and_depths_without_data(read):
    table = SITE.strengths(5)
    known = {"theta_x": 10, "theta_z": 1, "noise": 0, "correlation": "markov"}
    fit = read(table).fit(top=2, **known)
    with pytest.warns(bc.ModelWarning, match="no data, from 0 to 2 m"):
        fit.soil()
    with pytest.warns(bc.ModelWarning, match="no data, below 8 m"):
        fit.soil(width=7, founding_depth=2)
    readings = fit.soil(width=2, founding_depth=2, at=(8, 4)).cohesion.readings
    assert set(readings.x) == {-5, 5}
    at_eleven = table.filter(x_m=11, depth_m=3)["su_kPa"].item()
    assert dict(zip(zip(readings.x, readings.z, strict=True), readings.values, strict=True))[
        5, 1
    ] == pytest.approx(at_eleven)
    with pytest.raises(bc.InputError, match="nothing to condition on"):
        fit.soil(founding_depth=2, at=(500, 0))
    with pytest.raises(bc.InputError, match="this range has 7"):
        read(table).fit(top=7.9)
