"""Asks `myriad check` about every signature of Stan's library, and prints those that it refuses.

    stanc --dump-stan-math-signatures | python bench/stan_signatures.py build/myriad

Signatures with complex numbers are left out, and so are those that take a function.
"""

import re
import subprocess
import sys
import tempfile
from collections import defaultdict


def caller(number: int, name: str, arguments: str, result: str) -> str:
    """A function that passes its arguments on."""
    types = [each.strip().removeprefix("data ") for each in re.findall(r"(?:[^,\[(]|\[[^\]]*\]|\([^)]*\))+", arguments)]
    values = ", ".join(f"a{i}" for i in range(len(types)))
    if re.search(r"_(lpdf|lpmf|cdf|lcdf|lccdf)$", name):
        values = values.replace(",", " |", 1)
    suffix = "".join(re.findall(r"_rng$|_jacobian$", name))
    declared = ", ".join(f"data {kind} a{i}" for i, kind in enumerate(types))
    return f"{result} f{number}{suffix}({declared}) {{ return {name}({values}); }}"


def refusal(myriad: str, functions: list[str]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".stan") as file:
        file.write("functions {\n" + "\n".join(functions) + "\n}\n")
        file.flush()
        done = subprocess.run([myriad, "check", file.name], capture_output=True, text=True, check=False)
    return done.stderr.split("\n")[0].split(": ", 2)[-1] if done.returncode != 0 else ""


def main() -> None:
    callers = defaultdict(list)
    for number, line in enumerate(sys.stdin):
        found = re.fullmatch(r"(\w+)\((.*)\) => (.*)", line.strip())
        if found and "complex" not in line and "=>" not in found[2]:
            callers[found[1]].append(caller(number, *found.groups()))
    taken = 0
    for name, functions in callers.items():
        whole = refusal(sys.argv[1], functions)
        refused = sum(bool(refusal(sys.argv[1], [each])) for each in functions) if whole else 0
        taken += len(functions) - refused
        if refused:
            print(f"{name}: {refused} of {len(functions)}: {whole}")
    print(f"{taken} of {sum(map(len, callers.values()))} signatures are taken, of {len(callers)} functions")


if __name__ == "__main__":
    main()
