"""Made-up words, of which a few are common and most are rare, as in a real language."""

from itertools import accumulate
from random import Random, choices

_SYLLABLES = [start + vowel + end for start in "bcdfghlmnprstw" for vowel in "aeiou" for end in ("", "", "n", "r", "st")]
_SOURCE = Random(0)
VOCABULARY = sorted(dict.fromkeys("".join(_SOURCE.choices(_SYLLABLES, k=1 + n % 3)) for n in range(3000)), key=len)
_WEIGHTS = list(accumulate(1 / rank for rank in range(2, len(VOCABULARY) + 2)))


def phrase(count: int, between: str = " ") -> str:
    return between.join(choices(VOCABULARY, cum_weights=_WEIGHTS, k=count))
