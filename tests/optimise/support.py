"""A model of bare inputs, so that a test's formulas are all its mechanics."""

import numpy as np

from sweep.model import Model, Quantity

FREE = Model("free")
FREE.declare(
    *(Quantity(name) for name in ("x", "y", "z", "a", "p", "q", "r", "s4")),
    Quantity("m", kind="integer", at_least=1),
    Quantity("radius", "m", above=0, display="mm"),
    Quantity("thickness", "m", above=0, below=1),
    Quantity("stress", "Pa"),
    Quantity("density", "kg/m^3"),
    Quantity("speed", "rad/s", display="rpm"),
    Quantity("frequency", "Hz"),
    Quantity("temperature", "K", above=0, display="°C"),
)


@FREE.formula(Quantity("slenderness"))
def slenderness(radius, thickness):
    return radius / thickness


def span(start, stop, num, **keys):
    return {"from": start, "to": stop, "num": num, **keys}


def unbeaten(scores):
    """The definition, for a row of scores to each design."""
    covers = (scores[:, None] <= scores).all(axis=2)
    beats = covers & (~covers.T | np.triu(np.ones(covers.shape, bool), 1))
    return np.flatnonzero(~beats.any(axis=0) & ~np.isnan(scores).any(axis=1))
