"""Keys of rows, in which `*` stands for every value."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TypeAlias

WILDCARD = "*"
Key: TypeAlias = tuple[str, ...]


class Patterns:
    """A set of keys, to be searched for those that hold for a plant."""

    def __init__(self, keys: Collection[Key]) -> None:
        self._keys = keys
        masks = dict.fromkeys(tuple(part == WILDCARD for part in key) for key in keys)
        self._masks = sorted(masks, key=lambda mask: (sum(mask), mask))

    def matching(self, key: Key) -> list[Key]:
        """Those of the keys that hold for `key`, the most specific first."""
        tried = (
            tuple(WILDCARD if wild else part for part, wild in zip(key, mask, strict=True))
            for mask in self._masks
        )
        return [pattern for pattern in dict.fromkeys(tried) if pattern in self._keys]


def _joint(one: Key, other: Key) -> Key | None:
    """The key that both hold for, if there is one."""
    pairs = list(zip(one, other, strict=True))
    if any(a != b and WILDCARD not in (a, b) for a, b in pairs):
        return None
    return tuple(b if a == WILDCARD else a for a, b in pairs)


def _uncovered(keys: Sequence[Key]) -> list[Key]:
    """The keys that are not just a more general pattern for another of them."""
    patterns = Patterns(set(keys))
    covered = {pattern for key in keys for pattern in patterns.matching(key) if pattern != key}
    return [key for key in keys if key not in covered]


def _narrowed(keys: Iterable[Key], general: list[Key], costs: Patterns) -> Iterator[Key]:
    """Each key that has a capital cost and a `*`, combined with each `general` one that fits it."""
    for key in keys:
        if WILDCARD in key and costs.matching(key):
            yield from filter(None, (_joint(key, other) for other in general))


def most_specific(keys: Sequence[Key], built: Iterable[Key]) -> list[Key]:
    """The plants that some keys describe. `built` are the keys that have a capital cost.

    Costs by technology and output by region make a plant of each pair. A key that is left with a
    `*` is a plant only if it has a capital cost.
    """
    plants = _uncovered(keys)
    general = [key for key in keys if WILDCARD in key]
    if not general:
        return plants
    costs = Patterns(set(built))
    for _ in keys[0]:  # each round fills in at least one part of a key
        grown = _narrowed(dict.fromkeys([*plants, *general]), general, costs)
        before = plants
        plants = _uncovered(list(dict.fromkeys([*plants, *grown])))
        if plants == before:
            break
    return [key for key in plants if WILDCARD not in key or costs.matching(key)]
