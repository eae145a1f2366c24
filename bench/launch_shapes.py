"""How commands fill a GPU, from the emulator's log. Each is cut to a few steps, which leaves its shape as it is."""

import json
import math
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from large_models import HMC, WALK, leapfrogs
from measure import BUILD, ROOT, SCRATCH, output

# An H100's multiprocessor.
REGISTERS, THREADS, BLOCKS = 65536, 2048, 32
MOVERS = re.compile(r"advance_|sweep_|update_|myriad_(Walk|Hamiltonian|Gibbs)")
STEPS = 10
CHAINS, SWEEPS = f"--warmup 0 --iterations {STEPS}", f"--warmup 0 --sweeps {STEPS}"


def commands() -> Iterator[tuple[str, str]]:
    line = ROOT / "examples/models/line"
    yield "`ising --size 4096x4096`", f"ising --size 4096 --beta 0.4 {SWEEPS}"
    yield "`ising --size 16,32`, 2 temperatures", f"ising --size 16,32 --temperature 2.2,2.3 --update cluster {SWEEPS}"
    yield "`ising --size 64`, 32 temperatures", f"ising --size 64 --beta 0.1:0.4:32 {SWEEPS}"
    glass = "ising --size 8x8x8 --disorder 0.5 --samples 64 --temperature 1:2:16 --tempering"
    yield "8³ glass, 64 samples, 16 temperatures", f"{glass} {SWEEPS}"
    yield "`sample laplace --chains 1e6`", f"sample laplace --chains 1e6 --superchains 1000 {CHAINS}"
    yield "`sample logistic`, 256 chains", f"sample logistic {CHAINS}"
    yield "`sample pumps`, 256 chains", f"sample pumps {CHAINS}"
    yield "`sample line.hpp`, 256 chains", f"sample {line}.hpp --data {line}.csv {CHAINS}"
    wide, returns = SCRATCH / "wide.json", SCRATCH / "returns.json"
    x = [[math.sin((10 * i + j) ** 2) for j in range(10)] for i in range(10000)]
    wide.write_text(json.dumps({"x": x, "y": [int(i % 3 == 0) for i in range(10000)]}))
    returns.write_text(json.dumps({"y": [math.sin(t * t + 1) for t in range(2000)]}))
    for precision in ("f64", "f32"):
        yield f"`logistic`, 10,000 × 10, {precision}", f"sample logistic --data {wide} --precision {precision} {CHAINS}"
    yield "`stochastic-volatility`, T = 2000", f"sample stochastic-volatility --data {returns} {CHAINS}"


def registers(name: str) -> int:
    """By ptxas for sm_90, on the PTX that holds the kernel."""
    sources = [*sorted((BUILD / "kernels").rglob("*.cu.o")), *sorted((BUILD / "bench/cache").rglob("*.fatbin"))]
    for source in sources:
        for ptx in re.findall(rb"\.version [^\0]*", source.read_bytes()):
            symbols = [symbol.decode() for symbol in re.findall(rb"\.entry (\w+)", ptx)]
            names = output("c++filt", *symbols).splitlines() if symbols else []
            if name not in names:
                continue
            (SCRATCH / "unit.ptx").write_bytes(ptx)
            words: list[str | Path] = ["ptxas", "-v", "-arch=sm_90", "-e", symbols[names.index(name)], "unit.ptx"]
            log = subprocess.run(words, capture_output=True, text=True, check=True, cwd=SCRATCH).stderr
            return int(re.findall(r"Used (\d+) registers", log)[0])
    raise SystemExit(f"no PTX holds {name}")


def counted(arguments: str) -> dict[str, dict[str, list[int]]]:
    """The emulator's figures for each kernel that moves chains."""
    log = SCRATCH / "launches.log"
    log.unlink(missing_ok=True)
    variables = {"MYRIAD_EMULATOR_LOG": str(log), "XDG_CACHE_HOME": str(SCRATCH / "cache")}
    output(BUILD / "myriad-emulated", *arguments.split(), "--backend", "cuda", "--seed", 1, env=variables)
    figures: dict[str, dict[str, list[int]]] = {}
    for kind, numbers, name in re.findall(r"^(shape|executed|doubles) ([\d ]+) (.*)", log.read_text(), re.MULTILINE):
        if MOVERS.search(name) and "StartKernel" not in name:
            figures.setdefault(name, {})[kind] = [int(number) for number in numbers.split()]
    return figures


def row(what: str, arguments: str) -> str:
    figures = counted(arguments)
    busiest = max(figures, key=lambda name: figures[name]["shape"][3])
    _, blocks, threads, _ = figures[busiest]["shape"]
    used, block = registers(busiest), threads // blocks
    resident = min(BLOCKS, THREADS // block, REGISTERS // (block * 8 * math.ceil(used / 8)))

    def total(kind: str, index: int) -> int:
        return sum(kernel[kind][index] for kernel in figures.values())

    return (
        f"| {what} | {threads} | {used} | {resident * block / THREADS:.0%} | {total('shape', 0)} | "
        f"{total('shape', 3) / STEPS:.3g} | {total('doubles', 0) / total('executed', 0):.1%} | "
        f"{32 * total('executed', 1) / STEPS:.3g} |"
    )


def rows_of_data() -> Iterator[str]:
    """For each row and chain. The difference of two lengths leaves out the start of a launch."""
    rows, chains = 10000, 256
    sizes = f"--set groups=100 --set rows={rows}"
    models = {
        "logistic, 10 columns": f"logistic --data {SCRATCH}/wide.json",
        "Poisson, 100 groups": f"{ROOT}/bench/models/counts.hpp {sizes}",
        "logistic, in Stan": f"{ROOT}/bench/models/logistic.stan --data {SCRATCH}/wide.json --set N={rows} --set K=10",
        "Poisson, in Stan": f"{ROOT}/bench/models/counts.stan {sizes} --set predictions=0",
    }
    for name, model in models.items():
        for work, flags, evaluations in [("a walk's step", WALK, 1), ("a gradient", HMC, leapfrogs(2) - leapfrogs(1))]:
            command = f"sample {model} {flags} --chains {chains} --warmup 0 --iterations"
            short, long = (next(iter(counted(f"{command} {steps}").values())) for steps in (1, 2))
            instructions, sectors = (long["executed"][i] - short["executed"][i] for i in (0, 1))
            each = 32 / (rows * chains * evaluations)
            yield f"| {name} | {work} | {long['shape'][2]} | {sectors * each:.3g} | {instructions * each:.3g} |"


def lines() -> Iterator[str]:
    yield "| command | threads | registers | occupancy | launches | busiest warp | doubles | bytes |"
    yield "|---|--:|--:|--:|--:|--:|--:|--:|"
    yield from (row(*command) for command in commands())
    yield from ["", "| 10,000 rows | work | threads | bytes | instructions |", "|---|---|--:|--:|--:|"]
    yield from rows_of_data()
