import math

import numpy as np
import pytest

import bearcap as bc
from references import VALUES, reference_ground

HELD, SWAYING, SMOOTH = bc.Footing(1), bc.Footing(1, sway=True), bc.Footing(1, base="smooth")
HILL = bc.BrokenLine(mechanism="hill")
QUICK = bc.MultiStart(effort=0.2)
GRID = bc.Grid(18, 5, 0.2)

# Computed independently, for 5, 10 and 20 blocks: one-sided, then double-sided.
FACTORS = {
    (1, 0, 0): ([5.167, 5.148, 5.143], [5.173, 5.149, 5.143]),
    (1, 20, 0): ([15.021, 14.881, 14.846], [15.064, 14.886, 14.847]),
    (1, 40, 0): ([78.163, 76.021, 75.490], [78.839, 76.098, 75.499]),
    (0, 30, 2): ([22.34, 21.94, 21.84], [22.51, 21.64, 21.44]),
}


def solve(sides, ground, **settings):
    footing = SWAYING if sides == "one-sided" else HELD
    return bc.capacity(footing, ground, method=bc.BrokenLine(mechanism=sides, **settings))


def random_ground(index, **loads):
    field = bc.Lognormal(20, 0.25, bc.Markov(2, 0.6))
    return bc.Soil(field, friction=field, **loads).realize(GRID, seed=7, index=index)


@pytest.mark.filterwarnings("ignore:self-weight")
@pytest.mark.parametrize("strength", FACTORS)
def test_uniform_soil(strength):
    soil = bc.Soil(strength[0], friction=strength[1], unit_weight=strength[2])
    for sides, factors in zip(["one-sided", "double-sided"], FACTORS[strength], strict=True):
        ours = [solve(sides, soil, blocks=blocks).pressure for blocks in (5, 10, 20)]
        assert ours == pytest.approx(factors, rel=5e-4)


@pytest.mark.parametrize(("sides", "load"), [("one-sided", 358.241), ("double-sided", 360.107)])
def test_cells_and_a_half_space_agree(sides, load):
    soil = bc.Soil(20, friction=20, unit_weight=18)
    for ground in (soil, soil.realize(GRID, seed=0)):
        assert solve(sides, ground).load == pytest.approx(load, rel=5e-4)
    subset = solve(sides, soil, optimizer=bc.SubsetSimulation())
    assert load * (1 - 1e-5) < subset.load < load * 1.01


@pytest.mark.parametrize(
    ("friction", "stepped"),
    [(bc.Profile([0, 0.6, 0.6], [28, 28, 15]), False), (bc.Profile([0, 2], [15, 25]), True)],
)
def test_profiles_match_fine_cells(friction, stepped, recwarn):
    soil = bc.Soil(bc.Linear(10, 6), friction=friction, unit_weight=18, surcharge=5)
    result = solve("double-sided", soil)
    on_cells = solve("double-sided", soil.realize(bc.Grid(10, 3, 0.02), seed=0))
    assert result.pressure == pytest.approx(on_cells.pressure, rel=5e-4)
    assert (result.upper is None) == stepped == bool(recwarn)


def cross(a, b):
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def checked_work(result):
    """Cohesion, weight and surcharge work from the drawn geometry, asserting admissibility."""
    ground, mechanism, edge = result.ground, result.mechanism, result.footing.width / 2
    velocities = [np.array(block.velocity) for block in mechanism.blocks]
    slides = result.footing.sway or result.footing.base == "smooth"
    assert slides or abs(velocities[0][0]) < 1e-12

    def cell(point):
        row, column = np.floor((point + np.array([ground.grid.width / 2, 0]))[::-1] / ground.cell)
        assert 0 <= row < ground.grid.shape[0]
        assert 0 <= column < ground.grid.shape[1]
        return int(row), int(column)

    # Each block's outline, turned so that it is on the left of each piece and its area positive.
    pieces, weight, surcharge, carried = {}, 0, 0, 0
    for block, velocity in zip(mechanism.blocks, velocities, strict=True):
        outline = block.outline
        area = cross(outline, np.roll(outline, -1, axis=0)).sum() / 2
        outline = outline if area > 0 else outline[::-1]
        assert block.area == pytest.approx(abs(area))
        weight -= ground.unit_weight * abs(area) * velocity[1]
        for start, end in zip(outline, np.roll(outline, -1, axis=0), strict=True):
            if np.hypot(*(end - start)) <= 1e-11:
                continue
            if start[1] == end[1] == 0 and max(abs(start[0]), abs(end[0])) <= edge:
                assert velocity[1] == pytest.approx(1)
                carried += abs(end[0] - start[0])
            elif start[1] == end[1] == 0:
                assert min(abs(start[0]), abs(end[0])) >= edge
                surcharge -= ground.surcharge * abs(end[0] - start[0]) * velocity[1]
            else:
                # A piece that two blocks share comes once in each direction.
                forwards = tuple(start) < tuple(end)
                key = (*start, *end) if forwards else (*end, *start)
                pieces[key] = pieces.get(key, 0) + (velocity if forwards else -velocity)
    assert carried == pytest.approx(2 * edge)

    dissipation = 0
    for key, jump in pieces.items():
        start, end = np.array(key).reshape(2, 2)
        length = np.hypot(*(end - start))
        normal = np.array([start[1] - end[1], end[0] - start[0]]) / length
        sides = {cell((start + end) / 2 + sign * 1e-12 * normal) for sign in (1, -1)}
        host = min(sides, key=lambda place: ground.friction[place])
        friction, size = math.radians(ground.friction[host]), np.hypot(*jump)
        error = 1e-13 * (1 + size / length)
        if len(sides) == 1:
            assert {cell(start + share * (end - start)) for share in (0.01, 0.99)} == sides
            assert jump @ normal == pytest.approx(size * math.sin(friction), abs=error)
            dissipation += ground.cohesion[host] * math.cos(friction) * size * length
        else:
            assert jump @ normal >= size * math.sin(friction) - error
            dissipation += ground.cohesion[host] / math.tan(friction) * (jump @ normal) * length
    return {"cohesion": dissipation, "weight": weight, "surcharge": surcharge}


