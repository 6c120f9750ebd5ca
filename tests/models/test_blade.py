"""The blade against reference files, quadrature in high precision, a dense eigensolver, and its limits."""

from functools import cache

import mpmath as mp
import numpy as np
import pytest
from numpy.polynomial import Chebyshev
from scipy.integrate import solve_ivp
from scipy.linalg import eigh
from scipy.special import ellipk, roots_legendre

import sweep
from tests.models.support import at_points, reference

pytestmark = pytest.mark.filterwarnings("ignore:.*a bare number is SI")  # the designs are dimensionless
STRIP = {"length": 1.0, "width": 0.05, "depth": 0.01}
STEEL = {"young": 2e11, "density": 7850.0}
UNIT = dict.fromkeys(("length", "area", "inertia", "young", "density"), 1.0)
"""A blade with s = 1, whose speeds and circular frequencies are the dimensionless ones."""
NONLINEAR = UNIT | {"inertia4": 1.0, "section_modulus": 1.0, "stress": 1.0}
SHAPE = ("mode", "area_taper", "inertia_taper", "waviness", "waviness_count", "root_radius", "speed")


@cache
def gauss(count):
    x, weights = roots_legendre(count)
    return (x + 1) / 2, weights / 2


@cache
def krylov(mode):
    """k, and R, R′ and R″ at Gauss's nodes, from Krylov's functions as they stand."""
    with mp.workdps(50):
        k = mp.findroot(lambda k: mp.cos(k) + mp.sech(k), (mode - 0.5) * mp.pi)
        ratio = (mp.cosh(k) + mp.cos(k)) / (mp.sinh(k) + mp.sin(k))
        rows = []
        for x in gauss(600)[0]:
            ch, sh, c, s = (f(k * x) for f in (mp.cosh, mp.sinh, mp.cos, mp.sin))
            rows.append(
                [ch - c - ratio * (sh - s), k * (sh + s - ratio * (ch - c)), k**2 * (ch + c - ratio * (sh + s))]
            )
        return float(k), *(np.array(rows, float).T / 2)


def loads(x, area_taper, waviness, count, root):
    """Mass per length, and the centrifugal tension for unit speed."""

    def mass(y):
        return (1 - area_taper * y) * (1 + waviness * np.sin(np.pi * count * y))

    degree = int(2 * count) + 30
    return mass(x), -Chebyshev.interpolate(lambda y: mass(y) * (root + y), degree, [0, 1]).integ(lbnd=1)(x)


@cache
def basis(terms):
    curvatures = [Chebyshev.basis(k, [0, 1]) for k in range(terms)]
    return [np.array([c.integ(times, lbnd=0)(gauss(600)[0]) for c in curvatures]) for times in (2, 1, 0)]


def dense_ritz(mode, area_taper, inertia_taper, waviness, count, root, speed):
    x, weights = gauss(600)
    mass, tension = loads(x, area_taper, waviness, count, root)
    factors = (mass, speed**2 * tension, 1 - inertia_taper * x)
    m, pull, bending = ((f * weights * g) @ f.T for f, g in zip(basis(220), factors, strict=True))
    return eigh(m, pull + bending, eigvals_only=True)[-int(mode)] ** -0.5


def random_blades(seed, count):
    rng = np.random.default_rng(seed)

    def taper():
        u = rng.random(count)
        return np.choose(rng.integers(6, size=count), [u, u, u, 1 - 10 ** (-6 * u), 1 + 0 * u, -3 * u])

    waviness = rng.uniform(-0.9, 0.9, count) * rng.choice([0, 0, 0.05, 1], count)
    waves, root = rng.choice([3, 12, 80], count) * rng.random(count), rng.choice([0, 1, 10], count) * rng.random(count)
    columns = rng.choice([1, 1, 2, 3, 5, 11, 20], count), taper(), taper(), waviness, waves, root
    return dict(zip(SHAPE, (*columns, 10 ** rng.uniform(-1, 2.7, count)), strict=True))


def test_reference_file():
    inputs, expected = reference("blade")
    found = at_points("blade", expected, **inputs)
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-6, err_msg=name)


def test_hodges_and_rutkowski():
    speeds = [0, 43.71301895, 87.42603789, 174.8520758]
    found = at_points(
        "blade", ["converged_frequency", "linear_frequency"], **STRIP, **STEEL, root_radius=0, speed=speeds
    )
    np.testing.assert_allclose(found["converged_frequency"], [8.1537716, 11.125167, 17.069119, 30.542322], rtol=1e-4)
    assert found["linear_frequency"][-1] / found["converged_frequency"][-1] == pytest.approx(1.03, abs=0.005)


