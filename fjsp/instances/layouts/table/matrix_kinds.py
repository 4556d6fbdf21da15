"""Tells what a matrix with one label for each row is, by the words around it and by labels such as `j0102`."""

import re
from collections import defaultdict
from collections.abc import Sequence

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import Table
from fjsp.instances.layouts.captions import OPERATION_ROWS, Captions, no_flow_shop
from fjsp.instances.layouts.table import vocabulary as words
from fjsp.instances.layouts.table.cells import narrow
from fjsp.instances.layouts.table.matrices import corner_words
from fjsp.instances.layouts.table.vocabulary import bare

_SIGNS = " _-.,;:/#()[]{}"


def stated_kind(table: Table, sheet: Sheet) -> str | None:
    """Return the kind of matrix that the file itself shows. If it shows none and is not refused, it is a flow shop."""
    labels = [row.cells.get("job", "") for row in table.rows]
    pairs, corner = split_labels(labels), corner_words(table.header.cells["job"])
    has_step_words = all(map(_names_operation, labels))
    if pairs and (has_step_words or all(map(_is_job_and_operation, labels)) or any(map(_is_operation, corner[:2]))):
        return OPERATION_ROWS
    captions = Captions(sheet.captions)
    if kind := captions.matrix_kind():
        return kind
    has_only_times = len(table.header.cells) == 1 and not table.other_headers
    if (quote := captions.other_data()) and has_only_times and not captions.saying("processing|duration|加工"):
        raise no_flow_shop(f"{quote} suggests that these numbers are no durations")
    if pairs or has_step_words:
        cause = f"the rows {brief(', '.join(labels))} may be operations, and not jobs"
        if not words.JOB.fullmatch(corner[0]):
            raise no_flow_shop(cause)
        table.doubts += [f"{cause}; if so, give --format {OPERATION_ROWS}"] * bool(pairs)
    return None


def take_operations_from_labels(table: Table, labels: Sequence[str]) -> None:
    if not (pairs := split_labels(labels)):
        raise InputError(
            f"the rows are operations, but {brief(', '.join(labels))} do not tell their jobs; add a column job, or"
            " label them J1-O1, J1-O2 and so on, with no gaps"
        )
    table.header.cells.update(job="job", operation="operation")
    for row, (job, step) in zip(table.rows, pairs, strict=True):
        row.cells.update(job=job, operation=str(step))
    table.notes.append(f"{brief(labels[0])} is an operation of job {pairs[0][0]}")


def split_labels(labels: Sequence[str]) -> list[tuple[str, int]] | None:
    """Return each label's job and operation, if there are several jobs whose operations all count from 0 or from 1."""
    ends = [re.fullmatch(r"(.*?)([0-9]{1,9})", narrow(label)[:200].strip(_SIGNS)) for label in labels]
    found = [each.groups() for each in ends if each]
    numbers = sorted(int(digits) for _, digits in found)
    has_one_word = len({start.casefold() for start, _ in found}) == 1
    if len(found) < len(labels) or (has_one_word and numbers == [*range(numbers[0], numbers[0] + len(numbers))]):
        return None
    # The job's number may run into the operation's, which then is the last digits, or all after the first.
    for cut in (0, -3, -2, -1, 1):
        pairs = [(_job_in(start + digits[:cut]), int(digits[cut:] or -1)) for start, digits in found]
        steps = defaultdict(list)
        for job, step in pairs:
            steps[job.casefold()].append(step)
        counts = (all(sorted(each) == [*range(n, n + len(each))] for each in steps.values()) for n in (0, 1))
        if "" not in steps and 1 < len(steps) < len(pairs) and any(counts):
            return pairs
    return None


def _job_in(start: str) -> str:
    """Return the job before an operation's number: `1` for `J01-O` and `O1,`, and `Gear` for `Gear op`."""
    job = re.sub(r"(?i)(?<![a-z])(op(eration)?|o|step|工序)$", "", start.strip(_SIGNS)).strip(_SIGNS)
    number = job.removeprefix(word := job.rstrip("0123456789"))
    is_plain = not bare(word) or words.JOB.fullmatch(bare(word)) or words.STEP.fullmatch(bare(word))
    return str(int(number)) if number and is_plain else job


def _is_operation(word: str) -> bool:
    return word == "o" or bool(words.HEADERS["operation"].fullmatch(word))


def _names_operation(label: str) -> bool:
    """Whether a label has a word for an operation, as `O12` and `Gear op 2` do."""
    return any(_is_operation(bare(word)) for word in re.findall(r"[^\W\d_]+(?=[\W_]*[0-9])", label[:200]))


def _is_job_and_operation(label: str) -> bool:
    """Whether a label is a word for a job and two numbers, as `j0102` and `Job 1-2` are."""
    found = re.fullmatch(r"([^\W\d_]+)[\W_]*(0[0-9]{3}|[0-9]+[\W_]+[0-9]+|[1-9][0-9]{3})\W*", narrow(label)[:200])
    return bool(found and words.JOB.fullmatch(bare(found[1])))
