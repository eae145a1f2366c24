"""ArviZ's summary of a file of draws."""

import json
import sys
import time

import arviz
import numpy
import pandas

began = time.monotonic()
if sys.argv[1].endswith(".npy"):
    draws = arviz.convert_to_dataset(numpy.load(sys.argv[1]))
else:
    table = pandas.read_csv(sys.argv[1])
    draws = {name: table[name].to_numpy().reshape(table[".chain"].max(), -1) for name in table.columns[2:]}
summary = arviz.summary(draws)
print(json.dumps({"seconds": time.monotonic() - began, "work": 1, "answer": summary["ess_bulk"].iloc[0]}))
