"""A report's section on what a probability of failure is owed to."""

from bearcap.reliability.record import Reliability
from bearcap.report.blocks import Block, Picture, Table

WHAT_HELPS = {
    "scatter": "Soundings at the footing, or a wider base",
    "site-wide": "A better calibration of the strength, by laboratory tests",
    "action": "A better estimate of this action",
    "model": "Load tests",
}


def importance_blocks(result: Reliability) -> list[Block]:
    rows = [
        (source, f"{share:.0%}", WHAT_HELPS[kind])
        for source, kind, share in result.importance.rows()
    ]
    if not rows:
        return []
    return [
        "Each source's share of the uncertainty at the likeliest failure (its α²). Work on the "
        "largest gains the most.",
        Table(rows, ("Source", "Share", "What would lessen it"), numeric={1}),
    ]


def likeliest_picture(result: Reliability, name: str) -> Picture:
    return Picture(name, "The likeliest failure: its ground, actions and flow.", result.plot)
