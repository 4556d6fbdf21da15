"""A replication against its paper, with pandas and pyarrow alone: python analysis/replication.py results/quickstart"""

import sys
from pathlib import Path

import pandas as pd
import pyarrow.dataset as ds

# Lei (2010), Table 5: RKGA's mean expected makespan over 20 runs, under the rank maximum.
PAPER = pd.Series({"lei01": 210.45, "lei02": 175.6}, name="paper")
PAPERS_RUNS, RESAMPLES = 20, 2000

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "results/quickstart")
like_the_paper = (ds.field("method") == "rkga") & (ds.field("max") == "rank") & (ds.field("objective") == "makespan")
runs = ds.dataset(folder / "runs").to_table(filter=like_the_paper).to_pandas()
finished = runs[(runs.status == "ok") & runs.instance.isin(PAPER.index)].sort_values("replication")
if finished.empty:
    sys.exit(f"{folder} has no finished run of rkga on Lei's instances, for the makespan under rank")
print(f"{len(finished)} runs; {(runs.status != 'ok').sum()} failed\n")


def figures(values: pd.Series) -> pd.Series:
    # The paper's mean has chance in it too, so the range is that of the difference between two means.
    ours, repeat = (resampled_means(values, size, seed) for seed, size in enumerate((len(values), PAPERS_RUNS)))
    low, high = (values.mean() + repeat - ours).quantile([0.025, 0.975])
    return pd.Series({"runs": len(values), "best": values.min(), "mean": values.mean(), "low": low, "high": high})


def resampled_means(values: pd.Series, size: int, seed: int) -> pd.Series:
    drawn = values.sample(RESAMPLES * size, replace=True, random_state=seed).to_numpy()
    return pd.Series(drawn.reshape(RESAMPLES, size).mean(axis=1))


table = finished.groupby(["instance", "block", "algorithm"]).value.apply(figures).unstack().join(PAPER, on="instance")
table["difference %"] = 100 * (table["mean"] / table.paper - 1)
table["paper inside"] = table.paper.between(table.low, table.high)
print(table.droplevel("block").round(2).to_string())
