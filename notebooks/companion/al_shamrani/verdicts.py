"""What the paper claims, and whether we find it too."""

import numpy as np

from bearcap import formulas
from companion.al_shamrani import findings
from companion.al_shamrani.findings import HEADINGS, TABLE_2_RATIOS, K, percent_above
from companion.chance import rises
from companion.claims import Claims, as_printed, span

# One unit in the last digit that the tables print.
PRINTED = 0.001
OTHER_VALUE = "The equations give another value."


def claims(other_seed: int | None = None) -> Claims:
    """Nothing in this paper is random."""
    found = Claims("Al-Shamrani & Moghal (2015)")
    found.drawn("Fig. 1", "The modified Hill mechanism and its hodograph")
    _locus(found)
    found.drawn("Fig. 3", "The translational mechanism and its hodograph")
    misprint = "A misprint at k = 1.2: the text says that the two modified columns are identical."
    for name in findings.recomputed(1):
        _column(found, 1, name, misprint)
    _factors(found)
    _wedge_angle(found)
    _depths(found)
    _psi(found)
    for name in ("hill", "reddy_srinivasan"):
        _column(found, 2, name, OTHER_VALUE)
    _other_solutions(found)
    _ellipse(found)
    _limit_analysis(found)
    return found


def _numbers(
    found: Claims, item: str, claim: str, unit: str, ours: dict[str, float], why: str = OTHER_VALUE
) -> None:
    """`ours` has each of our values by the paper's, as printed."""
    found.judge(
        item,
        claim,
        paper=", ".join(f"{printed}{unit}" for printed in ours),
        ours=", ".join(f"{value:.3g}{unit}" for value in ours.values()),
        holds=all(as_printed(value, printed) for printed, value in ours.items()),
        why=why,
    )


def _locus(found: Claims) -> None:
    # The radius at 45° of the ellipse with half-axes 1 and 2.
    on_ellipse, by_eq_2 = np.sqrt(2 / (1 + 1 / 2**2)), formulas.directional_strength(1, 2, 45)
    found.judge(
        "Fig. 2",
        "Eq. 2 makes the locus of strength an ellipse",
        paper=f"so {on_ellipse:.3f} at 45° for k = 2",
        ours=f"{by_eq_2:.3f}",
        holds=bool(np.isclose(by_eq_2, on_ellipse)),
        why="It is linear in cos² i, which gives a waisted oval. No result depends on the name.",
    )


def _column(found: Claims, number: int, name: str, why: str) -> None:
    ours, printed = findings.recomputed(number)[name], findings.printed(number)[name].to_numpy()
    worst = int(np.abs(ours - printed).argmax())
    found.judge(
        f"Table {number}",
        f"{HEADINGS[name]}, as printed (the worst value is shown)",
        paper=f"{printed[worst]:.3f}",
        ours=f"{ours[worst]:.4f}",
        holds=abs(ours[worst] - printed[worst]) <= PRINTED,
        why=why,
    )


def _factors(found: Claims) -> None:
    modified = formulas.modified_hill_factor(K)
    steps = np.asarray(formulas.modified_hill_factor([0.5, 1, 2]))
    first, second = percent_above(steps[1:], steps[:-1])
    changes = {"34": first, "50": second}
    _numbers(found, "Text", "Nc rises so from k = 0.5 to 1, and from 1 to 2", "%", changes)
    cost = percent_above(formulas.hill_factor(K), modified).max()
    _numbers(found, "Text", "Fixing β at 45° costs at most this", "%", {"0.4": cost})
    excess = percent_above(formulas.translational_factor(K), modified)
    found.judge(
        "Fig. 4",
        "The modified Hill factor is under the translational one for every k",
        paper="always",
        ours=f"by {span(excess, '.1f')}%",
        holds=excess.min() > 0,
        why="The curves cross.",
    )
    found.judge(
        "Fig. 5",
        "Their discrepancy peaks at k = 1",
        paper="about 10%",
        ours=f"{excess.max():.2f}% at k = {K[excess.argmax()]:g}",
        holds=as_printed(excess.max(), "10") and bool(np.isclose(K[excess.argmax()], 1)),
        why="The peak differs.",
    )


def _wedge_angle(found: Claims) -> None:
    least, greatest = np.asarray(formulas.modified_hill_angle([0.5, 2]))
    ends = {"41": least, "48.2": greatest}
    _numbers(found, "Fig. 6", "β spans a narrow range from k = 0.5 to 2", "°", ends)
    # At k = 1 both sides of Eq. 13b are infinite.
    ratios = K[~np.isclose(K, 1)]
    twice = 2 * np.radians(formulas.modified_hill_angle(ratios))
    difference = (1 - ratios) * np.cos(np.radians(2 * 34))
    is_solved = np.allclose(np.sin(twice) * np.tan(twice), (1 + ratios) / difference - 1)
    found.judge(
        "Text",
        "Eq. 13b cannot be solved for β explicitly",
        paper="trial and error",
        ours="a closed form satisfies it" if is_solved else "our closed form fails",
        holds=not is_solved,
        why="With D = (1 − k) cos 2ψ it is D x² + (1 + k − D) x − D = 0 in x = cos 2β.",
    )
    shortcuts = [
        formulas.modified_hill_factor(K, solution="eq26"),
        formulas.modified_hill_factor(K, solution="eq28"),
    ]
    error = np.abs(np.array(shortcuts) - formulas.modified_hill_factor(K)).max()
    found.judge(
        "Text",
        "The approximate β of Eqs. 26 and 28 leaves Nc the same to three decimals",
        paper="identical",
        ours=f"within {error:.5f}",
        holds=error < PRINTED / 2,
        why="The factors differ.",
    )


