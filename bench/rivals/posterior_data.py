"""The data of the posterior that a rival's command line names: MODEL DATA."""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

data = {name: np.array(values) for name, values in json.loads(Path(sys.argv[2]).read_text()).items()}


def nes_predictors() -> NDArray[np.float64]:
    age = data["age_discrete"]
    ideology, race, *rest = (data[name] for name in ("real_ideo", "race_adj", "educ1", "gender", "income"))
    return np.column_stack([np.ones(len(age)), ideology, race, age == 2, age == 3, age == 4, *rest])


def diamonds_predictors() -> NDArray[np.float64]:
    return np.asarray(data["X"][:, 1:] - data["X"][:, 1:].mean(axis=0))