def test_every_mode_of_the_uniform_blade():
    modes = np.arange(1, 21)
    with mp.workdps(30):
        roots = np.array([mp.findroot(lambda k: mp.cos(k) + mp.sech(k), (m - 0.5) * mp.pi) for m in modes], float)
    found = at_points("blade", ["frequency", "linear_frequency", "converged_frequency"], **UNIT, mode=modes)
    for values in found.values():
        np.testing.assert_allclose(2 * np.pi * values, roots**2, rtol=1e-10)


def test_one_term_against_quadrature():
    blades = random_blades(6, 40)
    blades["waviness_count"][:12] = [0, 1e-9, 0.3, 0.6366, 2, 62, 63.6, 63.7, 64, 100, 250, 301.5]
    blades["waviness"][:12] = 0.7
    taper4 = np.linspace(-1, 1, 40)
    softening = np.linspace(-2, 0.1, 40)
    names = ["southwell", "linear_frequency", "frequency", "tip_amplitude", "mass", "centrifugal_stress"]
    found = at_points("blade", names, **NONLINEAR, **blades, inertia4_taper=taper4, softening=softening)
    x, weights = gauss(600)
    for i, (mode, area, inertia, waviness, count, root, speed) in enumerate(zip(*blades.values(), strict=True)):
        k, shape, slope, curvature = krylov(int(mode))
        mass, tension = loads(x, area, waviness, count, root)
        b0 = weights @ (mass * shape**2)
        southwell = weights @ (tension * slope**2) / b0
        linear = weights @ ((1 - inertia * x) * curvature**2) / b0 + southwell * speed**2
        c = softening[i] / k**4 * weights @ ((1 - taper4[i] * x) * curvature**4) / b0
        frequency = np.sqrt(linear - c / 2) / (4 * float(mp.ellipk(c / (2 * linear - c))))
        pull = speed**2 * weights @ (mass * (root + x))
        expected = [southwell, np.sqrt(linear) / (2 * np.pi), frequency, k**-2, weights @ mass, pull]
        assert [found[name][i] for name in names] == pytest.approx(expected, rel=1e-10), i


@pytest.mark.parametrize("mode", [1, 2, 5, 20])
def test_mode_shape(mode):
    k, shape, _, _ = krylov(mode)
    blade = NONLINEAR | {"softening": 0.1, "mode": mode, "phase": np.pi / 2}
    found = at_points("blade", ["deflection"], **blade, position=gauss(600)[0])
    np.testing.assert_allclose(found["deflection"] * k**2, shape, rtol=0, atol=1e-13)


def test_converged_frequency_against_a_dense_eigensolver():
    blades = random_blades(7, 60)
    found = at_points("blade", ["converged_frequency"], **UNIT, **blades)["converged_frequency"]
    expected = np.array([dense_ritz(*blade) for blade in zip(*blades.values(), strict=True)])
    np.testing.assert_allclose(2 * np.pi * found, expected, rtol=1e-9)
    smooth = blades.pop("waviness") * blades.pop("waviness_count") == 0
    found = at_points("blade", ["converged_frequency"], **UNIT, **blades)["converged_frequency"]
    np.testing.assert_allclose(2 * np.pi * found[smooth], expected[smooth], rtol=1e-9)


def test_converged_modes_are_in_order_and_the_first_is_below_one_term():
    blades = random_blades(8, 300)
    del blades["mode"]
    blades["waviness_count"] /= 8
    blades["speed"] /= 3
    found = [
        at_points("blade", ["converged_frequency", "linear_frequency"], **UNIT, **blades, mode=m) for m in range(1, 8)
    ]
    assert np.all(np.diff([np.log(f["converged_frequency"]) for f in found], axis=0) > 0.01)
    assert np.all(found[0]["converged_frequency"] <= found[0]["linear_frequency"])


def test_a_fast_blade_is_a_string_with_a_stiff_root():
    """By matched expansions p = ω + 3/(2√2)·√s + O(1/ω); far beyond, the layer is too thin to resolve."""
    found = at_points("blade", ["converged_frequency"], **UNIT, root_radius=0, speed=[2000, 1e7, 1e200])
    fast, *beyond = 2 * np.pi * found["converged_frequency"]
    assert fast - 2000 == pytest.approx(3 / np.sqrt(8), abs=2e-3)
    assert np.isnan(beyond).all()


def test_very_many_waves_average_out():
    names = ["linear_frequency", "converged_frequency"]
    found = at_points("blade", names, **UNIT, root_radius=1, speed=5, waviness=0.5, waviness_count=[0, 1e6])
    for smooth, wavy in found.values():
        assert wavy == pytest.approx(smooth, rel=1e-6)


def drop_per_softening():
    """c/(a·p₀²) of the uniform unit blade."""
    k, _, _, curvature = krylov(1)
    return gauss(600)[1] @ curvature**4 / (gauss(600)[1] @ curvature**2) / k**4


