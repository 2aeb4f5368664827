"""Four posteriors of Stan's posteriordb, as a student would write them, from naive starts."""

import csv
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

FOLDER = Path(__file__).parents[4] / "shared" / "files" / "posteriordb"
ABSENT = "the posteriordb data are not in ../shared/files"
EFFECTS = np.array([28.0, 8, -3, 7, -1, 1, 18, 12])
ERRORS = np.array([15.0, 10, 16, 11, 9, 11, 10, 18])


class Problem(NamedTuple):
    log_density: object
    start: dict
    bounds: dict | None = None

    def options(self):
        return {"start": self.start, "bounds": self.bounds, "progress": False}


def read(name):
    data = json.loads((FOLDER / f"{name}.json").read_text())
    return {key: np.array(value, float)[()] for key, value in data.items()}


def reference(name):
    """Each parameter's mean and sd in Stan's reference draws."""
    with (FOLDER / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["posterior"] == name]
    return {row["parameter"]: (float(row["mean"]), float(row["sd"])) for row in rows}


def normal(x, mean, sd):
    return np.sum(-0.5 * ((x - mean) / sd) ** 2 - np.log(sd))


def eight_schools():
    def log_density(eta, mu, tau):
        prior = -eta @ eta / 2 - mu**2 / 50 - np.log1p((tau / 5) ** 2)
        return prior + normal(EFFECTS, mu + tau * eta, ERRORS)

    return Problem(log_density, {"eta": np.zeros(8), "mu": 0, "tau": 1}, {"tau": (0, None)})


def centred_schools(errors=ERRORS):
    def log_density(theta, mu, tau):
        prior = normal(theta, mu, tau) - mu**2 / 50 - np.log1p((tau / 5) ** 2)
        return prior + normal(EFFECTS, theta, errors)

    return Problem(log_density, {"theta": np.zeros(8), "mu": 0, "tau": 1}, {"tau": (0, None)})


def kidiq():
    data = read("kidiq")
    score, iq = data["kid_score"], data["mom_iq"]

    def log_density(beta, sigma):
        return normal(score, beta[0] + beta[1] * iq, sigma) - np.log1p((sigma / 2.5) ** 2)

    return Problem(log_density, {"beta": [0, 0], "sigma": 1}, {"sigma": (0, None)})


def kilpisjarvi_mod():
    data = read("kilpisjarvi_mod")

    def log_density(alpha, beta, sigma):
        prior = -(((alpha - data["pmualpha"]) / data["psalpha"]) ** 2) / 2
        prior -= ((beta - data["pmubeta"]) / data["psbeta"]) ** 2 / 2
        return prior + normal(data["y"], alpha + beta * data["x"], sigma)

    return Problem(log_density, {"alpha": 0, "beta": 0, "sigma": 1}, {"sigma": (0, None)})


def mesquite():
    data = read("mesquite")
    sizes = [
        np.log(data[k]) for k in ("diam1", "diam2", "canopy_height", "total_height", "density")
    ]
    design, y = np.column_stack([np.ones(46), *sizes, data["group"]]), np.log(data["weight"])

    def log_density(beta, sigma):
        return normal(y, design @ beta, sigma)

    return Problem(log_density, {"beta": np.zeros(7), "sigma": 1}, {"sigma": (0, None)})


POSTERIORS = {make.__name__: make for make in (eight_schools, kidiq, kilpisjarvi_mod, mesquite)}


def misses(name, draws):
    """The worst error of a mean, in reference sds, and the worst relative error of an sd."""
    if "eta" in draws:
        draws = draws.holding(draws.items())
        draws["theta"] = draws["mu"][..., None] + draws["tau"][..., None] * draws["eta"]
    columns = draws.scalars()
    errors = [
        (abs(columns[key].mean() - mean) / sd, abs(columns[key].std() / sd - 1))
        for key, (mean, sd) in reference(name).items()
    ]
    return np.max(errors, axis=0)
