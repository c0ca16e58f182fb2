"""Hints reach the file that they are for, and the advice of a refusal works."""

import ast
import re
import shlex

import pytest

import bearcap as bc
from bearcap.cli import main
from site_files import GEF

BARE = "depth (m),qc\n1,{}\n"


def test_each_file_can_have_its_own_hints(saved):
    files = [saved(BARE.format(0.4), "a.csv"), saved(BARE.format(500), "b.csv")]
    site = bc.read_site(files, units={"qc": "kPa"}, per_file={"a.csv": {"units": {"qc": "MPa"}}})
    assert site.table["qc"].to_list() == [400, 500]


def test_a_shared_hint_goes_only_where_it_is_needed(saved):
    mislabelled = saved("depth (ft),qc (MPa)\n10,4000\n", "a.csv")
    site = bc.read_site([mislabelled, saved(GEF)], units={"qc": "kPa"})
    assert site.table["qc"].to_list() == [412, 398, 1250, 4000]
    bare = saved("depth,qc (tsf)\n10,5\n", "b.csv")
    site = bc.read_site([bare, saved(GEF)], units={"depth": "ft"})
    assert site.table["depth"].to_list() == [1, 1.02, 1.04, 3.048]


def test_a_hint_that_no_file_needs_overrules_none(saved):
    files = [saved("depth (m),su (kPa)\n1,20\n", "a.csv"), saved(GEF)]
    with pytest.warns(bc.ModelWarning, match="depth stays in m"):
        assert bc.read_site(files, units={"depth": "ft"}).table["depth"].min() == 1


def test_a_shared_decimal_mark_leaves_other_files_alone(saved):
    files = [
        saved("depth;qc (MPa)\n1;1,250\n", "a.csv"),
        saved("depth,qc (MPa)\n1,1.250\n", "b.csv"),
    ]
    assert bc.read_site(files, decimal=",").table["qc"].to_list() == [1250, 1250]


def test_a_heading_is_named_without_the_rows_under_it(saved):
    file = saved("Depth,Cone (A),Cone (B)\nm,MPa,MPa\n1,0.4,0.9\n")
    assert bc.read_site(file, columns={"qc": "Cone (B)"}).table["qc"].to_list() == [900]


def test_columns_by_place_and_columns_left_out(saved):
    file = saved("Depth (m),qc (MPa),qc (MPa),fs (kPa)\n1,0.4,0.9,0.01\n")
    table = bc.read_site(file, columns={"qc": "#3", "fs": None}).table
    assert table.select("qc", "fs").rows() == [(900, None)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"per_file": {"c.csv": {}}}, "names none of the files"),
        ({"per_file": {"a.csv": {"unit": {}}}}, "Did you mean 'units'"),
        ({"columns": {"fs": "Mantle"}}, "no file has a column 'Mantle'"),
        ({"per_file": {"a.csv": {"columns": {"fs": "Mantle"}}}}, "a.csv.*no column 'Mantle'"),
    ],
)
def test_a_hint_that_fits_nothing_is_refused(options, cause, saved):
    files = [saved("depth,su\n1,20\n", name) for name in ("a.csv", "b.csv")]
    with pytest.raises(bc.InputError, match=cause):
        bc.read_site(files, **options)


@pytest.mark.parametrize(
    "content", ["Depth (m),D10,Cu,Vane (kPa)\n1,0.1,6,20\n", "x,y,z,su\n5,6,-1,20\n"]
)
def test_advice_can_be_followed_to_the_letter(content, saved, capsys):
    files = [saved(content, "my site.csv"), saved(GEF)]
    with pytest.raises(bc.InputError) as refusal:
        bc.read_site(files)
    python, flag = re.search(r"per_file=(.*) or (--.*)", str(refusal.value)).groups()
    site = bc.read_site(files, per_file=ast.literal_eval(python))
    assert site.table.drop_nulls("su").select("depth", "su").rows() == [(1, 20)]
    assert main(["site", *map(str, files), "--read-only", *shlex.split(flag)]) == 0
    assert capsys.readouterr().out == f"{site}\n"


def test_only_units_that_the_values_allow_are_offered(saved):
    with pytest.raises(bc.InputError, match=r"would allow kPa, psf, psi\."):
        bc.read_site(saved(BARE.format(2500)))
