"""Tells what a matrix with one label for each row is, by the words around it and by labels such as `j0102`."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from fjsp.inputs.errors import InputError, brief
from fjsp.inputs.sheets import Sheet
from fjsp.inputs.tables import Table
from fjsp.instances.layouts.captions import OPERATION_ROWS, Captions, no_flow_shop
from fjsp.instances.layouts.table.headers import vocabulary as words
from fjsp.instances.layouts.table.headers.vocabulary import bare
from fjsp.instances.layouts.table.shapes.matrices import corner_words

_SIGNS = " _-.,;:/#()[]{}"


def settle_kind(table: Table, sheet: Sheet, given: str | None) -> str | None:
    """Return the kind of matrix that is given or that the file shows, and give rows of operations their jobs.

    A matrix that shows no kind, and is not refused, is a flow shop.
    """
    labels, corner = [row.cells.get("job", "") for row in table.rows], corner_words(table.header.cells["job"])
    columns = {None: labels} | {n: [row.other_cells.get(n, "") for row in table.rows] for n in table.other_headers}
    # Under such a header, O1-2 is an order.
    sure = [n for n, each in columns.items() if _are_operations(each) and (n is not None or "order" not in corner[0])]
    kind = given or (OPERATION_ROWS if sure else _stated_kind(table, Captions(sheet.captions), labels, corner))
    if kind == OPERATION_ROWS:
        place = sure[0] if sure else None
        if not take_operations_from_labels(table, columns[place]):
            raise InputError(
                f"the rows are operations, but {brief(', '.join(labels))} do not tell their jobs; add a column job, or"
                " label them J1-O1, J1-O2 and so on"
            )
        table.other_headers = {n: header for n, header in table.other_headers.items() if n != place}
    return kind


def _stated_kind(table: Table, captions: Captions, labels: list[str], corner: list[str]) -> str | None:
    are_pairs = bool(pairs := _split_labels(labels))
    if are_pairs and (captions.naming("job shop") or any(map(_is_operation, corner[:2]))):
        return OPERATION_ROWS
    if kind := captions.matrix_kind():
        return kind
    has_only_times = len(table.header.cells) == 1 and not table.other_headers
    if (quote := captions.other_data()) and has_only_times and not captions.saying("processing|duration|加工"):
        raise no_flow_shop(f"{quote} suggests that these numbers are no durations")
    if are_pairs or all(map(_names_operation, labels)):
        cause = f"the rows {brief(', '.join(labels))} may be operations, and not jobs"
        are_names = pairs and not any(job[-1].isdigit() for job, _ in pairs) and not _are_worded(labels)
        if not (are_names or words.JOB.fullmatch(corner[0])):
            raise no_flow_shop(cause)
        table.doubts += [f"{cause}; if so, give --format {OPERATION_ROWS}"] * are_pairs
    return None


def take_operations_from_labels(table: Table, labels: Sequence[str]) -> bool:
    """Give each row the job and the operation in its label. Returns whether the labels have both."""
    if pairs := _split_labels(labels):
        table.header.cells.update(job="job", operation="operation")
        for row, (job, step) in zip(table.rows, pairs, strict=True):
            row.cells.update(job=job, operation=str(step))
        table.notes.append(f"{brief(labels[0])} is an operation of job {pairs[0][0]}")
    return bool(pairs)


def _split_labels(labels: Sequence[str]) -> list[tuple[str, int]] | None:
    """Return each label's job and operation, if there are several jobs, and their operations are counted alike."""
    ends = [re.fullmatch(r"(.*?)([0-9]{1,9})", _job_first(label).strip(_SIGNS)) for label in labels]
    found = [each.groups() for each in ends if each]
    numbers = sorted(int(digits) for _, digits in found)
    has_one_word = len({start.casefold() for start, _ in found}) == 1
    if len(found) < len(labels) or (has_one_word and numbers == [*range(numbers[0], numbers[0] + len(numbers))]):
        return None
    is_worded = _are_worded(labels)
    # The job's number may run into the operation's, which then is the last digits, or all after the first.
    for cut in (0, -3, -2, -1, 1):
        pairs = [(_job_in(start + digits[:cut]), int(digits[cut:] or -1)) for start, digits in found]
        steps = defaultdict(list)
        for job, step in pairs:
            steps[job.casefold()].append(step)
        firsts = {min(each) for each in steps.values()}
        has_no_gaps = all(sorted(each) == [*range(min(each), min(each) + len(each))] for each in steps.values())
        are_counted = (firsts in ({0}, {1}) and (has_no_gaps or is_worded)) or (is_worded and not cut)
        if are_counted and all(steps) and 1 < len(steps) < len(pairs):
            return pairs
    return None


def _job_first(label: str) -> str:
    """Turn a label such as `Op 2 of job 1` round. Subscripts and full-width digits become plain ones."""
    text = unicodedata.normalize("NFKC", label[:200])
    return re.sub(r"(?i)^((?:o|op|operation)[\W_]*[0-9]+)[\W_]*(?:of )?(j(?:ob)?[\W_]*[0-9]+)\W*$", r"\2 \1", text)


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
    return any(_is_operation(bare(word)) for word in re.findall(r"[^\W\d_]+(?=[\W_]*[0-9])", _job_first(label)))


def _are_worded(labels: Sequence[str]) -> bool:
    """Whether each label has a word for an operation, or a word for a job and two numbers, as `j0102` and `J1-2` do."""
    texts = map(_job_first, labels)
    found = [re.fullmatch(r"([^\W\d_]+)[\W_]*([0-9]{4}|[0-9]{1,3}[\W_]+[0-9]+)\W*", text) for text in texts]
    are_of_jobs = all(each and words.JOB.fullmatch(bare(each[1])) for each in found)
    # J1001 may well be a job.
    has_parts = any(each and (each[2][0] == "0" or not each[2].isdigit()) for each in found)
    return (are_of_jobs and has_parts) or all(map(_names_operation, labels))


def _are_operations(labels: Sequence[str]) -> bool:
    """Labels such as `J24-001` and `Lot 7-1` are jobs, unless their first numbers count from 1 too."""
    if not (pairs := _are_worded(labels) and _split_labels(labels)):
        return False
    has_both_words = len(re.findall(r"[^\W\d_]+", labels[0])) > 1
    return has_both_words or any(job in ("0", "1") or not job.isdigit() for job, _ in pairs)
