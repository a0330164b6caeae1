"""Keys of rows, in which `*` stands for every value."""

from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

ANY = "*"
Key: TypeAlias = tuple[str, ...]


class Patterns:
    """A set of keys, to be searched for those that hold for a plant."""

    def __init__(self, keys: Collection[Key]) -> None:
        self._keys = keys
        masks = dict.fromkeys(tuple(part == ANY for part in key) for key in keys)
        self._masks = sorted(masks, key=lambda mask: (sum(mask), mask))

    def matching(self, key: Key) -> list[Key]:
        """The most specific first."""
        tried = (
            tuple(ANY if wild else part for part, wild in zip(key, mask, strict=True))
            for mask in self._masks
        )
        return [pattern for pattern in dict.fromkeys(tried) if pattern in self._keys]


def _joint(one: Key, other: Key) -> Key | None:
    """The key that both hold for, if there is one."""
    pairs = list(zip(one, other, strict=True))
    if any(a != b and ANY not in (a, b) for a, b in pairs):
        return None
    return tuple(b if a == ANY else a for a, b in pairs)


def _uncovered(keys: Sequence[Key]) -> list[Key]:
    patterns = Patterns(set(keys))
    covered = {pattern for key in keys for pattern in patterns.matching(key) if pattern != key}
    return [key for key in keys if key not in covered]


def most_specific(keys: Sequence[Key], built: Iterable[Key]) -> list[Key]:
    """The plants that some keys describe: costs by technology and output by region make a plant
    of each pair. A key with a `*` that holds for no other is a plant only if it is `built`.
    """
    plants, costs = _uncovered(keys), Patterns(set(built))
    partial = [key for key in keys if ANY in key]
    for _ in range(len(keys[0]) if partial else 0):
        grown = [
            joint
            for key in dict.fromkeys([*plants, *partial])
            for other in (partial if ANY in key and costs.matching(key) else ())
            if (joint := _joint(key, other))
        ]
        plants, before = _uncovered(list(dict.fromkeys([*plants, *grown]))), plants
        if plants == before:
            break
    return [key for key in plants if ANY not in key or costs.matching(key)]
