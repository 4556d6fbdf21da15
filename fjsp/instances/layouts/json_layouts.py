"""Tells fjsp's own JSON layout from those of other programs, by their keys."""

from functools import partial

from fjsp.inputs.errors import InputError, brief, located
from fjsp.inputs.text import is_one_line, name_of
from fjsp.instances.layouts.job_shop_lib import MATRIX_KEYS, read_job_shop_lib
from fjsp.instances.layouts.json_reading import read_parsed_json
from fjsp.instances.layouts.json_values import JsonObject, parse_json
from fjsp.instances.layouts.json_writing import write_json
from fjsp.instances.layouts.layout import FileLayout, InstanceFile, Readers, Writer
from fjsp.instances.layouts.numbers import NumberReader
from fjsp.instances.layouts.schedule_opt import read_schedule_opt
from fjsp.model.instance import Instance


def _is_json(file: InstanceFile) -> bool:
    start = file.text.lstrip()[:1]
    return start == "{" or (file.pick is None and (start == "[" or '"operations"' in file.text))


def _readers(file: InstanceFile) -> Readers:
    path, name, text = file.path, name_of(file.path), file.text
    if file.format.matrix_kind or file.format.has_machines_first:
        raise InputError(f"{path}: this is JSON, which says itself what its shop is; leave out the format")
    with located(str(path)):
        data, numbers = parse_json(text), NumberReader(str(path))
    fields = dict(data) if isinstance(data, JsonObject) else {}
    if _has_matrices(data):
        return {"": partial(read_job_shop_lib, data, name, numbers)}
    if not isinstance(fields.get("jobs"), list) and fields.keys() & {"data", "precedences"}:
        return {"": partial(read_schedule_opt, data, name, numbers)}
    if not (isinstance(data, JsonObject) and fields and all(map(_has_matrices, fields.values()))):
        return {"": partial(read_parsed_json, data, name, numbers)}
    readers: Readers = {}
    for key, entry in data:
        if not is_one_line(key) or key.lower() in readers:
            raise InputError(f"{path}: each instance needs a name of its own, on one line; got {brief(key)}")
        readers[key.lower()] = partial(_one_of_many, entry, key, numbers)
    return readers


def _has_matrices(data: object) -> bool:
    return isinstance(data, JsonObject) and any(key in MATRIX_KEYS for key, _ in data)


def _one_of_many(data: object, name: str, numbers: NumberReader) -> Instance:
    with located(name):
        return read_job_shop_lib(data, name, numbers)


JSON = FileLayout("json", _readers, _is_json, writer=Writer(lambda shop: write_json(shop).encode()))
