"""A damaged store gives its own table or names the damage, and an old one can be upgraded."""

import dataclasses
import json
import os
import random
import shutil
import stat
from functools import partial
from pathlib import Path

import polars as pl
import pytest

import bearcap as bc
from bearcap._atomic import replacing
from bearcap.cli import main
from bearcap.studies import batches, first_ground, store
from bearcap.studies.manifest import Manifest
from stored_calls import CALLS, ROWS, SWEEP

pytestmark = pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")

STORES = Path(__file__).parent / "stores"
FIRST, MANIFEST = "rows-000000000000.parquet", "_study.json"
OLD = ["format_1", "format_1_clay", "format_1_seam", "format_1_crust", "format_2"]
CLAY = bc.Soil(bc.Lognormal(20, 0.25, bc.Markov(3, 1)))
run = partial(
    bc.monte_carlo,
    bc.Footing(1),
    CLAY,
    seed=3,
    grid=bc.Grid(6, 2, 0.5),
    method=bc.ExtendedPrandtl(step=0.1),
)


@pytest.fixture
def new_store(tmp_path, monkeypatch):
    """Of 200 rows, in several files."""
    monkeypatch.setattr(batches, "MOST_ROWS", 50)
    monkeypatch.setattr(store, "ROWS_PER_FILE", 50)
    run(n=200, store=tmp_path / "new", threads=1)
    return tmp_path / "new"


def copied(name, tmp_path):
    return shutil.copytree(STORES / name, tmp_path / name)


def contents(path):
    return {file.name: file.read_bytes() for file in path.glob("[!.]*")}


def flipped(content, bit):
    changed = bytearray(content)
    changed[bit // 8] ^= 1 << bit % 8
    return changed


def faults(path, file, damaged_contents):
    """Those damages that give another table, or an error that does not name the file."""
    sound, expected = file.read_bytes(), bc.load_study(path)
    found = []
    for content in damaged_contents:
        file.write_bytes(content)
        try:
            study = bc.load_study(path)
        except bc.InputError as error:
            found += [] if file.name in str(error) else [str(error)]
        else:
            is_same = (study.case, study.seed) == (expected.case, expected.seed)
            found += [] if is_same and study.table.equals(expected.table) else ["another study"]
    file.write_bytes(sound)
    return found


def random_damage(content, count, seed):
    """A fifth are truncations."""
    chance = random.Random(seed)
    for number in range(count):
        bit = chance.randrange(8 * len(content))
        yield flipped(content, bit) if number % 5 else content[: bit // 8]


def test_two_thousand_flips_and_truncations_are_harmless_or_named(new_store):
    files = sorted(new_store.glob("[!.]*"))
    assert len(files) == 5
    for seed, file in enumerate(files):
        assert faults(new_store, file, random_damage(file.read_bytes(), 400, seed)) == []


def test_no_flip_switches_a_checksum_off(new_store):
    for name, text in [(MANIFEST, b'"format": 3'), (MANIFEST, b'"sha256"'), (FIRST, b"sha256:")]:
        content = (new_store / name).read_bytes()
        start = 8 * content.index(text)
        damage = (flipped(content, bit) for bit in range(start, start + 8 * len(text)))
        assert faults(new_store, new_store / name, damage) == []


def test_other_line_endings_in_the_manifest_do_no_harm(new_store):
    file = new_store / MANIFEST
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert bc.load_study(new_store).n == 200


def test_a_lost_last_file_is_named_and_can_be_computed_again(new_store):
    expected, last = bc.load_study(new_store).table, max(new_store.glob("rows-*"))
    last.unlink()
    with pytest.raises(bc.InputError, match=f"had 200 rows.*{last.name} is missing"):
        bc.load_study(new_store)
    run(n=200, store=new_store)
    assert bc.load_study(new_store).table.equals(expected)


def test_an_older_copy_of_the_last_file_is_named(tmp_path):
    run(n=10, store=tmp_path)
    older = (tmp_path / FIRST).read_bytes()
    run(n=20, store=tmp_path)
    (tmp_path / FIRST).write_bytes(older)
    with pytest.raises(bc.InputError, match=f"{FIRST} is an older copy"):
        bc.load_study(tmp_path)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *(
            (name, pl.col(column) * (1 + 1e-12))
            for name in ("format_1_clay", "format_1_seam")
            for column in ("pressure", "load", "factor", "upper")
        ),
        ("format_2", pl.col("lower") * 2),
        ("format_1_clay", pl.col("factor") * None),
        ("format_1_clay", pl.lit("oj").alias("status")),
    ],
)
def test_an_old_store_is_refused_where_its_columns_disagree(name, change, tmp_path):
    path = copied(name, tmp_path)
    table, metadata = pl.read_parquet(path / FIRST), pl.read_parquet_metadata(path / FIRST)
    table = pl.concat([table.head(1).with_columns(change), table.slice(1)])
    table.write_parquet(path / FIRST, metadata={"study": metadata["study"]})
    before = contents(path)
    for call in (bc.load_study, bc.upgrade_store):
        with pytest.raises(bc.InputError, match=f"{FIRST}: the pressure of row 0"):
            call(path)
    assert contents(path) == before


@pytest.mark.parametrize("name", OLD)
def test_an_upgrade_keeps_the_study_and_guards_it(name, tmp_path):
    path = copied(name, tmp_path)
    old = bc.load_study(path)
    assert bc.upgrade_store(path) == [path]
    new, upgraded = bc.load_study(path), contents(path)
    assert (new.case, new.seed, new.warnings) == (old.case, old.seed, old.warnings)
    assert new.table.equals(old.table)
    assert pl.read_parquet(path / "*.parquet").equals(old.table)
    assert (bc.upgrade_store(path), contents(path)) == ([], upgraded)
    for file in path.glob("[!.]*"):
        assert faults(path, file, random_damage(file.read_bytes(), 15, seed=1)) == []


