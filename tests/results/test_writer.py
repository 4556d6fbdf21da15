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
from tests.helpers import count_runs, outcome_of, repeatable_part, runs_of, store_study, write_study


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


def test_runs_that_come_one_by_one_fill_few_files_which_never_change(tmp_path, monkeypatch):
    runs = runs_of(load_study(write_study(tmp_path, runs=40, algorithms=["rkga"])))
    out, done, outcome = writer.ResultsWriter(tmp_path / "out"), threading.Event(), outcome_of(runs[0])
    seen, contents, clock = [], {}, [1.0]
    monkeypatch.setattr(writer, "monotonic", lambda: clock[0])

    def read():
        while not done.is_set():
            seen.extend(count_runs(tmp_path / "out/runs"))
            ids = set(pd.read_parquet(tmp_path / "out/runs").run_id)
            assert ids <= set(pd.read_parquet(tmp_path / "out/schedules").run_id)

    with ThreadPoolExecutor() as pool:
        reading = pool.submit(read)
        try:
            for stored, run in enumerate(runs, 1):
                clock[0] += 5
                out.add(tables_of([(run, outcome)]))
                out.write_what_is_due()
                assert sum(len(out.parts.read("runs", name)) for name in out.parts.names()) == stored
                for path in (tmp_path / "out/runs").iterdir():
                    assert contents.setdefault(path, path.read_bytes()) == path.read_bytes()
        finally:
            done.set()
        reading.result()
    assert all(rows == different for rows, different in seen) and len(set(seen)) > 3
    assert len(pd.read_parquet(tmp_path / "out/runs")) < 40 and len(out.parts.names()) <= 15
    # A new writer takes over where this one was killed.
    writer.ResultsWriter(tmp_path / "out")
    assert set(count_runs(tmp_path / "out/runs")) == {(40, 40)} and not (tmp_path / "out/incoming").exists()


def test_a_kill_before_any_rename_leaves_only_whole_files_in_the_datasets(tmp_path, monkeypatch):
    study, rename = write_study(tmp_path, algorithms=["rkga"]), Path.replace
    whole = repeatable_part(store_study(study, tmp_path / "whole").path)
    for fatal in count():
        out, renames = tmp_path / str(fatal), count()

        def dying(path, target, fatal=fatal, renames=renames):
            if next(renames) == fatal:
                raise Killed
            return rename(path, target)

        with monkeypatch.context() as patch, suppress(Killed):
            patch.setattr(Path, "replace", dying)
            store_study(study, out)
            break
        assert {path.name[:5] for path in out.glob("[rst]*s/*")} <= {"part-", "schem"}
        assert repeatable_part(store_study(study, out).path) == whole
    assert fatal >= 14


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


def test_the_open_part_survives_the_removal_of_its_folder_and_a_copy_that_caught_it_half_published(tmp_path):
    study = write_study(tmp_path)
    runs, out = runs_of(load_study(study)), writer.ResultsWriter(tmp_path / "out")
    out.add(tables_of([(run, outcome_of(run)) for run in runs]))
    out._store()
    copy = shutil.copytree(tmp_path / "out", tmp_path / "copy")
    shutil.rmtree(tmp_path / "out/incoming")
    out.flush()
    shutil.copy(tmp_path / "out/runs/part-000001.parquet", copy / "runs")
    writer.ResultsWriter(copy)
    whole = repeatable_part(store_study(study, tmp_path / "whole").path)
    assert repeatable_part(tmp_path / "out") == repeatable_part(copy) == whole
