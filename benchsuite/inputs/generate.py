"""Prints an input for a benchmark: generate.py KIND SIZE. The same arguments always give the same text."""

import inspect
import random
import sys

import documents
import languages
import logic

KINDS = {
    name: function
    for module in (documents, languages, logic)
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__ and not name.startswith("_")
}


def main() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in KINDS or not sys.argv[2].isdigit():
        sys.exit(f"usage: generate.py {'|'.join(KINDS)} SIZE")
    kind, size = sys.argv[1], int(sys.argv[2])
    random.seed(size)
    sys.stdout.writelines(line + "\n" for line in KINDS[kind](size))


if __name__ == "__main__":
    main()
