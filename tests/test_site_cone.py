"""The corrected resistance, and which cone readings a fit takes for clay."""

import numpy as np
import pytest

import bearcap as bc

SETTINGS = {"nkt": 15, "nkt_cov": 0.1, "unit_weight": 16}
KNOWN = {"theta_x": 30, "theta_z": 1, "noise": 0.01, "correlation": "markov"}
BOTH = "depth (m),qc (kPa),qt (kPa),u2 (kPa)\n10,380,460,400\n"


@pytest.mark.parametrize(
    ("content", "columns", "ratio", "qt"),
    [
        (BOTH, None, None, 460),
        (BOTH, None, 0.5, 460),
        ("Area ratio:,0.8\n" + BOTH, None, 0.5, 580),
        (BOTH.replace("460", "380"), None, 0.8, 460),
        (BOTH.replace("460", "2900"), None, 0.8, 460),
        ("depth (m),Total (kPa),u2 (kPa)\n10,460,400\n", {"qt": "Total"}, 0.8, 460),
        ("depth (m),qt (kPa),u2 (kPa)\n10,460,400\n", {"qc": "qt"}, 0.8, 460),
        ("Area ratio:,0.8\ndepth (m),qt (kPa),u2 (kPa)\n10,460,400\n", None, 0.5, 460),
    ],
    ids=range(8),
)
def test_qt_is_corrected_once(content, columns, ratio, qt, saved):
    site = bc.read_site(saved(content), columns=columns)
    strengths = site.strengths(bc.Cone(**SETTINGS, area_ratio=ratio))
    assert strengths.select("qt", "su").row(0) == pytest.approx((qt, (qt - 160) / 15))


def cone_test(depths, net):
    rows = "".join(f"{z:.2f},{16 * z + q:.1f}\n" for z, q in zip(depths, net, strict=True))
    return "depth (m),qc (kPa)\n" + rows


def test_without_sleeve_friction_only_soft_soil_is_taken_as_clay(saved):
    depths = np.arange(10, 60) / 10
    net = np.where(depths < 5, 300, 9000) * np.random.default_rng(1).lognormal(0, 0.1, 50)
    site = bc.read_site(saved(cone_test(depths, net)))
    with pytest.warns(bc.ModelWarning) as caught:
        assert site.fit(cone=bc.Cone(**SETTINGS), **KNOWN).bottom == 4.9
    assert "10 of 50 readings have no sleeve friction and may be sand" in str(caught[0].message)
    assert site.strengths(bc.Cone(**SETTINGS, assume_clay=True))["taken_as_clay"].all()


def test_the_low_start_of_each_push_is_marked(saved):
    depths = np.append(2 + np.arange(30) / 50, 4 + np.arange(30) / 50)
    net = np.full(60, 500)
    net[[0, 1, 15, 30]] = 100
    strengths = bc.read_site(saved(cone_test(depths, net))).strengths()
    assert strengths.filter("run_in")["depth"].to_list() == [2, 2.02, 4]
