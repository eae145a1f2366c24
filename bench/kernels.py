"""What the CUDA kernels compile to, and what they execute under the test emulator. No GPU is needed."""

import re
import struct
import subprocess
from collections.abc import Iterator
from pathlib import Path

import launch_shapes
from measure import BUILD, ROOT, SCRATCH, output

ARCHITECTURES = [75, 80, 86, 89, 90, 100, 120]
# A kernel's name in the table, a pattern for its symbol, and the updates that one pass through its code makes.
LATTICE = [
    ("`update_bulk_rows`, zero field", "update_bulk_rowsILb1", 32),
    ("`update_bulk_rows`, uniform field", "update_bulk_rowsILb0", 32),
    ("`update_rows`", "11update_rows", 32),
    ("`sweep_resident_rows`", "sweep_resident_rows", 32),
]
CHAINS = [
    ("Laplace walk, f32", "LaplaceEfNS0_10WalkKernel", 1),
    ("Laplace walk, f64", "LaplaceEdNS0_10WalkKernel", 1),
    ("logistic walk, f64", "LogisticEdNS0_10WalkKernel", 1),
    ("logistic HMC, f64", "LogisticEdNS0_17HamiltonianKernel", 1),
    ("pumps Gibbs, f64", "PumpsEdNS0_11GibbsKernel", 1),
]


def code_sizes(cubin: Path) -> dict[str, int]:
    """The bytes of each .text section of an ELF file."""
    data = cubin.read_bytes()
    (first,) = struct.unpack_from("<Q", data, 0x28)
    size, count, names = struct.unpack_from("<3H", data, 0x3A)
    headers = [struct.unpack_from("<2I4Q", data, first + i * size) for i in range(count)]
    sections = {data[headers[names][4] + header[0] :].split(b"\0", 1)[0].decode(): header[5] for header in headers}
    return {name[6:]: length for name, length in sections.items() if name.startswith(".text.")}


def compiled(source: Path, kernels: list[tuple[str, str, int]], architectures: list[int]) -> Iterator[str]:
    ptx, cubin = SCRATCH / "kernels.ptx", SCRATCH / "kernels.cubin"
    output(
        "nvcc",
        "-std=c++20",
        "-O3",
        "--expt-relaxed-constexpr",
        "-arch=compute_75",
        "--ptx",
        f"-I{ROOT}",
        f"-I{ROOT}/include",
        source,
        "-o",
        ptx,
    )
    found: dict[str, list[tuple[int, int, float]]] = {name: [] for name, _, _ in kernels}
    for architecture in architectures:
        log = subprocess.run(
            ["ptxas", "-v", f"-arch=sm_{architecture}", ptx, "-o", cubin], capture_output=True, text=True, check=True
        ).stderr
        for name, pattern, updates in kernels:
            symbol, size = next(item for item in code_sizes(cubin).items() if pattern in item[0])
            usage = re.search(rf"properties for {symbol}\n.*?(\d+) bytes spill stores.*\n.*Used (\d+) registers", log)
            assert usage, symbol
            found[name].append((int(usage[2]), int(usage[1]), size / 16 / updates))
    for name, figures in found.items():
        spans = [
            f"{min(column):.4g} to {max(column):.4g}" if min(column) < max(column) else f"{column[0]:.4g}"
            for column in zip(*figures, strict=True)
        ]
        yield f"| {name} | {' | '.join(spans)} |"


def executed(what: str, kernel: str, updates: float, arguments: str) -> str:
    log = SCRATCH / "launches.log"
    log.unlink(missing_ok=True)
    output(
        BUILD / "myriad-emulated",
        *arguments.split(),
        "--backend",
        "cuda",
        "--seed",
        1,
        env={"MYRIAD_EMULATOR_LOG": str(log)},
    )
    counts = [
        map(int, line.split()[1:4])
        for line in log.read_text().splitlines()
        if line.startswith("executed") and kernel in line
    ]
    instructions, sectors, fewest_sectors = map(sum, zip(*counts, strict=True))
    return f"| {what} | {32 * instructions / updates:.3g} | {sectors / fewest_sectors:.2f} |"


def lines() -> Iterator[str]:
    yield from launch_shapes.lines()
    yield "\n| kernel | registers | bytes spilled | machine instructions per update |\n|---|--:|--:|--:|"
    yield from compiled(ROOT / "kernels/cuda/row_lattice.cu", LATTICE, ARCHITECTURES)
    yield from compiled(
        ROOT / "kernels/cuda/replica_lattice.cu",
        [("`sweep_replica_groups`", "sweep_replica_groups", 32)],
        ARCHITECTURES,
    )
    source = SCRATCH / "models.cu"
    source.write_text(
        "".join(f'#include "myriad/detail/models/{name}.hpp"\n' for name in ("laplace", "logistic", "pumps"))
    )
    yield from compiled(source, CHAINS, [90])
    yield "\n| work | PTX instructions executed per update | sectors touched / fewest possible |\n|---|--:|--:|"
    lattice = "ising --beta 0.44 --warmup 0 --sweeps 20 --size"
    yield executed("Ising 1024², β = 0.44, updating", "update_", 20 * 1024**2, f"{lattice} 1024 --chains 1")
    yield executed("the same, measuring", "tally_", 20 * 1024**2, f"{lattice} 1024 --chains 1")
    yield executed("open 1001², updating", "update_", 20 * 1001**2, f"{lattice} 1001 --chains 1 --boundary open")
    yield executed("2 lattices of 128², both", "sweep_resident", 40 * 128**2, f"{lattice} 128 --chains 2")
    yield executed("1024 lattices of 32², both", "sweep_replica", 20 * 1024**2, f"{lattice} 32 --chains 1024")
    for precision in ("f32", "f64"):
        run = f"sample laplace --scale 2.5 --warmup 0 --iterations 1000 --precision {precision}"
        yield executed(f"Laplace walk, {precision}", "advance_chains", 256000, run)
