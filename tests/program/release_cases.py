"""What is compared with a release. Run it with MYRIAD_BUILD at that release's build to print the record."""

import json
import re
import shlex
import subprocess

from harness import BUILD, DATA, document

LATTICES = [
    f"ising {arguments} --seed 7"
    for arguments in [
        "--size 4 --beta 1.2 --field 0.05 --sweeps 30",
        "--size 5x7 --beta 0.2,0.6 --coupling -1 --field 0.3 --sweeps 30 --warmup 10",
        "--size 32 --temperature 2.269 --sweeps 20 --warmup 20",
        "--size 16 --boundary open --beta 2 --field-file {data}/faults/two_regions.csv --sweeps 20 --warmup 9",
        "--size 64 --beta 0.44 --sweeps 10",
        "--size 67x130 --beta 0.5 --field -0.01 --sweeps 20 --warmup 5",
        "--size 100x64 --boundary open --beta 0.3:0.5:3 --start random --sweeps 21 --warmup 0 --thin 3",
        "--size 1x17 --beta 0.7 --chains 40 --superchains 4 --start random --sweeps 50 --warmup 3",
        "--size 48 --beta 0.44 --chains 200 --start ordered --sweeps 8 --warmup 2",
        "--size 2x2 --beta 0.44 --chains 3 --sweeps 300 --warmup 7 --until-ess 1e9",
        "--size 2100 --beta 0.4407 --sweeps 2 --warmup 1",
    ]
]

DOCUMENTS = [
    "ising --size 4 --beta 0.3,0.4 --exact --superchains 4 --sweeps 100 --until-ess 1e9 --until-mcse 1e-9 --seed 1",
    "ising --size 16 --beta 0.3 --field-file {data}/faults/two_regions.csv --sweeps 100 --seed 1",
    "sample logistic --sampler hmc --evidence importance --probability beta[1]>0 --iterations 100 --seed 1",
    "sample pumps --iterations 100 --seed 1",
    "sample stochastic-volatility --set y=1,-2,3 --warmup 20 --iterations 20 --seed 1",
    "diagnose {data}/draws/four_chains.csv --superchains 2",
    "markov {data}/faults/slow_exit.csv --steps 2 --simulate 20 --seed 1",
    "models",
    "devices",
    "selftest",
]

COMMANDS = ["ising", "sample", "diagnose", "markov", "resume", "models", "devices", "selftest"]


def output(line):
    return document(*shlex.split(line.format(data=shlex.quote(str(DATA)))))


def hashes(line):
    return [entry["state_hash"] for entry in output(line)["results"]]


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in key_paths(item, f"{path}/{key}")}
    return {path}


def keys(line):
    """Variables all have the same keys, and a warning need not be there."""
    paths = {re.sub(r"/variables/[^/]*/", "/variables/*/", path) for path in key_paths(output(line))}
    return {path for path in paths if "/warnings" not in path}


def flags(command):
    return set(re.findall(r"--[a-z-]+", subprocess.check_output([BUILD / "myriad", command, "--help"], text=True)))


if __name__ == "__main__":
    record = {
        "hashes": {line: hashes(line) for line in LATTICES},
        "keys": {line: " ".join(sorted(keys(line))) for line in DOCUMENTS},
        "flags": {command: " ".join(sorted(flags(command))) for command in COMMANDS},
    }
    print(json.dumps(record, indent=1))
