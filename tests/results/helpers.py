import pandas as pd

from fjsp.results.folder import ResultsFolder
from fjsp.results.superseding import open_writer


def delete_runs(folder, query):
    """Take the runs that a query of pandas picks out of all the datasets."""
    open_writer(ResultsFolder(folder)).remove("run_id", set(pd.read_parquet(folder / "runs").query(query).run_id))
