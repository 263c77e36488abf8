"""The rows and their linear algebra, against the literal definitions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from phylo_dash import read_tree
from phylo_dash.core.molecular.draws import draw_ages
from phylo_dash.core.molecular.fit import fit_clock
from phylo_dash.core.molecular.moves import move
from phylo_dash.core.molecular.noise import USUAL_NOISE, Trial, best_noise
from phylo_dash.core.molecular.problem import pose
from phylo_dash.core.molecular.rows import Noise, Rows, State
from phylo_dash.core.molecular.solving import LeastSquares
from tests.reference.molecular import covariance, literal_rows, restricted_deviance
from tests.support.shapes import ladder, random_tree

EXAMPLE = read_tree("(((A:0.10,B:0.12):0.08,C:0.22):0.05,(D:0.06,E:0.05):0.15);")
NOISE = Noise(0.2, 0.6, 0.01)


def with_random_lengths(tree, seed=0):
    return tree.with_lengths(np.random.default_rng(seed).uniform(0.01, 0.3, tree.num_nodes))


class Case:
    """Rows held at one state and read at another. Each kind of limit is present and felt."""

    def __init__(self, seed, most_children):
        self.tree = with_random_lengths(random_tree(14, seed, most_children), seed)
        rng, count = np.random.default_rng(seed), self.tree.num_interior
        ages = 0.9 * pose(self.tree, {}).start
        self.ranges = {0: (0.8, 1.0), 1: (None, ages[1] * 1.05), count - 1: (ages[-1] * 0.95, None)}
        if self.tree.contains(1, count - 1):
            self.ranges[1] = (ages[-1] * 0.95, ages[1] * 1.05)
        self.problem = pose(self.tree, self.ranges)
        self.around = State(self.problem.start, np.zeros(count), trend=0.3)
        self.state = State(ages, rng.normal(0, 0.3, count), 0.2, -0.4)
        self.rows = Rows(self.problem, self.around)

    def literal(self, state):
        lengths = self.tree.length * self.problem.lengths.sum() / self.tree.length[1:].sum()
        return literal_rows(self.tree, lengths, self.ranges, state, self.around, NOISE)

    def nudged(self, step):
        state, columns = self.state, self.rows.columns
        return State(
            state.ages + step[columns.ages],
            state.log_rates + step[columns.log_rates],
            state.level + step[columns.level],
            state.trend + step[columns.trend],
        )


@pytest.fixture(params=[(0, 2), (1, 2), (2, 4), (3, 4)], ids=str)
def case(request):
    return Case(*request.param)


def test_the_rows_are_those_of_the_model(case):
    found = case.rows.values(case.state), case.rows.targets(NOISE), case.rows.variances(NOISE)
    np.testing.assert_allclose(found, case.literal(case.state), atol=1e-12)


def test_the_slopes_are_the_derivatives_of_the_rows(case):
    changes = [
        case.literal(case.nudged(step))[0] - case.literal(case.nudged(-step))[0]
        for step in 1e-7 * np.eye(case.rows.columns.count)
    ]
    slopes = case.rows.slopes(case.state).matrix.toarray()
    np.testing.assert_allclose(slopes, np.transpose(changes) / 2e-7, rtol=1e-5, atol=1e-6)


def test_the_sparse_solution_is_the_dense_one(case):
    slopes, (values, targets, variances) = case.rows.slopes(case.state), case.literal(case.state)
    system, dense = LeastSquares(slopes, variances), slopes.matrix.toarray()
    scale, misses = 1 / np.sqrt(variances), targets - values
    step = np.linalg.lstsq(dense * scale[:, None], misses * scale, rcond=None)[0]
    np.testing.assert_allclose(system.step(misses), step, atol=1e-9)
    assert system.variance(3) == pytest.approx(covariance(dense, variances)[3, 3])


def test_a_held_column_takes_no_step_and_the_rest_do_without_it(case):
    (values, targets, variances), columns = case.literal(case.state), case.rows.columns
    is_held = np.isin(np.arange(columns.count), columns.ages[[0, 2]])
    slopes = replace(case.rows.slopes(case.state), is_held=is_held)
    system, dense = LeastSquares(slopes, variances), slopes.matrix.toarray()[:, ~is_held]
    step, expected = system.step(targets - values), covariance(dense, variances)
    drawn = system.random_steps(np.arange(columns.count), 10_000, np.random.default_rng(0))
    assert not step[is_held].any() and not drawn[is_held].any()
    pulls = dense.T @ ((targets - values) / variances)
    np.testing.assert_allclose(step[~is_held], expected @ pulls, atol=1e-9)
    whitened = np.linalg.solve(np.linalg.cholesky(expected), drawn[~is_held])
    np.testing.assert_allclose(np.cov(whitened), np.eye(len(expected)), atol=0.06)


def test_the_deviance_is_that_of_restricted_likelihood(case):
    rows, slopes, values = case.rows, case.rows.slopes(case.state), case.rows.values(case.state)

    def excess(noise):
        misses = rows.targets(noise) - values
        literal = restricted_deviance(slopes.matrix.toarray(), rows.variances(noise), misses)
        literal += 2 * np.log(case.problem.lengths + noise.c / 2).sum()
        return Trial(rows, values, slopes, np.log(noise)).deviance - literal

    assert excess(NOISE) == pytest.approx(excess(Noise(0.05, 1.5, 0.0001)))


def test_the_noise_is_nearly_as_good_as_a_long_search_finds(case):
    fit = fit_clock(case.problem)
    straight = fit.rows, fit.rows.values(fit.state), fit.slopes()

    def cost(logs):
        return Trial(*straight, logs).cost

    least = minimize(cost, np.log(USUAL_NOISE), tol=0.01).fun
    assert cost(np.log(best_noise(*straight, USUAL_NOISE))) < least + 1.5


@pytest.mark.parametrize("tree", [ladder(500), random_tree(500, 0, 5)], ids=["ladder", "bushy"])
def test_the_factors_are_as_sparse_as_the_tree(tree):
    problem = pose(with_random_lengths(tree), {})
    state = State(problem.start, np.zeros(tree.num_interior))
    rows = Rows(problem, state)
    system = LeastSquares(rows.slopes(state), rows.variances(NOISE))
    assert system._factors.U.nnz <= 6 * rows.columns.count


def test_a_small_move_is_the_step_and_a_huge_one_keeps_the_order_and_the_bounds(case):
    ages, bounds = case.state.ages, case.problem.bounds
    steps = np.random.default_rng(0).normal(size=(len(ages), 50))
    moved = move(case.problem, ages, 1e-7 * steps)
    np.testing.assert_allclose((moved - ages[:, None]) / 1e-7, steps, atol=1e-3)
    moved = move(case.problem, ages, 1e3 * steps).T
    assert (bounds.low <= moved).all() and (moved <= bounds.high).all()
    assert (moved[:, 1:] <= moved[:, case.tree.parent[1 : len(ages)]]).all()


def test_the_draws_have_the_covariance_of_the_fit():
    fit = fit_clock(pose(EXAMPLE, {0: 1}))
    # So little noise that no step is bent.
    fit = type(fit)(fit.rows, fit.state, Noise(1e-3, 1e-3, 1e-7))
    free, variances = ~fit.rows.columns.is_held, fit.rows.variances(fit.noise, widened=True)
    whole = covariance(fit.slopes().matrix.toarray()[:, free], variances)
    places = np.searchsorted(np.flatnonzero(free), fit.rows.columns.ages[1:])
    expected, drawn = whole[np.ix_(places, places)], draw_ages(fit, 20_000, 0).shares[:, 1:]
    np.testing.assert_allclose(np.cov(drawn.T), expected, atol=0.04 * expected.max())


def test_the_worked_example_before_hedging():
    fit = fit_clock(pose(EXAMPLE, {0: 100}))
    assert fit.noise == pytest.approx((0.125, 0.251, 0.00086), rel=0.07)
    assert 100 * fit.state.ages == pytest.approx([100, 86.6, 50.6, 25.0], abs=0.15)
    fit = fit_clock(pose(EXAMPLE, {0: 100, 2: 30}))
    assert 100 * fit.state.ages == pytest.approx([100, 58.6, 30, 33.1], abs=0.15)
