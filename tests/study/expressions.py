"""A model of bare inputs of every kind, and the value of one expression of them."""

import math

import sweep
from sweep.model import Model, Quantity

OMEGA = 100 * math.pi
_INPUTS = {
    "x": ("", 3.0),
    "y": ("", 0.5),
    "radius": ("m", 0.25),
    "length": ("m", 2.0),
    "stress": ("Pa", 4e8),
    "young": ("Pa", 2e11),
    "density": ("kg/m^3", 7850.0),
    "speed": ("rad/s", OMEGA),
    "frequency": ("Hz", 100.0),
    "hot": ("K", "120 °C"),
    "cold": ("K", "20 °C"),
    "heating": ("ΔK", "80 °C"),
    "torque": ("N*m", 100.0),
    "mass": ("kg", 2.0),
    "stiffness": ("N/m", 2e6),
    "angle": ("rad", math.pi / 6),
    "time": ("s", 120.0),
    "expansion": ("1/K", 12e-6),
    "viscosity": ("Pa*s", 0.01),
}
BARE = Model("bare")
BARE.declare(*(Quantity(name, unit) for name, (unit, _) in _INPUTS.items()))


def study(text, shown=None, formulas=(), **inputs):
    inputs = {name: value for name, (_, value) in _INPUTS.items() if name not in formulas} | inputs
    units = {"z": shown} if shown else {}
    return sweep.Study(BARE, inputs, formulas={"z": text, **dict(formulas)}, outputs=["z"], units=units)


def result(*arguments, **keys):
    return sweep.evaluate(study(*arguments, **keys)).z
