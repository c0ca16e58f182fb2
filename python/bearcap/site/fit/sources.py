"""The words with which a report says where a fitted value comes from."""

import polars as pl

from bearcap.site.cone.interpretation import Cone


def fitted_to(readings: pl.DataFrame) -> str:
    soundings = readings["sounding"].n_unique()
    return f"Fitted to {len(readings):,} readings in {soundings} sounding{'s' * (soundings > 1)}"


def strength_source(readings: pl.DataFrame, cone: Cone | None) -> str:
    """The source of an undrained strength."""
    if cone is None or not readings["from_cone"].any():
        return fitted_to(readings)
    return f"{fitted_to(readings)}, with Nkt = {cone.nkt:g}"
