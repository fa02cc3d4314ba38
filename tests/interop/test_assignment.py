"""The stand-ins for SciPy's matchings and for POT."""

import numpy as np
import pytest
from scipy import optimize, sparse
from their_suites import calls_served

import headrace as hr
from headrace.interop import pot
from headrace.interop import scipy as stand_in

PATCH = """
from headrace.interop import scipy
for name in scipy.__all__:
    setattr(module, name, getattr(scipy, name))
"""


def test_scipy_suites(tmp_path):
    suites = (
        "scipy.optimize.tests.test_linear_assignment",
        "scipy.sparse.csgraph.tests.test_matching",
    )
    assert calls_served(tmp_path, PATCH, *suites) > 200


def test_integers_are_not_rounded_as_in_scipy():
    costs = np.array([[1, 0], [0, 1]]) + 2**60
    assert optimize.linear_sum_assignment(costs)[1].tolist() == [0, 1]
    for given in (costs, [[2**63 + 1, 2**63], [1, 1]], [[10**400, 1], [1, 1]]):
        assert stand_in.linear_sum_assignment(given)[1].tolist() == [1, 0]


def test_a_plan_is_not_cut_to_integers():
    with pytest.warns(hr.HeadraceWarning, match="of floats"):
        assert pot.emd((1, 0), (0.5, 0.5), [[0, 1], [1, 0]]).tolist() == [[0.5, 0.5], [0, 0]]


@pytest.mark.parametrize("seed", range(6))
def test_emd_equals_pot(seed):
    original, rng = pytest.importorskip("ot"), np.random.default_rng(seed)
    a, b = (rng.random(count) ** 3 * (rng.random(count) > 0.2) for count in (30, 20 + 4 * seed))
    a, b, costs = a / a.sum(), b / b.sum(), rng.random((len(a), len(b)))
    (plan, log), (theirs, their_log) = (lib.emd(a, b, costs, log=True) for lib in (pot, original))
    assert np.allclose(plan, theirs) and log.keys() == their_log.keys()
    assert np.allclose(log["u"][a > 0], their_log["u"][a > 0])
    assert pot.emd2(a, b, costs) == pytest.approx(original.emd2(a, b, costs))


def test_the_forms_of_pot_calls():
    costs, half = np.array([[0.0, 1], [2, 1e32]]), np.full(2, 0.5, np.float32)
    assert pot.emd([], [], costs).tolist() == [[0, 0.5], [0.5, 0]]
    assert pot.emd(half, half, costs).dtype == np.float32
    assert pot.emd2(half, np.array([[0.5, 1], [0.5, 0]]), costs) == [1.5, 1]
    cost, log = pot.emd2(half, half, sparse.coo_array(costs), return_matrix=True)
    assert (cost, log["G"].format, half @ (log["u"] + log["v"])) == (1.5, "coo", 1.5)
    for wrong in ([1, 1], [1]):
        with pytest.raises(AssertionError):
            pot.emd(half, wrong, costs)
    with pytest.warns(hr.HeadraceWarning, match="infeasible"):
        assert pot.emd([1, 0], [0, 1], sparse.eye_array(2), log=True)[1]["result_code"] == 0
