"""What the comments in Stan's CSV files say about the rows: warm-up, number and tree depth."""

import re

from mcmc_core.diagnostics._labelled.columns import Column
from mcmc_core.diagnostics.draws import STATISTICS

from .._tables._matrix import Matrix
from .._tables._table import Table

SETTING = re.compile(r"\W*(\w+) ?= ?(\w+)")
NOT_MCMC = {"optimize", "optim", "variational", "pathfinder", "laplace", "diagnose", "log_prob"}


def settings_in(matrix: Matrix) -> dict[str, str]:
    found = (SETTING.match(line) for _, line in reversed(matrix.comments))
    return {match[1].lower(): match[2].lower() for match in found if match}


def depth_flags(columns: list[Column], settings: dict[str, str]) -> list[Column]:
    """A column that marks the trees which reached the limit, if the file gives both."""
    limit = settings.get("max_depth", settings.get("max_treedepth", ""))  # CmdStan, RStan
    depths = [column for column in columns if column.word == "treedepth" and limit.isdecimal()]
    heading = STATISTICS["reached_max_treedepth"]
    return [Column(heading, heading, 1.0 * (c.values >= int(limit))) for c in depths[:1]]


def warm_up_rows(table: Table, matrix: Matrix, settings: dict[str, str]) -> int:
    """0 for any other table. Refuses a file that lacks draws which its settings promise."""
    adapted = next(
        (n for n, line in matrix.comments if "adaptation terminated" in line.lower()), None
    )
    if not {"stan_version_major", "num_samples", "save_warmup"} & set(settings):
        return adapted or 0
    if (method := settings.get("method")) in NOT_MCMC:
        raise ValueError(
            f"{table.name} comes from Stan's {method} method, so its rows are not a Markov chain. "
            "Give the output of method=sample."
        )
    whole = {key: int(value) for key, value in settings.items() if value.isdecimal()}
    thin, warm_up = whole.get("thin") or 1, whole.get("num_warmup", whole.get("warmup", 0))
    saved = settings.get("save_warmup") in ("1", "true")
    skipped = -(-warm_up // thin) if saved and settings.get("algorithm") != "fixed_param" else 0
    if "num_samples" not in whole and "iter" not in whole:
        return skipped if adapted is None else adapted
    # RStan's `iter` includes the warm-up.
    kept = -(-whole.get("num_samples", whole.get("iter", 0) - warm_up) // thin)
    rows = len(matrix.values)
    if adapted == 0 and rows == kept:  # the warm-up has been removed already
        skipped = 0
    if rows != skipped + kept:
        cause = "is cut short" if rows < skipped + kept else "has been edited or joined to another"
        raise ValueError(
            f"{table.name} {cause}: it has {rows:,} rows of draws, and its settings promise "
            f"{skipped + kept:,}. Give each chain's file as Stan left it when it finished."
        )
    if table.text and not table.text.ends_in_newline and matrix.comments[-1][0] < rows:
        raise ValueError(
            f"{table.name} may be cut short: it stops inside its last row. Copy it again, or end "
            "that row with a line break if it is whole."
        )
    return skipped
