"""Claims a folder for a study, and stores what makes it stand alone: the study, its instances, the versions."""

import io
import json
import os
import platform
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from fjsp.inputs.errors import InputError, warn
from fjsp.inputs.files import PARTIAL, is_disk_full, safe_name, write_atomically
from fjsp.instances.layouts.json_writing import fingerprint, power_hash, write_json
from fjsp.model.instance import Instance
from fjsp.results.activity import LOCK, locked
from fjsp.results.datasets import format_for
from fjsp.results.folder import MANIFEST, STUDY, ResultsFolder
from fjsp.study.plan import Study
from fjsp.study.yaml_file import YamlFile
from fjsp.version import __version__

_LIBRARIES = ("numba", "numpy", "pyarrow", "ray", "mlflow")


def existing_folder(path: Path, study: Study) -> ResultsFolder | None:
    """The study's earlier results at `path`; None if there is nothing. Anything else there is refused."""
    advice = "choose another folder with --out"
    try:
        names = set(os.listdir(path)) - {LOCK, PARTIAL + MANIFEST}
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be used as a folder: {error.strerror}; {advice}") from None
    if not names:
        return None
    if MANIFEST not in names:
        raise InputError(f"{path}: the folder holds other things, such as {min(names)!r}; {advice}")
    folder = ResultsFolder(path)
    if folder.manifest["study"] != study.name:
        raise InputError(f"{path}: the folder holds the results of the study {folder.manifest['study']!r}; {advice}")
    return folder


@contextmanager
def lock_folder(path: Path, study: Study) -> Iterator[ResultsFolder]:
    """Prepare the folder for a study, and lock it against a second writer while the block runs."""
    existing_folder(path, study)
    with ExitStack() as stack:
        with _explaining_refusal(path):
            path.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(path))
            _warn_of_other_revisions(path, study)
            _write_manifest(path, study)
            _write_code(path, study)
        yield ResultsFolder(path)


@contextmanager
def _explaining_refusal(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if is_disk_full(error):
            raise
        raise InputError(f"{path}: cannot write there: {error.strerror}") from None


def _warn_of_other_revisions(path: Path, study: Study) -> None:
    """Say why runs are done again although the study file is the same."""
    if "revisions" not in study.document or not (path / STUDY).exists():
        return
    try:
        stored = YamlFile(path / STUDY).data
        blocks = stored.get("blocks", [stored])
        names = {entry["name"].lower() for block in blocks for entry in block["algorithms"]}
        revisions = {name: stored.get("revisions", {}).get(name, 1) for name in names}
    except (InputError, AttributeError, KeyError, TypeError):
        # The file is about to be replaced, so damage to it need not stop the study.
        return
    for name, revision in study.document["revisions"].items():
        if revisions.get(name, revision) != revision:
            warn(
                f"{path}: its runs of {name} are from revision {revisions[name]}, and this version of fjsp has revision"
                f" {revision}, which gives other results. The two are never mixed, so those runs are done again"
            )


def _write_manifest(path: Path, study: Study) -> None:
    needed = format_for(study)
    fresh: dict[str, Any] = {"fjsp_format": needed, "study": study.name, "id": uuid.uuid4().hex, "environments": []}
    manifest = earlier.manifest if (earlier := existing_folder(path, study)) else fresh
    environment = {"fjsp": __version__, "python": platform.python_version(), "platform": platform.platform()}
    environment |= {library: version(library) for library in _LIBRARIES}
    environments = manifest["environments"]
    is_new = isinstance(environments, list) and environment not in environments
    if is_new or manifest["fjsp_format"] < needed:
        manifest["fjsp_format"] = max(needed, manifest["fjsp_format"])
        manifest["environments"] = [*environments, environment] if is_new else environments
        write_atomically(path / MANIFEST, (json.dumps(manifest, indent=2) + "\n").encode())


def _write_code(path: Path, study: Study) -> None:
    for name, source in study.code.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        _write_if_changed(path / name, source)


def store_study(path: Path, study: Study) -> None:
    """Write the study and its instances into a folder that is locked."""

    def with_files(block: dict[str, Any]) -> dict[str, Any]:
        if "blocks" in block:
            return block | {"blocks": list(map(with_files, block["blocks"]))}
        return block | {"instances": [store_instance(path, instance) for instance in block["instances"]]}

    text = io.BytesIO()
    with _explaining_refusal(path):
        YAML().dump(with_files(study.document), text)
        write_atomically(path / STUDY, text.getvalue())


def store_instance(folder: Path, instance: Instance) -> str:
    """Keep an instance in a results folder, and return its path from there."""
    (folder / "instances").mkdir(exist_ok=True)
    # With the hash in its name, an edited instance does not overwrite the one that older runs used.
    family = f"-{safe_name(instance.family)}" if instance.family else ""
    power = f"-{power_hash(instance)}" if instance.is_power_inferred else ""
    name = f"instances/{safe_name(instance.name)}-{fingerprint(instance)[:8]}{family}{power}.json"
    _write_if_changed(folder / name, write_json(instance).encode())
    return name


def _write_if_changed(path: Path, content: bytes) -> None:
    if not path.exists() or path.read_bytes() != content:
        write_atomically(path, content)