def test_the_call_that_made_a_store_resumes_it_after_an_upgrade(tmp_path):
    paths = [copied("format_1_crust", tmp_path / each) for each in ("old", "new")]
    bc.upgrade_store(paths[1])
    old, new = (CALLS["crust"](n=ROWS + 2, store=path) for path in paths)
    assert (new.case, new.warnings) == (old.case, old.warnings)
    assert new.table.equals(old.table)


def test_a_stopped_upgrade_leaves_a_store_that_opens(tmp_path, monkeypatch):
    path = copied("format_1_clay", tmp_path)
    expected = bc.load_study(path).table

    def stop(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Manifest, "write", stop)
        with pytest.raises(KeyboardInterrupt):
            bc.upgrade_store(path)
    assert bc.load_study(path).table.equals(expected)
    assert bc.upgrade_store(path) == [path]


def test_the_command_upgrades_each_store_of_a_sweep(tmp_path, capsys):
    path = copied("format_1_sweep", tmp_path)
    expected = SWEEP(n=ROWS, store=path)
    assert main(["upgrade", str(path)]) == 0
    assert capsys.readouterr().out.count("Upgraded") == 2
    assert SWEEP(n=ROWS, store=path).equals(expected)
    assert [json.loads(at.read_bytes())["format"] for at in path.glob(f"*/{MANIFEST}")] == [3, 3]
    assert main(["upgrade", str(tmp_path / "absent")]) == 2
    assert "no stored study" in capsys.readouterr().err


def test_a_store_that_is_being_written_is_not_upgraded(tmp_path):
    path = copied("format_1_clay", tmp_path)
    with store.locked(path), pytest.raises(bc.InputError, match="another process"):
        bc.upgrade_store(path)


@pytest.fixture
def redraw(monkeypatch):
    """From the call on, every property takes another stream, as after a dependency's update."""
    return lambda: monkeypatch.setattr("bearcap.model.realization.first_stream", lambda *_: 1000)


def test_a_store_whose_grounds_would_be_redrawn_opens_but_takes_no_more(tmp_path, redraw):
    path, copy = tmp_path / "store", tmp_path / "copy"
    expected, before = run(n=80, store=path).table, contents(path)
    redraw()
    study = bc.load_study(path)
    assert study.table.equals(expected)
    assert run(n=80, store=path).table.equals(expected)
    study.save(copy)
    for call in (
        lambda: run(n=90, store=path),
        lambda: run(n=90, store=copy),
        lambda: run(n=90).save(path),
        lambda: study.realization(0),
        lambda: study.bracket(20),
    ):
        with pytest.raises(bc.InputError, match="other random grounds"):
            call()
    assert contents(path) == before


def test_an_old_store_whose_grounds_would_be_redrawn_warns_and_is_not_upgraded(tmp_path, redraw):
    path = copied("format_1_clay", tmp_path)
    redraw()
    with pytest.raises(bc.InputError, match="cannot vouch"):
        bc.upgrade_store(path)
    with pytest.warns(bc.ModelWarning, match="new rows will not match the old"):
        CALLS["clay"](n=ROWS + 1, store=path)


def test_another_processors_rounding_is_no_redrawing(tmp_path):
    """The Cholesky factor of a smooth covariance is where it shows most."""

    def case(theta):
        field = bc.Lognormal(20, 0.5, bc.SquaredExponential(theta), generator="cholesky")
        return bc.Case(bc.Footing(1), bc.Soil(field), bc.Grid(8, 4, 0.125))

    ours, theirs = (first_ground.first_ground(case(at), 1) for at in (1.5, 1.5 + 1e-15))
    assert ours[0] != pytest.approx(theirs[0], rel=1e-9)
    first_ground.check_same_ground(case(1.5), ours, theirs, "it")
    run(n=5, store=tmp_path)
    manifest = Manifest.read(tmp_path)
    rounded = [[value * 1.001 for value in values] for values in manifest.first_ground]
    dataclasses.replace(manifest, first_ground=rounded).write(tmp_path)
    assert run(n=10, store=tmp_path).table.equals(run(n=10).table)


def test_two_writers_of_one_file_do_not_mix(tmp_path):
    path = tmp_path / ("long" * 60)
    with replacing(path) as first:
        first.write(b"the first")
        with replacing(path) as second:
            second.write(b"another, and longer")
        assert path.read_bytes() == b"another, and longer"
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"the first"]


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot sync a folder")
def test_the_folder_is_synced_after_the_rename(tmp_path, monkeypatch):
    path, synced = tmp_path / "file", []

    def note(descriptor):
        synced.append((stat.S_ISDIR(os.fstat(descriptor).st_mode), path.exists()))

    monkeypatch.setattr(os, "fsync", note)
    with replacing(path):
        pass
    assert synced == [(False, False), (True, True)]


def test_a_failed_write_names_the_file_that_was_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError) as failure:
        bc.export_table(pl.DataFrame({"a": [1]}), tmp_path / "absent" / "table.csv")
    assert failure.value.filename == str(tmp_path / "absent" / "table.csv")


def test_resuming_removes_what_a_killed_writer_left_and_nothing_else(tmp_path):
    run(n=5, store=tmp_path)
    ours, theirs = tmp_path / f".{FIRST}.0123.partial", tmp_path / ".table.csv.0123.partial"
    ours.touch()
    theirs.touch()
    run(n=10, store=tmp_path)
    assert (ours.exists(), theirs.exists()) == (False, True)
