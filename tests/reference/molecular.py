"""The molecular clock's rows, written out one at a time, with dense linear algebra."""

import math

import numpy as np


def literal_rows(tree, lengths, ranges, state, around, noise):
    """Each row's value, target and variance. No known ages may tie two splits.

    `lengths` is by node. `ranges` has, by vertex, the least and the greatest age of those that are
    given as a closed range or a lone limit. The root's age in s and each w come from `around`.
    """
    count, (sigma, tau, c) = tree.num_interior, noise

    def time(node, at):
        share = at.ages[node] / around.ages[0] if node < count else 0
        return math.expm1(at.trend * share) / at.trend

    def duration(node, at):
        return time(tree.parent[node], at) - time(node, at)

    def share(node):
        return duration(node, around) / time(0, around) + 0.001

    def expected(node):
        ends = [tree.parent[node], node] if node < count else [tree.parent[node]]
        return duration(node, state) * math.exp(np.mean(state.log_rates[ends]))

    groups, top = [[node] for node in range(1, tree.num_nodes)], tree.children(0).tolist()
    if len(top) == 2:
        groups = [top] + [group for group in groups if group[0] not in top]
    rows = []
    for group in groups:
        length = sum(lengths[node] for node in group) + c / 2
        bridge = sum(share(node) / (12 if node < count else 3) for node in group)
        variance = sigma**2 + c / length + tau**2 * bridge
        rows.append((math.log(sum(map(expected, group))), math.log(length), variance))
    for vertex in range(1, count):
        step = state.log_rates[vertex] - state.log_rates[tree.parent[vertex]]
        rows.append((step, 0, tau**2 * share(vertex)))
    for vertex in range(1, count):
        gap = math.log(math.log(time(tree.parent[vertex], state) / time(vertex, state)))
        by_size = (-math.log(tree.tips_below[vertex] - 1), 1.3**2)
        rows.append((gap - state.level, *((-1, 4) if vertex in top else by_size)))
    for vertex, (least, most) in sorted(ranges.items()):
        limits = [limit for limit in (least, most) if limit]
        for limit in limits:
            distance = abs(math.log(state.ages[vertex] / limit))
            if len(limits) == 2:
                rows.append((math.log(distance / (math.log(most / least) / 2)), 0, 1))
            else:
                rows.append((min(math.log(distance / 0.1), 0), 0, 1))
    rows += [(state.level, -0.6, 4), (state.trend, min(tau, 1) ** 2 / 2, 0.09)]
    return np.array(rows).T


def covariance(slopes, variances):
    return np.linalg.inv(slopes.T @ np.diag(1 / variances) @ slopes)


def restricted_deviance(slopes, variances, misses):
    """−2 ln of the density of those combinations of the misses that no unknown can change."""
    contrasts = np.linalg.svd(slopes)[0][:, slopes.shape[1] :].T
    spread, seen = contrasts @ np.diag(variances) @ contrasts.T, contrasts @ misses
    return seen @ np.linalg.solve(spread, seen) + np.linalg.slogdet(spread)[1]
