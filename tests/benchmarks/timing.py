"""Timing on a machine that others use too."""

import time


def side_by_side(*works, rounds=5):
    """The best time of each, taking turns so that a busy moment falls on all alike."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for number, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[number] = min(best[number], time.perf_counter() - start)
    return best
