import json
from pathlib import Path

import pytest
from jsonschema import Draft7Validator
from ruamel.yaml import YAML

from fjsp.study.editing import STARTER, study_schema
from fjsp.study.loading import load_study
from tests.helpers import ROOT


def test_init_writes_a_study_that_loads_and_never_overwrites_one(cli):
    cli("init")
    assert load_study(Path("my-study.yaml")).size == 60 and "exists" in cli("init", status=2).err
    Draft7Validator.check_schema(json.loads(Path("fjsp-study.schema.json").read_text()))
    Path("all.yaml").write_text(STARTER.replace("# - {", "- {"))
    assert len(load_study(Path("all.yaml")).drafts) == 12 * 4


def test_the_shipped_studies_fit_the_schema():
    validator = Draft7Validator(study_schema())
    for text in [STARTER, *(path.read_text() for path in (ROOT / "pipelines").glob("*.yaml"))]:
        validator.validate(YAML(typ="safe").load(text))


@pytest.mark.parametrize(
    "fault",
    [{"rnus": 1}, {"max": "ranked"}, {"algorithms": [{"name": "rkga", "crossover": "gox"}]}, {"stop": {"second": 1}}],
)
def test_the_schema_finds_typos(fault):
    assert not Draft7Validator(study_schema()).is_valid(YAML(typ="safe").load(STARTER) | fault)


def test_the_examples_never_take_the_place_of_an_edited_file(cli, tmp_path):
    cli("init", "--examples")
    (tmp_path / "total_completion.py").write_text("mine")
    assert "total_completion.py: a different file" in cli("init", "--examples", status=2).err
    assert (tmp_path / "total_completion.py").read_text() == "mine" and not (tmp_path / "my-study.yaml").exists()
