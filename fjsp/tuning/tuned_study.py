"""Writes the study that holds each winner against its algorithm's defaults, on the test instances."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from fjsp.inputs.files import write_atomically
from fjsp.inputs.text import unused_name
from fjsp.instances.catalogue.lookup import from_catalogue
from fjsp.results.claiming import store_instance
from fjsp.study.plan import Study
from fjsp.tuning.tuner import AlgorithmTuner

TUNED_STUDY = "tuned.yaml"
_HEADING = b"# `fjsp tune` writes this file anew each time. To change it, make a copy in this folder.\n"


def write_tuned_study(folder: Path, test: Study, tuners: Sequence[AlgorithmTuner]) -> None:
    document = {key: value for key, value in test.document.items() if key not in ("recorded", "revisions")}
    instances = [
        each.name if from_catalogue(each.name) == each else store_instance(folder, each)
        for each in document["instances"]
    ]
    entries = list(_entries(document["algorithms"], tuners))
    text = io.BytesIO()
    YAML().dump(document | {"instances": instances, "algorithms": entries}, text)
    write_atomically(folder / TUNED_STUDY, _HEADING + text.getvalue())


def _entries(untuned: Sequence[dict[str, Any]], tuners: Sequence[AlgorithmTuner]) -> Iterator[dict[str, Any]]:
    by_label = {tuner.algorithm.label: tuner for tuner in tuners}
    taken = {entry["label"] for entry in untuned} - by_label.keys()
    is_alone = len(tuners) == 1 and taken.isdisjoint(("tuned", "default"))

    def free_label(algorithm: str, word: str) -> str:
        label = unused_name(word if is_alone else f"{algorithm[:180]} {word}", taken)
        taken.add(label)
        return label

    for entry in untuned:
        if tuner := by_label.get(entry["label"]):
            yield tuner.variant(tuner.race.ranking[0]).entry | {"label": free_label(entry["label"], "tuned")}
            yield entry | {"label": free_label(entry["label"], "default")}
        else:
            yield entry
