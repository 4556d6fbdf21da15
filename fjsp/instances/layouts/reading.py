"""Reads an instance file, in whichever layout its content shows."""

from pathlib import Path

from fjsp.inputs.errors import InputError, located, unknown
from fjsp.inputs.garbage import without_collecting
from fjsp.instances.layouts.layout import InstanceFile, Readers
from fjsp.instances.layouts.options import BY_CONTENT, Format, ReadOptions
from fjsp.instances.layouts.registry import FILE_LAYOUTS, FORMATS
from fjsp.instances.layouts.stand_ins import warn_of_stand_ins
from fjsp.instances.layouts.text.reading import line_readers
from fjsp.model.instance import Instance


@without_collecting()
def read_instance(path: Path, pick: str | None = None, options: ReadOptions = BY_CONTENT) -> Instance:
    """Read one instance. `pick` names it in a file of many, or names a sheet."""
    readers = _readers(path, pick, options)
    if pick is None and len(readers) > 1:
        raise InputError(
            f"{path}: the file holds {len(readers)} instances; pick one, as in {path.name}:{next(iter(readers))}"
        )
    with located(str(path)):
        if pick is None:
            return _checked(next(iter(readers.values()))(), path)
        if not any(readers):
            raise InputError(f"there is no line 'instance {pick}'; leave out ':{pick}' to read it as one instance")
        if pick.lower() not in readers:
            raise unknown("instance", pick, readers)
        return _checked(readers[pick.lower()](), path)


@without_collecting()
def read_all(path: Path, options: ReadOptions = BY_CONTENT) -> list[Instance]:
    """Read the file's instance, or each of its many."""
    readers = _readers(path, None, options)
    with located(str(path)):
        return [_checked(read(), path) for read in readers.values()]


def _checked(instance: Instance, path: Path) -> Instance:
    warn_of_stand_ins(instance, str(path))
    return instance


def _readers(path: Path, pick: str | None, options: ReadOptions) -> Readers:
    given = Format.parse(options.format, FORMATS)
    file = InstanceFile(path, pick, given, options.columns, options.encoding)
    name = given.layout or ("table" if options.columns else None)
    marked = (each for each in FILE_LAYOUTS.values() if each.is_marked and each.is_marked(file))
    layout = FILE_LAYOUTS.get(name) if name else next(marked, None)
    if options.columns and not (layout and layout.has_columns):
        raise InputError(f"{path}: only a table has columns to choose from, and the format {name} is none")
    return layout.readers(file) if layout else line_readers(file)
