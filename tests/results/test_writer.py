import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path

import pandas as pd

from fjsp.results import parts, writer
from fjsp.results.datasets import tables_of
from fjsp.study.loading import load_study
from tests.helpers import outcome_of, repeatable_part, runs_of, store_study, write_study


class Killed(BaseException):
    pass


def test_a_kill_at_any_write_of_a_changing_study_loses_and_doubles_nothing(tmp_path, monkeypatch):
    def study(*populations):
        algorithms = [{"name": "rkga", "islands": 2, "grid": {"population": populations}}]
        return write_study(tmp_path, runs=1, algorithms=algorithms, stop={"generations": 26})

    outcomes = {}

    def outcome(run):
        return outcomes.get(run.id) or outcomes.setdefault(run.id, outcome_of(run))

    for populations in ((4, 5), (5, 6)):
        store_study(study(*populations), tmp_path / "before", outcome)
    everything = repeatable_part(store_study(study(4, 5, 6, 7), tmp_path / "whole", outcome).path)
    write = parts.write_atomically
    for fatal in count():
        out, writes = shutil.copytree(tmp_path / "before", tmp_path / str(fatal)), count()

        def dying(path, content, fatal=fatal, writes=writes):
            if next(writes) == fatal:
                raise Killed
            write(path, content)

        with monkeypatch.context() as patch, suppress(Killed):
            patch.setattr(parts, "write_atomically", dying)
            store_study(study(4, 5, 7), out, outcome)
            break
        assert pd.read_parquet(out / "runs").run_id.is_unique
        ran = []
        store_study(study(4, 5, 6, 7), out, lambda run, ran=ran: ran.append(run.group.label) or outcome(run))
        assert repeatable_part(out) == everything and set(ran) <= {"rkga 7"}
    assert fatal >= 12


def test_runs_that_come_one_by_one_fill_few_files_and_can_be_read_meanwhile(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_FULL_PART_BYTES", 600_000)
    runs = runs_of(load_study(write_study(tmp_path, runs=100, algorithms=["rkga"])))
    out, seen, done, outcome = writer.ResultsWriter(tmp_path / "out"), [], threading.Event(), outcome_of(runs[0])

    def read():
        while not done.is_set():
            seen.append(pd.read_parquet(tmp_path / "out/runs").run_id)
            assert set(seen[-1]) <= set(pd.read_parquet(tmp_path / "out/schedules").run_id)

    with ThreadPoolExecutor() as pool:
        reading = pool.submit(read)
        for run in runs:
            out.add(tables_of([(run, outcome)]))
            out.flush()
        done.set()
        reading.result()
    assert all(ids.is_unique for ids in seen) and len({len(ids) for ids in seen}) > 3
    assert len(out.parts.names()) == 3 and len(pd.read_parquet(tmp_path / "out/runs")) == 100


def test_a_move_that_format_1_left_half_done_is_finished(tmp_path):
    stored = Path(__file__).with_name("format_1")
    out = shutil.copytree(stored, tmp_path / "out")
    part = parts.DatasetParts(out).names()[0]
    (out / "superseded/runs").mkdir(parents=True)
    (out / "runs" / part).rename(out / "superseded/runs" / part)
    store_study(out / "study.yaml", out, outcome=None)
    assert repeatable_part(out) == repeatable_part(stored)


def test_a_copy_that_caught_an_older_file_runs_the_rest_again(tmp_path):
    older = store_study(write_study(tmp_path, runs=1, algorithms=["rkga"]), tmp_path / "older").path
    study = write_study(tmp_path, algorithms=["rkga"])
    whole = repeatable_part(out := store_study(study, tmp_path / "out").path)
    shutil.copy(older / "schedules/part-000001.parquet", out / "schedules")
    assert repeatable_part(store_study(study, out).path) == whole