@pytest.mark.parametrize("index", range(24))
def test_mechanisms_are_admissible_and_their_work_adds_up(index):
    footing = bc.Footing([1, 0.8, 1.13][index % 3], sway=index % 4 > 0)
    method = bc.BrokenLine(
        blocks=[5, 3, 7][index // 8],
        mechanism=["auto", "auto", "one-sided", "double-sided"][index % 4],
        optimizer=QUICK if index % 5 else bc.SubsetSimulation(steps=10),
    )
    result = bc.capacity(footing, random_ground(index, unit_weight=18, surcharge=9), method=method)
    work = checked_work(result)
    assert result.mechanism.work == pytest.approx(work, rel=1e-8)
    assert result.load == pytest.approx(sum(work.values()), rel=1e-8)
    fans = 2 if result.mechanism.kind == "double-sided" else 1
    assert len(result.mechanism.blocks) == 1 + fans * method.blocks
    assert result.mechanism.volume == pytest.approx(sum(b.area for b in result.mechanism.blocks))


@pytest.mark.parametrize("sides", ["one-sided", "double-sided"])
def test_cohesion_as_an_all_round_pressure(sides):
    """With c = H·tan φ, the load is H·(heave flux − B), by Caquot's corresponding states."""
    friction = random_ground(0).friction
    ground = bc.Ground(30 * np.tan(np.radians(friction)), friction=friction, cell=GRID.cell)
    result = solve(sides, ground, optimizer=QUICK)
    flux = sum(
        -block.velocity[1] * np.ptp(block.outline[block.outline[:, 1] == 0, 0])
        for block in result.mechanism.blocks[1:]
    )
    assert result.load == pytest.approx(30 * (flux - 1), rel=1e-12)


@pytest.mark.parametrize("name", ["frictional_0", "frictional_1"])
@pytest.mark.parametrize(("restraint", "footing"), [("restrained", HELD), ("sway", SWAYING)])
def test_reference_fields(name, restraint, footing):
    upper = bc.capacity(footing, reference_ground(name), method=bc.BrokenLine()).upper
    assert VALUES[name][restraint][0] <= upper <= 1.003 * VALUES[name][f"broken_line_{restraint}"]


def test_clay_fields_stay_above_their_lower_bounds():
    for name in ("clay_0", "clay_1", "clay_2", "clay_6"):
        result = bc.capacity(HELD, reference_ground(name), method=bc.BrokenLine())
        assert result.load == pytest.approx(sum(checked_work(result).values()))
        assert (
            VALUES[name]["restrained"][0] <= result.upper < 1.03 * VALUES[name]["extended_prandtl"]
        )


def test_the_winner_is_named_and_mirrors_with_the_ground():
    ground = random_ground(1)
    mirrored = bc.Ground(ground.cohesion[:, ::-1], friction=ground.friction[:, ::-1], cell=0.2)
    one, other = (solve("one-sided", each, optimizer=QUICK) for each in (ground, mirrored))
    assert one.pressure == other.pressure
    assert {one.mechanism.kind, other.mechanism.kind} == {"one-sided left", "one-sided right"}
    assert (one.mechanism.hodograph[0, 0] > 0) == (one.mechanism.kind == "one-sided right")
    assert one.mechanism.kind in repr(one)


def test_it_is_the_default_of_a_study_with_friction_and_repeats():
    field = bc.Lognormal(20, 0.2, bc.Markov(2, 1))
    study = bc.monte_carlo(HELD, bc.Soil(field, friction=field, unit_weight=18), n=3, seed=1)
    assert study.case.method == bc.BrokenLine()
    again, row = study.realization(2), study.table.row(2, named=True)
    assert (again.pressure, again.mechanism.volume) == (row["upper"], row["volume"])
    assert row["mechanism"] == "double-sided"


def test_a_failed_realisation_keeps_its_row():
    soil = bc.Soil(20, friction=bc.Lognormal(35, 0.5, bc.Markov(1e4)))
    with pytest.warns(bc.ModelWarning) as caught:
        study = bc.monte_carlo(HELD, soil, n=40, seed=1, grid=bc.Grid(16, 4, 1))
    failed = study.table.filter(study.table["status"] != "ok")
    assert len(study.table) == 40
    assert 0 < len(failed) == study.summary().failed == failed["pressure"].null_count()
    assert any(f"{len(failed)} of 40 solves failed" in str(each.message) for each in caught)
    with pytest.warns(bc.ModelWarning, match="upper bounds"):
        assert study.failure_probability(0).failures == len(failed)


def test_doubts_and_refusals():
    with pytest.warns(bc.ModelWarning, match="self-weight"):
        solve("double-sided", bc.Soil(1, friction=30, unit_weight=18))
    with pytest.warns(bc.ModelWarning, match="edge of the grid"):
        solve("double-sided", bc.Soil(20, friction=20).realize(bc.Grid(6, 2, 0.25), seed=0))
    with pytest.raises(bc.SolverError, match="larger grid"):
        solve("double-sided", bc.Soil(20, friction=40).realize(bc.Grid(2, 1, 0.25), seed=0))
    with pytest.raises(bc.InputError, match="sway=True"):
        bc.capacity(HELD, bc.Soil(20), method=bc.BrokenLine(mechanism="one-sided"))
    for settings in ({"blocks": 0}, {"optimizer": "subset"}, {"mechanism": "both"}):
        with pytest.raises(bc.InputError, match=next(iter(settings))):
            bc.BrokenLine(**settings)


def test_one_block_a_side_on_clay():
    """The wedge's tip is at depth h, and each triangle comes up at x."""
    x, h = np.meshgrid(np.linspace(1, 4, 600), np.linspace(0.5, 2.5, 600))
    heave = 0.5 / (x - 0.5)
    factors = 2 * (heave * (x**2 + h**2) + (1 + heave) * (0.25 + h**2)) / h
    assert solve("double-sided", bc.Soil(1), blocks=1).upper == pytest.approx(factors.min(), 1e-4)


@pytest.mark.parametrize("friction", [0, 20])
def test_hill_on_weightless_soil_is_two_halves_of_the_one_sided_mechanism(friction):
    result = bc.capacity(SMOOTH, bc.Soil(1, friction=friction), method=HILL)
    assert result.pressure == pytest.approx(FACTORS[1, friction, 0][0][0], rel=5e-4)
    right, left = result.mechanism.blocks[::6]
    assert right.area == pytest.approx(left.area)
    assert right.velocity[0] == pytest.approx(-left.velocity[0])
    assert right.velocity[0] > 0


@pytest.mark.filterwarnings("ignore:self-weight")
def test_hill_halves_the_work_against_weight():
    """That work grows as the square of a wedge's width."""
    result = bc.capacity(SMOOTH, bc.Soil(0, friction=30, unit_weight=2), method=HILL)
    assert result.pressure == pytest.approx(FACTORS[0, 30, 2][0][0] / 2, rel=5e-4)


@pytest.mark.parametrize("index", range(6))
def test_hill_is_admissible_and_its_work_adds_up(index):
    footing = bc.Footing([1, 0.8, 1.13][index % 3], base="smooth")
    optimizer = QUICK if index else bc.SubsetSimulation(steps=10)
    ground = random_ground(index, unit_weight=18, surcharge=9)
    result = bc.capacity(
        footing, ground, method=bc.BrokenLine(mechanism="hill", optimizer=optimizer)
    )
    assert result.mechanism.kind == "hill"
    assert result.mechanism.work == pytest.approx(checked_work(result), rel=1e-8)


def test_hill_is_closer_to_the_bounds_of_a_smooth_footing():
    soil = bc.Soil(bc.Linear(10, 24))
    hill, glued = (bc.capacity(SMOOTH, soil, method=each) for each in (HILL, bc.BrokenLine()))
    # Song et al. (2021), Table 2, case 12, has this k.
    assert hill.upper == pytest.approx(69.1, rel=0.03)
    assert bc.capacity(SMOOTH, soil).lower < hill.upper < 0.9 * glued.upper


def test_hill_parts_the_base_towards_the_stronger_side():
    strengths = np.where(GRID.x < 0, 20.0, 25.0) * np.ones(GRID.shape)
    mechanism = bc.capacity(SMOOTH, bc.Ground(strengths, cell=GRID.cell), method=HILL).mechanism
    assert mechanism.blocks[-6].outline[0, 0] > 0.1


def test_hill_in_a_study_and_on_a_rough_base():
    soil = bc.Soil(bc.Lognormal(20, 0.25, bc.Markov(2, 0.6)), friction=10)
    method = bc.BrokenLine(mechanism="hill", optimizer=QUICK)
    study = bc.monte_carlo(SMOOTH, soil, grid=GRID, n=2, seed=1, method=method)
    assert study.table["mechanism"].to_list() == ["hill", "hill"]
    assert study.realization(1).pressure == study.table["pressure"][1]
    for base in ("rough", 0.1):
        with pytest.raises(bc.InputError, match="base='smooth'"):
            bc.capacity(bc.Footing(1, base=base), bc.Soil(20), method=HILL)
