"""Boolean functions, as tables in Espresso's format and as equations."""

from collections.abc import Callable, Iterator
from random import choices, randrange


def _table(inputs: int, outputs: int, rows: list[str]) -> Iterator[str]:
    yield from (f".i {inputs}", f".o {outputs}", *rows, ".e")


def _arithmetic(bits: int, outputs: int, operation: Callable[[int, int], int]) -> Iterator[str]:
    values = range(2**bits)
    rows = [f"{a:0{bits}b}{b:0{bits}b} {operation(a, b):0{outputs}b}" for a in values for b in values]
    return _table(2 * bits, outputs, rows)


def multiplier(bits: int) -> Iterator[str]:
    return _arithmetic(bits, 2 * bits, lambda a, b: a * b)


def adder(bits: int) -> Iterator[str]:
    return _arithmetic(bits, bits + 1, lambda a, b: a + b)


def _pattern(symbols: str, weights: list[int], length: int) -> str:
    return "".join(choices(symbols, weights, k=length))


def cubes(count: int) -> Iterator[str]:
    """Random product terms that overlap."""
    return _table(17, 6, [f"{_pattern('01-', [3, 3, 2], 17)} {_pattern('01-', [6, 3, 1], 6)}" for _ in range(count)])


def controller(states: int) -> Iterator[str]:
    """A state machine, in which each state tests a few of ten inputs and sets eight outputs."""
    bits, rows = (states - 1).bit_length(), []
    for state in range(states):
        first, tested = randrange(8), randrange(3)
        for case in range(2**tested):
            condition = "-" * first + f"{case:02b}"[2 - tested :]
            successor = (state + choices([0, 1, 2, randrange(states)], [1, 4, 1, 2])[0]) % states
            rows.append(f"{condition:-<10}{state:0{bits}b} {successor:0{bits}b}{_pattern('01-', [6, 2, 2], 8)}")
    return _table(10 + bits, bits + 8, rows)


def equations(count: int) -> Iterator[str]:
    """Random formulas over sixteen signals."""

    def formula(depth: int) -> str:
        if depth == 0:
            return f"{choices(['', '!'], [3, 1])[0]}s{randrange(16)}"
        return f"({formula(depth - 1)} {choices('&|^', [5, 5, 1])[0]} {formula(depth - 1 - randrange(min(depth, 2)))})"

    return (f"out{index} = {formula(5)};" for index in range(count))


def carries(bits: int) -> Iterator[str]:
    """The equations of an adder."""
    carry = "c"
    for bit in range(bits):
        yield f"sum{bit} = a{bit} ^ b{bit} ^ {carry};"
        carry = f"(a{bit} & b{bit} | (a{bit} | b{bit}) & {carry})"
    yield f"carry = {carry};"
