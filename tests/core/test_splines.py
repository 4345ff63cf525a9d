"""The interpolating spline against scipy's."""

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from geomgen.core.splines import spline_through


@pytest.mark.parametrize("count", [2, 3, 4, 5, 6, 17, 400])
def test_it_is_the_not_a_knot_spline_by_chord_length(count):
    rng = np.random.default_rng(count)
    steps = rng.uniform(0.05, 3, count) * np.exp(1j * rng.uniform(-0.5, 0.5, count).cumsum())
    points, stations = 100 + steps.cumsum(), np.append(0, np.abs(steps[1:]).cumsum())
    theirs, ours = make_interp_spline(stations, points, k=min(3, count - 1)), spline_through(points)
    assert ours.degree == theirs.k
    assert ours.knots == pytest.approx(np.unique(theirs.t), abs=1e-10)
    assert ours.controls == pytest.approx(theirs.c, abs=1e-9)
    assert ours.at(ours.divided(3))[::3] == pytest.approx(points, abs=1e-10)
    for derivative in range(3):
        at = ours.divided(7)
        assert ours.at(at, derivative) == pytest.approx(theirs(at, derivative), abs=1e-7)
