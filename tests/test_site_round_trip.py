"""However a known site is written, it comes back. However that is damaged, nothing crashes."""

import random
from contextlib import suppress

import numpy as np
import pytest

import bearcap as bc
from site_writers import SITE, WRITERS

NAMES = [name for name, (_, rows) in SITE.items() for _ in rows]
READINGS = [row for _, rows in SITE.values() for row in rows]


@pytest.mark.parametrize("seed", range(140))
def test_the_site_comes_back(seed, saved):
    content = WRITERS[seed % len(WRITERS)](random.Random(seed))
    table = bc.read_site(saved(content)).table
    assert table["sounding"].to_list() == NAMES
    np.testing.assert_allclose(table.select("depth", "qc", "fs", "u2"), READINGS, rtol=1e-4)


def damaged(content, generator):
    for _ in range(generator.choice([1, 1, 2, 5])):
        start, source = (generator.randrange(len(content) + 1) for _ in range(2))
        insert = generator.choice(
            [
                b"",
                content[source : source + 60],
                generator.randbytes(1),
                *b'" , ; \n - 0 9e99 ( #'.split(b" "),
            ]
        )
        content = content[:start] + insert + content[start + generator.choice([0, 1, 4, 50]) :]
    return content


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
@pytest.mark.parametrize(
    ("read", "writers"),
    [
        (bc.read_site, WRITERS),
        (bc.read_profile, [lambda _: b"Depth (m),su (kPa)\n0,30\n2,35\n4,40\n"]),
        (bc.read_grid, [lambda _: b"su in kPa\n20,30,25\n22,35,21\n"]),
    ],
)
def test_damage_gives_an_input_error_or_a_result(read, writers, saved):
    generator, results = random.Random(1), []
    for _ in range(200):
        content = damaged(generator.choice(writers)(generator), generator)
        with suppress(bc.InputError):
            results.append(str(read(saved(content))))
    assert 0 < len(results) < 200
