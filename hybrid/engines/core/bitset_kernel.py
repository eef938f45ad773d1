"""Sets of tasks as rows of 64-bit words."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from hybrid.engines.core.compiler import inner
from hybrid.problem.places import Ints


def words_for(count: int) -> int:
    return (count + 63) // 64


def packed(members: Any) -> Ints:
    """Return rows of booleans as rows of words."""
    padding = [(0, 0), (0, -members.shape[1] % 64)]
    return np.packbits(np.pad(members, padding), axis=1, bitorder="little").view("<i8").astype(np.int64)


def unpacked(sets: Ints, count: int) -> Any:
    """Return rows of words as rows of booleans."""
    return np.unpackbits(sets.astype("<i8").view(np.uint8), axis=1, count=count, bitorder="little").view(np.bool_)


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_typing: Any, _word: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), emit


@inner
def has(words: Ints, member: int) -> bool:
    return bool(words[member >> 6] >> (member & 63) & 1)


@inner
def flip(words: Ints, member: int) -> None:
    words[member >> 6] ^= 1 << (member & 63)


@inner
def put(words: Ints, member: int, present: bool) -> None:
    words[member >> 6] = words[member >> 6] & ~(1 << (member & 63)) | (present << (member & 63))


@inner
def first_from(words: Ints, without: Ints, start: int) -> int:
    """Return the lowest member from `start` on that is not in `without`, or -1."""
    mask = -1 << (start & 63)
    for k in range(start >> 6, len(words)):
        word = words[k] & ~without[k] & mask
        if word:
            return (k << 6) + int(lowest_bit(word))
        mask = -1
    return -1
