"""Prose, and troff documents with formulas and tables. The size is a number of paragraphs."""

import textwrap
from collections.abc import Iterator
from random import choice, choices, random, randrange

import words


def prose(paragraphs: int) -> Iterator[str]:
    for _ in range(paragraphs):
        sentences = (words.phrase(randrange(4, 20)).capitalize() + choice("....?") for _ in range(randrange(2, 8)))
        yield from textwrap.wrap(" ".join(sentences), 76, initial_indent="\t")
        yield ""


def _formula(depth: int) -> str:
    if depth == 0 or random() < 0.15:
        return choice(["x", "y", "n", "i", "2", "10", "alpha", "beta", "pi", "omega", "f(t)", "log", "M", "x bar"])
    forms = ["{0} + {1}", "{0} = {1}", "{{{0}}} sub {{{1}}}", "{{{0}}} sup 2 times {1}", "{{{0}}} over {{{1}}}"]
    forms += ["sqrt {{{0}}} - {1}", "sum from {{i = 0}} to inf {0} ~ {1}", "int sub 0 sup {{{0}}} {1} dx"]
    return choice(forms).format(_formula(depth - 1), _formula(depth - 1))


def formulas(paragraphs: int) -> Iterator[str]:
    for _ in range(paragraphs):
        yield from prose(1)
        yield f"{words.phrase(3)} ${_formula(1)}$ {words.phrase(4)}"
        yield from (".EQ", _formula(randrange(2, 5)), ".EN")


def _cell(form: str) -> str:
    if form == "n":
        return f"{random() * 10 ** randrange(6):.{randrange(4)}f}"
    return words.phrase(randrange(1, 3))


def tables(paragraphs: int) -> Iterator[str]:
    for _ in range(paragraphs):
        forms = ["l", *choices("lrcn", [2, 1, 1, 4], k=randrange(1, 7))]
        yield from prose(1)
        yield from (".TS", choice(["box;", "center;"]), "c" + " s" * (len(forms) - 1), " ".join(forms) + ".")
        yield from (words.phrase(5), "_")
        yield from ("\t".join(map(_cell, forms)) if random() < 0.95 else "_" for _ in range(randrange(3, 40)))
        yield ".TE"
