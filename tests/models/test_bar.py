"""The bar against reference rows, the integrals and conditions that define it, and direct optimisation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize

import sweep
from tests.models.support import at_points, reference

KGF_CM2 = 98066.5
EXAMPLE = {
    "torque": 4e5 * 0.0980665,
    "young": 2e6 * KGF_CM2,
    "poisson": 0.3,
    "allowable_stress": 2000 * KGF_CM2,
    "safety_factor": 3.0,
}
ANGLES = np.arange(4096) * 2 * np.pi / 4096


def bars(seed, count, loads=(1e-4, 1e-2)):
    """Random designs, with jk/E in the range `loads`."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        young, factor = 10 ** random.uniform(9, 12), random.uniform(1, 5)
        yield {
            "torque": 10 ** random.uniform(0, 7),
            "moment_ratio": 10 ** random.uniform(-3, 1),
            "young": young,
            "poisson": random.uniform(-0.5, 0.5),
            "allowable_stress": young / factor * np.exp(random.uniform(*np.log(loads))),
            "safety_factor": factor,
        }


def derivative(values, order=1):
    return np.fft.irfft(np.fft.rfft(values) * (1j * np.arange(len(values) // 2 + 1)) ** order)


def condition(bar, sigma, tau, wall, curvature_radius):
    """The left side of (4.1), with (3.6), (3.7) and (4.2)."""
    young, j, ratio = bar["young"], bar["safety_factor"], wall / curvature_radius
    critical_shear = young / (3 * np.sqrt(2) * (1 - bar["poisson"] ** 2) ** 0.75) * ratio**1.5
    return j * np.abs(sigma) / (0.605 * young * ratio) + (j * tau / critical_shear) ** 2


def test_reference_rows():
    given, expected = reference("bar")
    for name, values in at_points("bar", expected, **given).items():
        assert_allclose(values, expected[name], rtol=1e-5, err_msg=name)


@pytest.mark.parametrize("bar", list(bars(0, 12)))
def test_the_section_carries_its_loads_fully_stressed(bar):
    """Beam theory and Bredt's formula, applied to the contour and wall in all four quadrants."""
    ours = sweep.evaluate("bar", **bar, angle=ANGLES)
    radius, wall = ours["contour_radius"].values, ours["wall_thickness"].values
    slope, height = derivative(radius), radius * np.sin(ANGLES)
    arc = np.hypot(radius, slope) * ANGLES[1]
    sigma = bar["moment_ratio"] * bar["torque"] * height / np.sum(wall * height**2 * arc)
    tau = bar["torque"] / (np.sum(radius**2) * ANGLES[1] * wall)
    assert_allclose(np.sqrt(sigma**2 + 3 * tau**2), bar["allowable_stress"], rtol=1e-10)
    assert_allclose(np.sum(wall * arc), ours["area"], rtol=1e-10)
    assert_allclose(
        [radius.min(), radius.max(), wall.min(), wall.max()],
        [ours[name] for name in ("half_width", "half_height", "base_thickness", "max_thickness")],
        rtol=1e-12,
    )
    curvature_radius = np.hypot(radius, slope) ** 3 / (radius**2 + 2 * slope**2 - radius * derivative(radius, 2))
    assert_allclose(ours["buckling_utilisation"], condition(bar, sigma, tau, wall, curvature_radius), rtol=1e-5)


@pytest.mark.parametrize("ratio", [0.2, 0.5, 1.0])
def test_no_other_contour_is_lighter(ratio):
    """Minimise (2.8) over Fourier contours and C₁, in units of ϱ₀, g₀ and k."""
    angles = ANGLES[::16]
    waves = np.cos(2 * np.arange(10)[:, None] * angles)

    def integrals(x):
        radius = np.exp(x[1:] @ waves)
        height = radius * np.sin(angles)
        area = np.hypot(radius, derivative(radius)) / np.sqrt(np.maximum(1 - (x[0] * height) ** 2, 1e-6))
        return area.mean(), np.mean(radius**2) - 1, np.sqrt(3) * x[0] * np.mean(area * height**2) - ratio

    best = optimize.minimize(
        lambda x: integrals(x)[0],
        [0.3, *[0] * 10],
        method="SLSQP",
        constraints={"type": "eq", "fun": lambda x: integrals(x)[1:]},
        options={"ftol": 1e-13, "maxiter": 300},
    )
    ours = sweep.evaluate("bar", **EXAMPLE, moment_ratio=ratio, outputs=["area", "base_area"])
    assert_allclose(ours["area"] / ours["base_area"], best.fun, rtol=1e-8)


@pytest.mark.filterwarnings("ignore:.*a bare number is SI")
def test_the_greatest_utilisation_is_the_maximum_over_the_angle():
    """Loads far beyond any material move the peak well off the axis, or to the top."""
    for bar in [*bars(1, 8), *bars(2, 12, loads=(0.01, 1e6)), *bars(4, 8, loads=(0.1, 0.4))]:
        low, high = 0, np.pi / 2
        for _ in range(4):
            angles = np.linspace(low, high, 201)
            ours = sweep.evaluate(
                "bar", **bar, angle=angles, outputs=["buckling_utilisation", "max_buckling_utilisation"]
            )
            peak = ours["buckling_utilisation"].values.argmax()
            low, high = angles[max(peak - 1, 0)], angles[min(peak + 1, 200)]
        assert_allclose(ours["max_buckling_utilisation"], ours["buckling_utilisation"].max(), rtol=2e-10)


@pytest.mark.parametrize("bar", list(bars(3, 8)))
def test_the_stable_ring_is_the_lightest_that_meets_both_conditions(bar):
    ours = sweep.evaluate("bar", **bar)

    def usage(radius, wall):
        tau = bar["torque"] / (2 * np.pi * radius**2 * wall)
        sigma = 2 * bar["moment_ratio"] * tau
        return np.sqrt(sigma**2 + 3 * tau**2) / bar["allowable_stress"], condition(bar, sigma, tau, wall, radius)

    def least_area(radius):
        wall = optimize.brentq(lambda g: max(usage(radius, g)) - 1, 1e-9 * radius, 1e3 * radius, xtol=1e-18)
        return 2 * np.pi * radius * wall

    radius = float(ours["stable_ring_radius"])
    assert_allclose(usage(radius, float(ours["stable_ring_thickness"])), 1, rtol=1e-12)
    assert_allclose(ours["stable_ring_area"], least_area(radius), rtol=1e-11)
    assert all(least_area(radius * factor) > ours["stable_ring_area"] for factor in (0.2, 0.8, 0.9999, 1.0001, 1.3, 5))
    base = float(ours["base_radius"])
    assert usage(base, float(ours["ring_area"]) / (2 * np.pi * base))[0] == pytest.approx(1, rel=1e-12)


def test_without_bending_everything_is_the_base_ring():
    ours = sweep.evaluate("bar", **EXAMPLE, bending_moment=0, angle=[0, 1, 4])
    for base, names in {
        "base_area": ("area", "area_series", "ring_area", "stable_ring_area"),
        "base_radius": ("half_width", "half_height", "contour_radius", "contour_radius_series", "stable_ring_radius"),
        "base_thickness": ("max_thickness", "wall_thickness", "wall_thickness_series", "stable_ring_thickness"),
    }.items():
        for name in names:
            assert_allclose(ours[name], float(ours[base]), rtol=1e-14, err_msg=name)
    assert_allclose([*ours["buckling_utilisation"], ours["max_buckling_utilisation"]], 1, rtol=1e-14)
    assert_allclose([ours["base_thickness"], ours["base_radius"]], [0.4154e-2, 11.52e-2], rtol=2e-4)


def test_the_series_is_the_ellipse_to_its_order():
    """The printed radius is right to μ² only; the area and the wall are right to μ⁴."""
    ours = sweep.evaluate("bar", **EXAMPLE, moment_ratio=[0.02, 0.04], angle=[0.3, 1.2, 2.0])
    for name, order in (("area", 6), ("wall_thickness", 6), ("contour_radius", 4)):
        error = ours[f"{name}_series"] - ours[name]
        assert_allclose(error.isel(moment_ratio=1) / error.isel(moment_ratio=0), 2**order, rtol=0.02, err_msg=name)


def test_the_papers_example():
    ours = sweep.evaluate("bar", **EXAMPLE, moment_ratio=0.5, angle=[0, np.pi / 2])
    assert_allclose(ours["area_series"] / ours["base_area"], 1.0729, rtol=1e-4)
    assert_allclose(ours["contour_radius_series"] / ours["base_radius"], [0.91728, 1.08394], rtol=2e-4)
    assert_allclose(ours["wall_thickness_series"] / ours["base_thickness"], [1, 1.0644 + 0.0764 + 0.0120], rtol=1e-4)
    assert_allclose(ours["buckling_utilisation"][0], (4 / 3) ** 2.25, rtol=1e-13)


def test_signs_of_the_moments_and_turns_of_the_angle_change_nothing():
    given = {**EXAMPLE, "torque": [4e4, -4e4], "bending_moment": [3e4, -3e4]}
    ours = sweep.evaluate("bar", **given, angle=[0.4, -0.4, np.pi - 0.4, np.pi + 0.4, 0.4 + 6 * np.pi])
    for name in set(ours) - {"moment_ratio"}:
        assert_allclose(ours[name], ours[name].values.flat[0], rtol=1e-13, err_msg=name)


@pytest.mark.parametrize("moment", [{"bending_moment": 100}, {"moment_ratio": 0.5}])
def test_no_torque_is_undefined(moment):
    outputs = ["base_area", "area", "max_thickness", "stable_ring_area"]
    ours = sweep.evaluate("bar", **{**EXAMPLE, "torque": [0, 1]}, **moment, outputs=outputs)
    for name in outputs:
        assert_array_equal(np.isnan(ours[name]), [True, False])
    assert "the torque is zero" in ours.attrs["undefined"]


def test_flags():
    strengths = [5999 * KGF_CM2, 6001 * KGF_CM2]
    ours = sweep.evaluate("bar", **EXAMPLE, moment_ratio=[-0.51, 0.5, 2], yield_strength=strengths)
    assert_array_equal(ours["elastic"], [0, 1])
    assert_array_equal(ours["series_valid"], [0, 1, 0])
    top_radius = ours["half_width"] ** 2 / ours["half_height"]
    assert_array_equal(ours["thin_wall"], ours["max_thickness"] <= 0.1 * top_radius)
    assert_array_equal(ours["thin_wall"], [1, 1, 0])


def test_scale():
    """Moments 1000 times as large need a section 10 times as large."""
    given = {**EXAMPLE, "torque": [40, 4e4], "moment_ratio": 0.8, "angle": 1.0, "density": 7850}
    ours = sweep.evaluate("bar", **given)
    for name, power in {"half_width": 1, "wall_thickness": 1, "area": 2, "stable_ring_area": 2}.items():
        assert_allclose(ours[name][1], ours[name][0] * 10**power, rtol=1e-13)
    assert_allclose(ours["mass_per_length"], 7850 * ours["area"], rtol=1e-15)
