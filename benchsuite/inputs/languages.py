"""Text in the manner of C, and the tokens and grammars of made-up programming languages."""

from collections.abc import Iterator
from random import choice, choices, randrange, sample

import words

_MACROS = r"""#define LIMIT 100
#define LEVEL (LIMIT - 97)
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define FIELD(record, name) (record)->field_##name
#define CHECK(condition) \
    if (!(condition)) report(#condition, LEVEL)"""


def _expression(depth: int) -> str:
    if depth == 0:
        return choices([words.phrase(1), words.phrase(2, "_"), str(randrange(300)), "LIMIT"], [6, 3, 3, 1])[0]
    forms = ["{} + {}", "{} * {}", "({} < {})", "table[{}].next - {}", "lookup({}, {})", "LARGER({}, {})"]
    return choice([*forms, "FIELD({}, size) & {}"]).format(_expression(depth - 1), _expression(randrange(depth)))


def _statements(depth: int) -> Iterator[str]:
    indent = "    " * depth
    for kind in choices(["set", "nest", "note", "check", "print", "if"], [8, 6 // depth, 2, 1, 1, 1], k=randrange(1, 5)):
        if kind == "nest":
            yield f"{indent}{choice(['if', 'while'])} ({_expression(1)}) {{"
            yield from _statements(depth + 1)
            yield indent + "}"
        elif kind == "if":
            yield choice([f"#if LEVEL > {randrange(6)} && LIMIT != 0", f"#ifdef OPTION_{randrange(40)}"])
            yield from (*_statements(depth + 1), "#else", *_statements(depth + 1), "#endif")
        else:
            yield indent + {
                "set": f"{words.phrase(1)} = {_expression(randrange(3))};",
                "note": f"/* {words.phrase(randrange(3, 12))} */",
                "check": f"CHECK({_expression(1)});",
                "print": f'printf("{words.phrase(3)} %d\\n", {_expression(1)});',
            }[kind]


def c_source(functions: int) -> Iterator[str]:
    yield _MACROS
    for _ in range(functions):
        yield choice([f"#define OPTION_{randrange(40)} {_expression(1)}", f"#undef OPTION_{randrange(40)}", ""])
        yield f"static int {words.phrase(2, '_')}(int {words.phrase(1)}, char *{words.phrase(1)}) {{"
        yield from _statements(1)
        yield from (f"    return {_expression(1)};", "}", "")


def tokens(keywords: int) -> Iterator[str]:
    """Regular expressions for a scanner."""
    yield from sample(words.VOCABULARY, keywords)
    yield from sample(r"<=? >=? == != := -> \+\+? --? &&? \|\|? \( \) ; , \. \* / <<=? >>=? \[ \] { }".split(), 16)
    yield from (r"[A-Za-z_][A-Za-z0-9_]*", r"[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", r"[ \t\n]+", r'"([^"\\\n]|\\.)*"')
    yield from sample([r"0[xX][0-9a-fA-F]+[uUlL]*", r"/\*([^*]|\*+[^*/])*\*+/", r"//.*", r"#.*", r"'(\\.|[^'])'"], 3)
    yield "."


def grammar(statements: int) -> Iterator[str]:
    """Levels of operators, lists, and this many kinds of statement."""
    levels = 4 + statements // 8
    yield from ("block : block statement", "block :", "statement : value0 ;", "statement : { block }")
    yield from ("values : value0", "values : values , value0", "names : NAME", "names : names , NAME")
    yield from ("type : NAME", "type : type *", "type : type [ value0 ]", "option :", "option : = value0")
    for level in range(levels):
        yield f"value{level} : value{level + 1}"
        yield from (f"value{level} : value{level} OP{level}_{n} value{level + 1}" for n in range(randrange(1, 4)))
    last = f"value{levels}"
    for form in ("NAME", "NUMBER", "STRING", "( value0 )", f"{last} ( values )", f"{last} . NAME", f"- {last}"):
        yield f"{last} : {form}"
    keywords = [word.upper() for word in sample(words.VOCABULARY, statements)]
    for keyword in keywords:
        parts = choices(["value0", "values", "names", "type option", "statement", "( value0 )"], k=randrange(1, 4))
        yield f"statement : {keyword} " + f" {choice(keywords)} ".join(parts) + choice([" ;", " END"])
