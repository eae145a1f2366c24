"""Critical and cubic lattices, on one core."""

from measure import Row, Rows, myriad, peak_megabytes, race, rate, require_close
from peers import peer

CLUSTER = "ising --update cluster --chains 1 --beta"
GIBBS = "ising --chains 1 --warmup 0 --beta"


def rows() -> Rows:
    best = race(
        {
            "512²": rate(f"{CLUSTER} 0.4406868 --size 512 --warmup 200 --sweeps 600"),
            "its Gibbs sweeps": rate(f"{GIBBS} 0.4406868 --size 512 --sweeps 5000"),
            "8192²": rate(f"{CLUSTER} 0.4406868 --size 8192 --warmup 0 --sweeps 4"),
            "4096²": rate(f"{GIBBS} 0.4 --size 4096 --sweeps 200"),
            "256³": rate(f"{GIBBS} 0.2 --size 256x256x256 --sweeps 150"),
            **{f"default run of {side}²": rate(f"ising --beta 0.3 --size {side}") for side in (16, 48, 64, 128, 256)},
            "32 chains of 32²": rate("ising --beta 0.3 --size 32 --chains 32"),
        },
        ["cluster_native"],
    )
    alone = 1 / (1 / best["512²"] - 4 / best["its Gibbs sweeps"])
    yield Row("a cluster step at 512²", best["512²"], "`cluster_bare_loop`", best["cluster_bare_loop"])
    yield Row("the same, less its 4 Gibbs sweeps", alone, "`cluster_bare_loop`", best["cluster_bare_loop"], "≥ 0.8")
    yield Row("a cluster step at 8192²", best["8192²"], "512²", best["512²"], "≥ 0.5")
    for what in best:
        if what == "256³" or " of " in what:
            yield Row(f"Gibbs, {what}", best[what], "4096²", best["4096²"], "≥ 0.5")
    megabytes = peak_megabytes(f"{CLUSTER} 0.4406868 --size 8192 --warmup 0 --sweeps 2")
    yield Row("clusters at 8192², bytes a site", megabytes * 1e6 / 8192**2, "limit", 6, "≤ 1")
    yield Row("2048³, MB", peak_megabytes(f"{GIBBS} 0.2 --size 2048x2048x2048 --sweeps 1"), "limit", 1500, "≤ 1")


def against_peers() -> Rows:
    for side, dimensions, energy, sweeps, target in [
        (256, 2, -1.4166, 10000, "≥ 4"),
        (512, 2, -1.4154, 4000, "≥ 4"),
        (32, 3, -1.007, 12000, "≥ 2"),
    ]:
        size = "x".join([str(side)] * dimensions)
        run = myriad(f"{CLUSTER} {0.4406868 if dimensions == 2 else 0.2216546} --size {size} --sweeps {sweeps}")
        ours = run["results"][0]["variables"]["energy_per_spin"]
        require_close("Myriad", ours["mean"], energy, 0.005)
        rates = {}
        for name in ("mcising", "peapods"):
            for mode in ("wolff", "sw"):
                result = peer("clusters.py", name, mode, side, dimensions)
                require_close(f"{name} by {mode}", result["answer"], energy, 0.03)
                rates[f"{name}, {mode}"] = result["work"] / result["seconds"]
        winner = max(rates, key=lambda name: rates[name])
        what = f"critical {size}, independent energies per s"
        yield Row(what, ours["ess"] / run["run"]["seconds"], winner, rates[winner], target)
