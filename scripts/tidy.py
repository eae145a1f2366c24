"""Runs clang-tidy over each unit of a build directory, and over the sources that no build holds."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMMON = ["-std=c++20", f"-I{ROOT}", f"-I{ROOT}/include", "-Wno-everything"]


def cuda_flags(build: Path) -> list[str]:
    """clang reads .cu files as host code. It wants a header that CUDA 13 no longer has, and lacks one intrinsic."""
    home = Path(shutil.which("nvcc") or "/usr/local/cuda/bin/nvcc").resolve().parents[1]
    (build / "tidy/texture_fetch_functions.h").write_text("template <class T> __device__ T __ldcs(const T*);\n")
    folders = [f"-isystem{folder}" for folder in (build / "tidy", home / "include/cccl", home / "include")]
    return [
        "-xcuda",
        "--cuda-host-only",
        "--cuda-gpu-arch=sm_75",
        "-nocudalib",
        f"--cuda-path={home}",
        *folders,
    ]


def units(build: Path) -> dict[str, list[str]]:
    """A file that is compiled for several instruction sets is read for the last of them."""
    (build / "tidy").mkdir(exist_ok=True)
    models = [*ROOT.glob("examples/**/*.hpp"), *ROOT.glob("tests/models/*.hpp"), *ROOT.glob("bench/models/*.hpp")]
    (build / "tidy/models.cpp").write_text("".join(f'#include "{path}"\n' for path in models))
    found: dict[str, list[str]] = {str(build / "tidy/models.cpp"): []}
    found[str(ROOT / "tests/fuzz/fuzz_reader.cpp")] = []
    found[str(ROOT / "tests/consumer/main.cpp")] = []
    for unit in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(unit["command"].replace("-isystem ", "-isystem"))
        if unit["file"].endswith(".cu"):
            found[unit["file"]] = cuda_flags(build)
        else:
            found[unit["file"]] = [
                word for word in words if word.startswith(("-D", "-I", "-isystem", "-m", "-fopenmp"))
            ]
    # Those that myriad_add_model writes only include models, and one built-in model's unit for the GPU stands for all.
    others = {str(build / "kernels" / f"{path.stem}.cu") for path in ROOT.glob("include/myriad/detail/models/*")}
    others.discard(str(build / "kernels/stochastic_volatility.cu"))
    return {
        file: flags
        for file, flags in found.items()
        if "_models_" not in file and "site-packages" not in file and file not in others
    }


def tidy(unit: tuple[str, list[str]]) -> str:
    command = ["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy", unit[0], "--", *COMMON, *unit[1]]
    done = subprocess.run(command, capture_output=True, text=True)
    return "" if done.returncode == 0 else done.stdout + done.stderr


def main(build: Path) -> int:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = list(pool.map(tidy, units(build).items()))
    print("".join(findings) + f"clang-tidy: {findings.count('')} of {len(findings)} units are clean")
    return 1 if any(findings) else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
