"""What a file's titles, headings and comments say of its shop. No guess at a layout may go against them."""

# ruff: noqa: RUF001

import re
import unicodedata
from collections.abc import Iterable

from fjsp.inputs.errors import InputError, brief

FLOW_SHOP, PARALLEL, OPERATION_ROWS = MATRIX_KINDS = ("flow-shop", "parallel-machines", "operation-rows")
"""What a matrix of times may be, by the names that `--format` has for them."""

_JOB = "(?:jobs?|auftrage?|auftragen|trabajos?|trabalhos?|tareas?|travaux|taches?|lavori|工件|作业|작업|работ[аы]?)"
_MACHINE = (
    "(?:machines?|maschinen?|maquinas?|macchine|stages?|processors?|机器|機器|機械|设备|기계|станк[а-я]+|машин[аы]?)"
)
_OPERATION = "(?:operations?|ops?|arbeitsgange?|operacion(?:es)?|工序)"
_ROW, _COLUMN = "(?:rows?|lines?|zeilen?|filas?|lignes?|linhas?|行)", "(?:col(?:umn|onne|umna|una)?s?|spalten?|列)"
_KINDS = {
    FLOW_SHOP: r"flow ?(shop|line)|\bn?p?fss?p\b|\bfm? ?\d* ?\||fliessfertigung|flujo"
    "|流水[车車線线作]|フローショップ|поточн",
    PARALLEL: f"(paral{{1,2}}el\\w*( [a-z]+)?|unrelated|identical|uniform) {_MACHINE}"
    f"|{_MACHINE} (in |en |em )?parall?el"
    r"|(each|every) job (\w+ ){1,4}(exactly|only|just|any) one (of the )?machines?(?!\w| at)"
    r"|parallelmaschinen|\bu?pms?p\b|\b[pqr]m? ?\d* ?\||[并並平]行[机機]|並列機械|병렬 ?기계|параллельн",
    "job shop": r"job ?shop|\bf?jss?p\b|\bjm? ?\d* ?\||werkstattfertigung|作业车间|ジョブショップ",
    "hybrid flow shop": r"(hybrid|flexible)\w* flow ?shop|\bhfs?p?\b|混合流水|柔性流水",
    "single machine": r"\b(single|one) machine (sched|prob|total|weighted|inst|tard)|^\W*single machine|^\W*1 ?\||单机",
}
_NOT_HANDLED = re.compile(
    r"open ?shop|\boss?p\b|\bom? ?\d* ?\|.*\||taller(es)? abiertos?|ateliers? ouverts?|offene werkstatt"
    r"|(operations|machines) (\w+ ){,4}in (any|arbitrary) order"
    r"|开放式?车间|開放式?車間|オープンショップ|\b(no ?wait|no ?idle|blocking|distributed) (\w+ )?(flow|job) ?shop"
)
_DENIED = re.compile(r"\b(not|no|non|without|kein\w*) (an? )?(?!wait|idle|of)\w+( ?shop| machines?)?")
_OTHER_DATA = re.compile(
    r"\b(due|deadlines?|weights?|releases?|arrivals?|set ?ups?|changeovers?|costs?|distances?|transport\w*|travel)\b"
    "|交货期|权重|到达|准备时间|成本|距离"
)
_SIZE_FILLER = re.compile(
    r"\b(numbers?|nb|num|no|nr|n|of|the|and|then|first|line|header|format|sizes?|anzahl|der|und|numero|nombre|de|y|et)\b"
    r"|数量?|\W"
)


def _plain(text: str) -> str:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])|[-_]", " ", unicodedata.normalize("NFKD", text[:500])).casefold()
    return unicodedata.normalize("NFC", " ".join(re.sub("[\u0300-\u036f]", "", spaced).split()))