def _depths(found: Claims) -> None:
    blocks = np.asarray(formulas.translational_depth(K))
    hill = np.array([formulas.modified_hill_mechanism(1, ratio).depth for ratio in K])
    for item, name, depths in [
        ("Fig. 7", "translational", blocks),
        ("Fig. 8", "modified Hill", hill),
    ]:
        found.judge(
            item,
            f"The {name} mechanism deepens as k rises",
            paper="deeper",
            ours=f"from {span(depths, '.3f')} B",
            holds=bool(rises(depths)),
            why="It does not deepen throughout.",
        )
    found.judge(
        "Fig. 9",
        "The translational mechanism deepens more",
        paper="more",
        ours=f"by {np.ptp(blocks):.3f} B against {np.ptp(hill):.3f} B",
        holds=bool(np.ptp(blocks) > np.ptp(hill)),
        why="It deepens less.",
    )


def _psi(found: Claims) -> None:
    factors = np.asarray(formulas.modified_hill_factor(K[:, None], psi=np.linspace(30, 40, 41)))
    effect = percent_above(factors.max(axis=1), factors.min(axis=1))
    effects = {"0.6": effect.max(), "0.03": effect[np.isclose(K, 1.2)][0]}
    claim = "From ψ = 30° to 40°, Nc changes by this at most, and at k = 1.2"
    _numbers(found, "Fig. 10", claim, "%", effects)


def _other_solutions(found: Claims) -> None:
    ours, printed = findings.recomputed(2), findings.printed(2)
    off = percent_above(printed["davis_christian"], ours["davis_christian"])
    found.qualitative(
        "Table 2",
        "Davis & Christian's factors",
        paper="read off a graph",
        ours=f"the readings are off the elliptic integral by {span(off, '+.2f')}%",
    )
    found.unchecked(
        "Table 2",
        "Reddy & Rao's factors",
        paper=span(printed["reddy_rao"], ".3f"),
        why="They were read off the graphs of a paper that we do not have.",
    )
    first, *_, last = percent_above(ours["reddy_srinivasan"], formulas.hill_factor(TABLE_2_RATIOS))
    claim = "The slip circle lies this far over Eq. 29 at k = 0.5 and 1.25"
    _numbers(found, "Text", claim, "%", {"3": first, "9": last})


def _ellipse(found: Claims) -> None:
    shapes = np.asarray(formulas.ellipse_ratio(K))
    found.qualitative(
        "Fig. 11",
        "The loci for b/a = 1 and for Eq. 3's b/a are alike",
        paper='"reasonably comparable"',
        ours=f"at most {shapes.max() - 1:.1%} apart",
    )
    ours = span(shapes, ".3f")
    found.qualitative("Fig. 12", "b/a changes little with k", paper='"small"', ours=ours)
    slip_lines = np.asarray(formulas.davis_christian_factor(K))
    own = findings.printed(2)["davis_christian"][0] / 0.75
    _numbers(
        found,
        "Text",
        "Davis & Christian's factor on the mean strength at k = 2",
        "",
        {"4.95": slip_lines[-1] / 1.5},
        why=f"b/a exceeds 1, so the factor exceeds 5.14. The paper's own Table 2 gives {own:.2f} "
        "at k = 0.5, which has the same b/a.",
    )
    _numbers(
        found,
        "Text",
        "Eq. 29 and Davis & Christian differ by at most this",
        "%",
        {"1.5": percent_above(slip_lines, formulas.hill_factor(K)).max()},
        why="The paper read its values off a graph, and the elliptic integral is higher.",
    )


def _limit_analysis(found: Claims) -> None:
    circle, ellipse = findings.bounds("circle"), findings.bounds("Eq. 3")
    inside = (circle["lower"] <= circle["hill"]) & (circle["hill"] <= circle["upper"])
    found.judge(
        "Text",
        "With b = a, Eq. 29 is the capacity of Davis & Christian's clay",
        paper="identical",
        ours=f"between our bounds for {inside.sum()} of {len(circle)} values of k",
        holds=inside.all(),
        why="It lies outside our bounds.",
    )
    found.unchecked(
        "Text",
        "Davis & Christian's correction χ = 0.9 is justified, since Eq. 29 is an upper bound",
        paper="measured χ from 0.89 to 1.03",
        ours="with Eq. 3's strength at 45°, our lower bound gives χ of "
        + span(ellipse["lower"] / ellipse["hill"], ".3f"),
        why="We do not have the tests. A χ under 1 comes from clay that is weaker at 45°, and not "
        "from the bound.",
    )
