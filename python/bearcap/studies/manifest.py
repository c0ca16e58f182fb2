"""A store's `_study.json`: the study that its rows belong to, under a checksum."""

import dataclasses
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bearcap import _checks as check
from bearcap._atomic import replacing
from bearcap._core import __version__
from bearcap.description import describe, rebuild
from bearcap.errors import InputError
from bearcap.studies.case import Case, changed, is_by_rows, keeps_to_the_grid
from bearcap.studies.first_format import under_first_rules
from bearcap.studies.first_ground import FirstGround
from bearcap.studies.second_format import as_stored_in_second_format

FORMAT = 3
FIRST_WITH_CHECKSUMS = 3
MANIFEST = "_study.json"
CHECKSUM = "sha256"
PARTS = ("footing", "soil", "grid", "method", "actions", "held")


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """Its fields are the file's keys."""

    format: int
    bearcap: str
    """The version that began the store."""
    seed: int
    model: dict[str, Any]
    rows: int = 0
    """As many as the last call that finished left. A call that was stopped may have added more."""
    first_ground: FirstGround | None = None
    upgraded_from: int | None = None

    @classmethod
    def of_study(cls, case: Case, seed: int, ground: FirstGround) -> "Manifest":
        parts = {part: getattr(case, part) for part in PARTS}
        model = {name: describe(part, name) for name, part in parts.items() if part}
        model |= {"by_rows": True} if is_by_rows(case) else {}
        model |= {"on_the_grid": True} if keeps_to_the_grid(case) else {}
        return cls(format=FORMAT, bearcap=__version__, seed=seed, model=model, first_ground=ground)

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        file = folder / MANIFEST
        if not file.is_file():
            raise InputError(f"{folder} is no stored study: it has no {MANIFEST}")
        try:
            keys = json.loads(file.read_bytes())
            stored_format = check.integer("format", keys["format"], at_least=1)
        except (ValueError, KeyError, TypeError) as error:
            raise damaged(file, f"it is truncated or corrupt ({error})") from None
        if stored_format > FORMAT:
            raise InputError(
                f"{file} has the newer format {stored_format}, and bearcap {__version__} reads up "
                f"to format {FORMAT}. Upgrade bearcap"
            )
        # Damage may also have lowered the format.
        checksum = keys.pop(CHECKSUM, None)
        if (checksum or stored_format >= FIRST_WITH_CHECKSUMS) and checksum != _digest(keys):
            raise damaged(file, "it does not match its checksum, so it is corrupt or was edited")
        try:
            known = {field.name for field in dataclasses.fields(cls)} & keys.keys()
            return cls(**{key: keys[key] for key in known} | {"seed": check.seed(keys["seed"])})
        except (KeyError, TypeError, InputError) as error:
            raise unreadable_model(folder, error) from None

    def write(self, folder: Path) -> None:
        keys = {key: value for key, value in vars(self).items() if value is not None}
        with replacing(folder / MANIFEST) as file:
            file.write(json.dumps(keys | {CHECKSUM: _digest(keys)}, indent=1).encode() + b"\n")

    @property
    def has_checksums(self) -> bool:
        return self.format >= FIRST_WITH_CHECKSUMS

    @property
    def fingerprint(self) -> str:
        """Marks each file of rows as belonging to this study."""
        return _digest([self.model, self.seed])

    def case(self) -> Case:
        present = (part for part in PARTS if part in self.model or part in PARTS[:4])
        case = Case(**{part: rebuild(self.model[part], part) for part in present})
        rules = self.upgraded_from or self.format
        if rules == 1:
            return under_first_rules(case)
        case = changed(case, by_rows=self.model.get("by_rows"))
        if rules == 2:
            return as_stored_in_second_format(case)
        return changed(case, on_the_grid=self.model.get("on_the_grid"))


def _digest(content: object) -> str:
    """Of the values and not the bytes, so that a change of line endings does no harm."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def unreadable_model(folder: Path, error: Exception) -> InputError:
    return damaged(folder / MANIFEST, f"its model cannot be read ({error})")


def damaged(file: Path, cause: str) -> InputError:
    advice = "Nothing was changed. Restore it"
    if file.name != MANIFEST:
        advice += ", or remove it and the later files of rows and run the study again"
    return InputError(f"the store is damaged at {file}: {cause}. {advice}")
