"""K and sn against mpmath, from a very negative parameter to the last float below 1."""

import math

import mpmath as mp
import pytest

from sweep.kernels.blade.elliptic import CLOSE, agm, close_agm, jacobi_sn

PARAMETERS = [-1e15, -50, -1, -1e-9, 0, 1e-9, 0.3, 0.9, 1 - 1e-6, 1 - 1e-12, 1 - 2**-53]


@pytest.mark.parametrize("parameter", PARAMETERS)
def test_complete_integral(parameter):
    with mp.workdps(40):
        expected = float(mp.ellipk(parameter))
    assert math.pi / (2 * agm(1.0, math.sqrt(1 - parameter))) == pytest.approx(expected, rel=2e-15, abs=0)


@pytest.mark.parametrize("spread", [-CLOSE, -0.01, 0, 1e-9, 0.07, CLOSE])
def test_mean_of_close_numbers(spread):
    with mp.workdps(40):
        expected = float(mp.agm(mp.sqrt(1 + mp.mpf(spread)), mp.sqrt(1 - mp.mpf(spread))))
    assert close_agm(spread) == pytest.approx(expected, rel=3e-16, abs=0)


@pytest.mark.parametrize("parameter", PARAMETERS[1:])
@pytest.mark.parametrize("phase", [1e-8, 0.05, 0.7, math.pi / 2, 2.5, -4.0])
def test_sn(parameter, phase):
    with mp.workdps(40):
        expected = float(mp.re(mp.ellipfun("sn", 2 * mp.ellipk(parameter) / mp.pi * phase, m=parameter)))
    assert jacobi_sn(math.sin(phase), math.sqrt(1 - parameter)) == pytest.approx(expected, rel=1e-14, abs=0)
