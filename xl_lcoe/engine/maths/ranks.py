"""Spearman's rank correlation, for millions of trials.

scipy's `rankdata` sorts indirectly, which at ten million trials takes most of a simulation. Here
each value is sorted as one integer key: its place in the range to 38 bits, then its position.
Every step writes into an array that is used again, to keep the memory down.
"""

from collections.abc import Iterable

import numpy as np

from ..arguments.glossary import MOST_TRIALS
from ..values import Array

_POSITION_BITS = MOST_TRIALS.bit_length()
_PLACE_BITS = 62 - _POSITION_BITS


def rank_correlations(outcome: Array, inputs: Iterable[Array]) -> Array:
    """The correlation of each input with the outcome; 0 where either never varies."""
    counting = np.arange(outcome.size, dtype=np.int32)
    keys = np.empty(outcome.size, dtype=np.int64)

    def sort_keys(values: Array, scratch: Array) -> None:
        np.subtract(values, values.min(), out=scratch)
        scratch *= 2.0**_PLACE_BITS / (scratch.max() or 1)
        keys[:] = scratch
        np.left_shift(keys, _POSITION_BITS, out=keys)
        np.add(keys, counting, out=keys)
        keys.sort()

    def rank(values: Array, ranks: Array) -> Array:
        """Fill `ranks`, with ties averaged. They are centred and scaled to a length of 1."""
        sort_keys(values, scratch=ranks)
        differing_bits = np.bitwise_xor(keys[1:], keys[:-1], out=ranks[1:].view(np.int64))
        tied = np.flatnonzero(differing_bits < 2**_POSITION_BITS)  # each is tied with the next
        positions = np.bitwise_and(keys, 2**_POSITION_BITS - 1, out=keys)
        ranks[positions] = counting
        if tied.size:
            is_new_run = np.diff(tied) > 1
            first = tied[np.append(True, is_new_run)]
            last = tied[np.append(is_new_run, True)] + 1
            middles = np.repeat((first + last) / 2, last - first)
            ranks[positions[tied]] = middles
            ranks[positions[tied + 1]] = middles
        ranks -= (values.size - 1) / 2
        ranks /= np.linalg.norm(ranks) or 1
        return ranks

    outcome_ranks = rank(outcome, np.empty(outcome.size))
    input_ranks = np.empty(outcome.size)
    return np.array([rank(values, input_ranks) @ outcome_ranks for values in inputs])
