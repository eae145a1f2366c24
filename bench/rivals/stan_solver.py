"""Stan's gradient of a program, through stanli, at 32 of its draws. Takes the program and its zipped data.

The draws go to a file of starts, so that Myriad's chains solve the same equations.
"""

import json
import sys
import tempfile
import time
import zipfile

import numpy as np
import stanli

ROUNDS = 10


def main() -> None:
    with zipfile.ZipFile(sys.argv[2]) as archive:
        data = json.loads(archive.read(archive.namelist()[0]))
    model = stanli.Model(stan_file=sys.argv[1], data=data)
    fit = model.sample(chains=1, warmup=200, samples=32, max_depth=6, refresh=0)
    # Each parameter of these programs has one free number, and they come first.
    names = fit.names[: model.n_unconstrained]
    starts = [{name: float(np.ravel(fit[name])[draw]) for name in names} for draw in range(32)]
    points = []
    for start in starts:
        whole: dict[str, list[float]] = {}
        for name, value in start.items():
            whole.setdefault(name.split("[")[0], []).append(value)
        points.append(
            model.unconstrain({name: values[0] if name in start else values for name, values in whole.items()})
        )
    times = []
    for _ in range(ROUNDS):
        began = time.perf_counter()
        for point in points:
            model.log_prob_grad(point)
        times.append(time.perf_counter() - began)
    with tempfile.NamedTemporaryFile("w", suffix=".json", delete=False) as file:
        json.dump(starts, file)
    print(json.dumps({"seconds": min(times), "work": len(points), "starts": file.name}))


main()
