"""`bearcap notebooks` gives a copy that stands alone, and loses none of a user's work."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import bearcap as bc
from bearcap.cli import main, notebooks
from toolkit import scorecard


def test_the_copy_has_every_notebook_and_finds_its_own_data(tmp_path):
    folder = tmp_path / "new" / "my notebooks"
    assert main(["notebooks", str(folder)]) == 0
    names = {path.name for path in scorecard.NOTEBOOKS}
    assert {path.name for path in folder.iterdir()} == {*names, "companion", "data"}
    program = (
        "from companion.data import DATA; from companion.song import verdicts; "
        "print(DATA, len(verdicts.claims().rows) > 0)"
    )
    package_only = os.environ | {"PYTHONPATH": str(Path(bc.__file__).parents[1])}
    command = [sys.executable, "-c", program]
    printed = subprocess.check_output(command, cwd=folder, env=package_only, text=True)
    assert printed.strip() == f"{folder.resolve() / 'data'} True"


def test_a_second_copy_keeps_edits_and_restores_what_is_missing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    main(["notebooks"])
    edited, removed = sorted(Path("bearcap-notebooks").glob("*.ipynb"))[:2]
    edited.write_text("mine")
    removed.unlink()
    capsys.readouterr()
    assert main(["notebooks"]) == 0
    printed = capsys.readouterr().out
    assert edited.read_text() == "mine"
    assert removed.read_bytes() == scorecard.NOTEBOOKS[1].read_bytes()
    assert printed.startswith("Wrote 1 of")
    assert edited.name in printed
    assert removed.name not in printed


def test_errors_name_their_cause(tmp_path, monkeypatch, capsys):
    (tmp_path / "taken").write_text("")
    assert main(["notebooks", str(tmp_path / "taken")]) == 2
    assert "is a file" in capsys.readouterr().err
    monkeypatch.setattr(notebooks, "BUNDLE", tmp_path)
    assert main(["notebooks", str(tmp_path / "copy")]) == 1
    assert "has no notebooks" in capsys.readouterr().err


def test_the_wheel_is_told_to_hold_what_the_command_copies():
    settings = tomllib.loads((scorecard.ROOT / "pyproject.toml").read_text("utf-8"))
    included = {entry["path"] for entry in settings["tool"]["maturin"]["include"]}
    assert included == {
        f"python/bearcap/bundle/{name}/{pattern}"
        for name, (_, patterns) in notebooks.CONTENTS.items()
        for pattern in patterns
    }