class Captions:
    """The lines of a file that are words and no data."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._texts = {text: _DENIED.sub("", _plain(text)) for text in dict.fromkeys(texts)}

    def saying(self, pattern: str | re.Pattern[str]) -> str | None:
        """Quote the first line that has a pattern."""
        return next((brief(text) for text, plain in self._texts.items() if re.search(pattern, plain)), None)

    def naming(self, kind: str) -> str | None:
        """Quote the first line that names a kind of shop."""
        return self.saying(_KINDS[kind])

    def refuse_unhandled_shop(self) -> None:
        if quote := self.saying(_NOT_HANDLED):
            raise InputError(
                f"{quote} names a kind of shop that fjsp does not handle: open, no-wait, no-idle, blocking or"
                " distributed; delete these words to read the numbers as an ordinary shop"
            )

    def parallel_machines(self) -> str | None:
        """Quote what says that each job runs on one machine. Flow shops and job shops may have parallel ones too."""
        has_routes = self.naming(FLOW_SHOP) or self.naming("job shop") or self.saying(r"\bstages?\b")
        return None if has_routes else self.naming(PARALLEL)

    def matrix_kind(self) -> str | None:
        """Tell what a matrix of times is said to be, and refuse it if that is nothing that a matrix can hold."""
        if self.rows_are() == "operation":
            return OPERATION_ROWS
        if self.parallel_machines():
            return PARALLEL
        if quote := self.naming("hybrid flow shop") or (not self.naming("job shop") and self.naming(PARALLEL)):
            raise no_flow_shop(f"{quote} names a hybrid flow shop, and the stages' numbers of machines are missing")
        if self.naming(FLOW_SHOP):
            return FLOW_SHOP
        if quote := self.naming("job shop"):
            raise no_flow_shop(f"{quote} names a job shop, and this matrix has no routes")
        if quote := self.naming("single machine"):
            raise no_flow_shop(f"{quote} names a single machine; give a table with job, machine and duration")
        return None

    def other_data(self) -> str | None:
        """Quote what says that there are numbers other than durations."""
        return self.saying(_OTHER_DATA)

    def rows_are(self) -> str | None:
        """Return `job`, `machine` or `operation`, if a remark such as `one row per job` says what the rows are."""
        link = r" ?(?:[:=]|are|is|sind|son|sont|per|pro|je|por|par|for|of|represents?|为|是|表示|代表) ?"
        link += "(?:(?:each|an?|one|the|一个) ?)?"
        nouns = {"operation": _OPERATION, "job": _JOB, "machine": _MACHINE}
        for axis, names in ((_ROW, {}), (_COLUMN, {"job": "machine", "machine": "job"})):
            for name, noun in nouns.items():
                pattern = rf"(?<!first )(?<![a-z]){axis}{link}{noun}(?![a-z])|{noun} (as|in|are|on) (the )?{axis}\b"
                if (axis == _ROW or name in names) and self.saying(pattern):
                    return names.get(name, name)
        return None

    def count_of(self, name: str) -> int | None:
        """Return the number of jobs or machines that a remark such as `5 jobs` or `machines: 2` gives."""
        noun, found = _JOB if name == "job" else _MACHINE, set()
        for plain in self._texts.values():
            if first := re.search(rf"(\d ?[个台]?)?({_JOB}|{_MACHINE})(数? ?[:=] ?\d)?", plain):
                before, after = rf"(?<![\w.])(\d{{1,9}}) ?[个台]?{noun}", rf"{noun}数? ?[:=]? ?(\d{{1,9}})\b(?! \d)"
                found.update(re.findall(before if first[1] and not first[3] else after, plain))
        return int(found.pop()) if len(found) == 1 else None

    def order_of_sizes(self) -> tuple[str, bool] | None:
        """Return which of `job` and `machine` a heading of the two sizes names first, and whether that is sure.

        `machines x jobs` may give the order of the sizes, or the rows and the columns of a matrix.
        """
        found = ""
        for plain in self._texts.values():
            text = {"n m": "jobs machines", "m n": "machines jobs"}.get(" ".join(re.findall(r"\w+", plain)), plain)
            text = re.sub(r"\b(x|by)\b|[×*]", "X", re.sub(r"\b[nm]\b|line 1", "", text))
            marked = _SIZE_FILLER.sub("", re.sub(_MACHINE, " M ", re.sub(_JOB, " J ", text)))
            found += marked if re.fullmatch("[JM]|(JX?M|MX?J)((initial|time)?seed.*)?", marked) else ""
        order = re.match("JX?M|MX?J", found)
        return ("job" if found[0] == "J" else "machine", "X" not in order[0]) if order else None


def no_flow_shop(cause: str) -> InputError:
    """The error for a matrix of times that would be taken for a flow shop, but for this cause."""
    return InputError(
        f"{cause}; say what the matrix is, with --format {FLOW_SHOP}, --format {PARALLEL} (each job runs on one"
        f" machine) or --format {OPERATION_ROWS} (each row is an operation, which runs on one machine)"
    )


def check_gaps(gaps: int, cells: int) -> None:
    if 2 * gaps > cells:
        raise no_flow_shop(f"{gaps} of the {cells} times are 0 or empty, which is unlike a flow shop")


OTHER_KINDS = (
    f"if each job runs on just one of the machines, give --format {PARALLEL}; if the rows are operations, give --format"
    f" {OPERATION_ROWS}; an open shop looks the same, and is not handled"
)
"""What else a matrix may be that is read as a flow shop."""