@pytest.mark.parametrize("share", [-1e6, -3, 1e-3, 0.5, 0.999])
def test_waveform_solves_duffings_equation(share):
    """q″ + p₀²(q − share·q³) = 0 from one turning point to the next."""
    phases = np.linspace(0, np.pi, 17)
    names = ["deflection", "tip_amplitude", "frequency", "linear_frequency"]
    blade = NONLINEAR | {"softening": share / drop_per_softening(), "position": 1}
    found = at_points("blade", names, **blade, phase=phases + np.pi / 2)
    times = phases * found["linear_frequency"] / found["frequency"]
    motion = solve_ivp(
        lambda t, y: [y[1], share * y[0] ** 3 - y[0]], (0, times[-1]), [1, 0], "DOP853", times, rtol=1e-13, atol=1e-14
    )
    np.testing.assert_allclose(found["deflection"] / found["tip_amplitude"], motion.y[0], rtol=0, atol=1e-8)


def test_frequency_is_the_elliptic_integral_at_every_amplitude():
    shares = np.concatenate([-np.geomspace(1e-9, 1e9, 300), np.linspace(0, 0.999, 700)])
    np.random.default_rng(9).shuffle(shares)
    found = at_points("blade", ["frequency", "linear_frequency"], **NONLINEAR, softening=shares / drop_per_softening())
    expected = np.pi * np.sqrt(1 - shares / 2) / (2 * ellipk(shares / (2 - shares)))
    np.testing.assert_allclose(found["frequency"] / found["linear_frequency"], expected, rtol=1e-10)


def test_no_oscillation_once_the_restoring_force_is_gone():
    shares = np.array([1 - 1e-9, 1 + 1e-9, 1.5, 2, 50])
    blade = NONLINEAR | {"softening": shares / drop_per_softening(), "position": 1, "phase": 1}
    for values in at_points("blade", ["frequency", "deflection"], **blade).values():
        assert np.isnan(values).tolist() == [False, True, True, True, True]


def test_below_peak():
    found = at_points("blade", ["below_peak"], stress=1e8, softening=[-1e-15, 3.3e-17, 3.4e-17])
    assert found["below_peak"].tolist() == [1, 1, 0]


def test_zero_stress_is_the_linear_blade_and_needs_no_law():
    names = ["frequency", "linear_frequency"]
    for given in ({}, {"stress": 0}, {"stress": 0, "poisson": 0.3}):
        found = at_points("blade", names, **STRIP, **STEEL, **given, root_radius=0.2, speed=[0, 100])
        np.testing.assert_array_equal(*found.values())
    with pytest.raises(sweep.InputError, match=r"poisson|softening"):
        at_points("blade", names, **STRIP, **STEEL, stress=1e8)
    with pytest.raises(sweep.InputError, match="root_radius"):
        at_points("blade", names, **STRIP, **STEEL, speed=100)


def test_default_softening_in_the_papers_units():
    young, poisson, kgf = 2.1e6, 0.3, 98066.5
    shear = young / 2.6
    found = at_points("blade", ["softening"], young=young * kgf, poisson=poisson)["softening"]
    assert found * kgf**2 == pytest.approx(2 / 27 * young * 0.4 / shear**2, rel=1e-13)
    halved = at_points("blade", ["softening"], young=young * kgf, poisson=poisson, shear_nonlinearity=-0.2 * shear)
    assert halved["softening"] / found == pytest.approx(0.5, rel=1e-13)


def test_temperature_scales_the_modulus():
    names, blade = ["frequency", "converged_frequency"], STRIP | {"material": "steel-s355", "stress": 5e7}
    with pytest.warns(sweep.SweepWarning, match="table"):
        hot = at_points("blade", names, **blade, temperature=np.array([19, 20, 250, 700, 701]) + 273.15)
    same = at_points("blade", names, **blade, young=2.1e11 * np.array([1, 0.85, 0.13]))
    for name in names:
        np.testing.assert_allclose(hot[name], [np.nan, *same[name], np.nan], rtol=1e-12)
    with pytest.raises(sweep.InputError, match="temperature"):
        at_points("blade", names, **STRIP, material="titanium-6al-4v", temperature=400)


def test_change_of_scale():
    inputs, _ = reference("blade")
    powers = {"frequency": -1, "converged_frequency": -1, "southwell": 0, "tip_amplitude": 1, "centrifugal_stress": 0}
    lengths = ("length", "root_radius", "width", "depth")
    scaled = {k: v * 7 if k in lengths else v / 7 if k == "speed" else v for k, v in inputs.items()}
    small, large = (at_points("blade", powers, **given) for given in (inputs, scaled))
    for name, power in powers.items():
        np.testing.assert_allclose(large[name], small[name] * 7.0**power, rtol=1e-10, equal_nan=False)
