"""A user's model that includes a built-in one."""

from sweep.kernels.drum import model as drum
from sweep.model import Model, Quantity

model = Model("rim", "Flywheel rim")
model.include(drum)
model.declare(Quantity("margin", "", "margin on the speed", at_least=1, default=1.25))


def kinetic(mass, velocity):
    return 0.5 * mass * velocity**2


@model.formula(Quantity("safe_speed", "rad/s", "safe speed", display="rpm"))
def safe_speed(limit_speed, margin):
    return limit_speed / margin


@model.formula(Quantity("energy", "J", "energy at the safe speed", "E_k", display="kWh"))
def energy(mass, radius, safe_speed):
    return kinetic(mass, radius * safe_speed)
