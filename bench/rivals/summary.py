"""ArviZ's summary of a file of draws."""

import json
import sys
import time

import arviz
import pandas

began = time.monotonic()
table = pandas.read_csv(sys.argv[1])
chains = table[".chain"].max()
summary = arviz.summary({name: table[name].to_numpy().reshape(chains, -1) for name in table.columns[2:]})
print(json.dumps({"seconds": time.monotonic() - began, "work": 1, "answer": summary["ess_bulk"].iloc[0]}))
