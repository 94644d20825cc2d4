"""Random C programs in the shapes that Csmith seldom makes and that loop and superblock passes live on: induction
variables near overflow, pointers that may alias, biased branches around rare calls, and irreducible flow.

They have no undefined behaviour, and print the same on every target. `python3 scripts/shapes.py SEED` prints one.
"""

import random
import sys

PRELUDE = """#include <limits.h>
#include <stdio.h>
enum { SIZE = 64 };
static unsigned first[SIZE], second[SIZE], shared, other;
static unsigned short halves[SIZE];
static unsigned char bytes[SIZE];
static struct pair { unsigned left, right; } pairs[SIZE];
static unsigned *volatile hidden = &shared;
static unsigned calls;
__attribute__((noinline)) static unsigned rare(unsigned x) { *hidden += x; first[x % SIZE] ^= ++calls; return x * 3; }
static unsigned peek(unsigned x) { return second[x % SIZE] + other; }
static unsigned (*volatile handler)(unsigned) = peek;
"""
# Each type with its least and greatest values.
COUNTERS = [
    ("int", "INT_MIN", "INT_MAX"),
    ("unsigned", "0u", "UINT_MAX"),
    ("long long", "LLONG_MIN", "LLONG_MAX"),
    ("unsigned long long", "0ull", "ULLONG_MAX"),
    ("short", "SHRT_MIN", "SHRT_MAX"),
    ("unsigned char", "0", "UCHAR_MAX"),
]
POINTERS = ["first", "second", "first + 1", "second + 7"]


class Function:
    """Every statement stores once, and every expression is unsigned, pure and in bounds."""

    def __init__(self, generator: random.Random) -> None:
        self.random = generator
        self.counters: list[str] = []
        self.names = 0

    def fresh(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def index(self) -> str:
        # Those named `i` stay within 0..27, so they need no mask.
        small = [counter for counter in self.counters if counter.startswith("i")]
        if small and self.random.random() < 0.7:
            return self.random.choice(["{0}", "{0} + 1", "2 * {0}", "27 - {0}", "{0} + n"]).format(self.random.choice(small))
        return self.random.choice([f"({self.expression(0)}) % 32", str(self.random.randrange(4))])

    def place(self) -> str:
        choices = ["a", "b", "c", "a", "b", "shared", "other", "*r", "p[{}]", "q[{}]", "first[{}]", "halves[{}]", "bytes[{}]"]
        chosen = self.random.choice([*choices, "pairs[{}].left", "pairs[{}].right"])
        return chosen.format(self.index()) if "{}" in chosen else chosen

    def expression(self, depth: int) -> str:
        pick = self.random.choice
        if depth == 0:
            counters = [f"(unsigned){counter}" for counter in self.counters] * 2
            return pick(["a", "b", "c", "(unsigned)n", f"{pick([1, 2, 3, 5, 8, 255, 2**31, 2**32 - 1])}u", *counters])
        left, right = self.expression(depth - 1), self.expression(self.random.randrange(depth))
        match self.random.randrange(9):
            case 0 | 1 | 2:
                return f"(unsigned){self.place()}"
            case 3:
                return f"({left} {pick(['<<', '>>', '/', '%'])} {self.random.randint(1, 31)})"
            case 4:
                return f"({self.condition()} ? {left} : {right})"
            case 5 if self.counters:
                return f"(unsigned)((unsigned long long){pick(self.counters)} * {pick([3, 4, 12])} >> {pick([0, 7, 32])})"
        return f"({left} {pick('+-*^&|+*')} {right})"

    def condition(self) -> str:
        left, right = self.expression(0), self.expression(0)
        biased = f"({left} + {right}) % {self.random.choice([7, 16, 37])}"
        return self.random.choice([f"{biased} == 3", f"{biased} != 0", f"{left} < {right}", f"(int){left} >= (int){right}"])

    def block(self, depth: int, in_loop: bool) -> str:
        return "{\n" + "\n".join(self.statement(depth, in_loop) for _ in range(self.random.randint(1, 3))) + "\n}"

    def statement(self, depth: int, in_loop: bool) -> str:
        pick = self.random.choice
        match self.random.randrange(14 if depth else 6):
            case 0:
                call = pick(["rare", "rare", "peek", "handler"])
                return f"if ({self.condition()}) {pick('abc')} += {call}({self.expression(1)});"
            case 1 if in_loop:
                return f"if ({self.condition()}) {pick(['break', 'continue', 'continue', 'return a + b'])};"
            case 6 | 7:
                return f"if ({self.condition()}) {self.block(depth - 1, in_loop)} else {self.block(depth - 1, in_loop)}"
            case 8:
                cases = (f"case {value}: {self.block(0, False)} {pick(['break;', ''])}" for value in self.random.sample(range(9), 4))
                return f"switch ({self.expression(1)} % 9) {{ {' '.join(cases)} }}"
            case 9:
                return self.irreducible(depth)
            case 10 | 11 | 12 | 13:
                return self.loop(depth)
        return f"{self.place()} {pick(['=', '+=', '^=', '-=', '+='])} {self.expression(2)};"

    def loop(self, depth: int) -> str:
        kind, least, greatest = self.random.choice(COUNTERS)
        step, trips = self.random.choice([1, 1, 2, 3]), self.random.choice(["n", "n", "4", "9"])
        name, heading = self.random.choice([
            ("i", "int # = 0; # < {trips}; # += {step}"),
            ("i", "int # = {trips}; # >= 0; #--"),
            ("i", "unsigned # = {trips}; #-- > 0;"),
            ("k", "{kind} # = {greatest} - {step} * {trips}; # < {greatest}; # += {step}"),
            ("k", "{kind} # = {greatest} - {step} - {trips}; # <= {greatest} - {step}; # += {step}"),
            ("k", "{kind} # = {least} + {step} * {trips}; # != {least}; # -= {step}"),
            ("k", "unsigned # = -{trips}; # != {step}; #++"),
            ("k", "unsigned # = INT_MAX - 2; # < INT_MAX + 1u + {trips}; # += {step}"),
            ("k", "unsigned char # = 250; # != {trips}; #++"),
        ])
        self.counters.append(self.fresh(name))
        heading = heading.format(kind=kind, least=least, greatest=greatest, step=step, trips=trips)
        body = self.block(depth - 1, True)
        return f"for ({heading.replace('#', self.counters.pop())}) {body}"

    def irreducible(self, depth: int) -> str:
        top, middle, fuel = self.fresh("top"), self.fresh("middle"), self.fresh("fuel")
        return (
            f"{{ int {fuel} = n; if ({self.condition()}) goto {middle};\n{top}: {self.block(depth - 1, False)}\n"
            f"{middle}: {self.block(depth - 1, False)} if ({fuel}-- > 0) {{ if ({self.condition()}) goto {top}; goto {middle}; }} }}"
        )


def program(seed: int) -> str:
    generator, text, calls = random.Random(seed), PRELUDE, ""
    for index in range(6):
        function = Function(generator)
        body = "\n".join([function.loop(3), function.statement(2, False), function.loop(2)])
        text += f"static unsigned f{index}(unsigned *p, unsigned *q, unsigned *r, int n) {{\n"
        text += f"unsigned a = n, b = *r, c = {index};\n{body}\nreturn a ^ b * 3 ^ c * 5;\n}}\n"
        for _ in range(2):
            pointers = [*generator.choices(POINTERS, k=2), generator.choice([*POINTERS, "&shared", "&pairs[1].left"])]
            calls += f"sum = sum * 31 + f{index}({', '.join(pointers)}, round * {generator.randint(1, 9)} % 20);\n"
    return f"""{text}int main(void) {{
unsigned sum = 0;
for (int round = 0; round < 12; round++) {{\n{calls}if (round == 9) handler = rare;\n}}
for (int i = 0; i < SIZE; i++) sum = sum * 31 + first[i] + 3 * second[i] + halves[i] + bytes[i] + pairs[i].left - pairs[i].right;
printf("%08x %08x %08x %u\\n", sum, shared, other, calls);
}}
"""


if __name__ == "__main__":
    print(program(int(sys.argv[1])), end="")
