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
_GRAHAM = r"m? ?\d* ?\|[^|]*\| ?([a-z]? ?max|sum|[∑σ]|w?[ij]? ?[cftu] ?[ij]?\b)"
"""What follows the first letter of a problem such as `R||Cmax`."""
_EACH_JOB = r"^(?!.*\b(at|per|simultaneously)\b).*(each|every) job (\w+ ){1,4}"
"""In any shop, a job has one machine at a time and per operation."""
_KINDS = {
    FLOW_SHOP: rf"flow ?(shop|line)|\bin series|\bn?p?fss?p\b|\bf{_GRAHAM}|fliessfertigung|flujo"
    "|流水[车車線线作]|フローショップ|поточн",
    PARALLEL: f"(paral{{1,2}}el\\w*( [a-z]+)?|unrelated) {_MACHINE}|{_MACHINE} (in |en |em )?parall?el"
    f"|{_EACH_JOB}(exactly|only|just|any) one (of the )?machine"
    rf"|parallelmaschinen|\bu?pms?p\b|\b[pqr]{_GRAHAM}|[并並平]行[机機]|並列機械|병렬 ?기계|параллельн",
    "job shop": rf"job ?shop|\bf?jss?p\b|\bj{_GRAHAM}|werkstattfertigung|作业车间|ジョブショップ",
    "hybrid flow shop": r"(hybrid|flexible)\w* flow ?shop|\bhfs?p?\b|混合流水|柔性流水",
    "single machine": r"\b(single|one) machine (sched|prob|total|weighted|inst|tard)|^\W*single machine|^\W*1 ?\||单机",
}
_NO_SERIES = re.compile(
    r"(identical|uniform|alternative|eligible) machines\b(?! order)|^\W*parall?el\b|no fixed (order|route|sequence)"
    f"|{_EACH_JOB}(any|one|a single) (of the )?machine"
)
_VARIANT = "(no ?wait|no ?idle|blocking)"
_NOT_HANDLED = re.compile(
    rf"open ?shop(?! orders)|\boss?p\b|\bo{_GRAHAM}|taller(es)? abiertos?|ateliers? ouverts?|offene werkstatt"
    r"|(done|run|processed|performed|executed|visit\w*) (\w+ ){,3}in (any|arbitrary) order"
    rf"|开放式?车间|開放式?車間|オープンショップ|\b({_VARIANT}|(?<!ly )distributed) (\w+ )?(flow|job) ?shop"
    rf"|(flow|job) ?shop\W+((scheduling|problem|with) )*{_VARIANT}|\|[^|]*\b(nwt|block|{_VARIANT})\b[^|]*\| ?c ?max"
)
_DENIED = re.compile(
    r"\b(not|no|non(?! identical)|without|kein\w*) (an? )?(?!wait|idle|of|fixed)\w+( ?shop| machines?| dates?| ups?)?"
    r"( n?or \w+)*|\bincl\w*\W+(set ?up|changeover|transport)\w*"
)
_OTHER_DATA = re.compile(
    r"\b(due(?! (to|in|on|by)\b)|deadlines?|weights?|releases?(?! v?\d)|arrivals?|set ?ups?|changeovers?|costs?"
    r"|distances?|transport\w*|travel)\b(?!.*\bincluded)|交货期|权重|到达|准备时间|成本|距离"
)
_SIZE_FILLER = re.compile(
    r"\b(numbers?|nb|num|no|nr|n|of|the|and|then|first|line|header|format|sizes?|anzahl|der|und|numero|nombre|de|y|et"
    r"|gives|has|holds|contains|is)\b|数量?|\W"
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

    def check_shop_is_handled(self) -> list[str]:
        """Refuse a kind of shop that is not handled. A line that also names one that is gets a warning instead."""
        doubts = []
        for text, plain in self._texts.items():
            if _NOT_HANDLED.search(plain):
                cause = (
                    f"{brief(text)} names a kind of shop that fjsp does not handle: open, no-wait, no-idle, blocking or"
                    " distributed"
                )
                if not re.search("(flow|job) ?shop", _NOT_HANDLED.sub("", plain)):
                    raise InputError(f"{cause}; delete these words to read the numbers as an ordinary shop")
                doubts.append(f"{cause}; the numbers are read as an ordinary shop")
        return doubts

    def parallel_machines(self) -> str | None:
        """Quote what says that each job runs on one machine. Flow shops and job shops may have parallel ones too."""
        has_routes = self.naming(FLOW_SHOP) or self.naming("job shop") or self.saying(r"\bstages?\b")
        return None if has_routes else self.naming(PARALLEL)

    def against_routes(self) -> str | None:
        """Quote what suggests that a job does not pass all the machines in order."""
        is_named = self.naming(FLOW_SHOP) or self.naming("job shop")
        return self.parallel_machines() or (None if is_named else self.saying(_NO_SERIES))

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
        if quote := self.against_routes():
            raise no_flow_shop(f"{quote} suggests that a job does not pass all the machines in order")
        return None

    def other_data(self) -> str | None:
        """Quote what says that there are numbers other than durations."""
        return self.saying(_OTHER_DATA)

    def rows_are(self) -> str | None:
        """Return `job`, `machine` or `operation`, if a remark such as `one row per job` says what the rows are."""
        link = r" ?(?:[:=]|are|is|sind|son|sont|per|pro|je|por|par|for (?:each|every)|represents?|为|是|表示|代表) ?"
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
        # `Machine 1` is a label, and a lone count in a sentence may be of anything.
        before, after = r"(?<![\w.])(\d{1,9}) ?[个台]?", r"数?(?: ?[:=]|(?<!job)(?<!machine)) ?(\d{1,9})\b(?! \d)"
        for plain in self._texts.values():
            if first := re.search(rf"(\d ?[个台]?)?({_JOB}|{_MACHINE})(数? ?[:=] ?\d)?", plain):
                pattern = f"{before}%s" if first[1] and not first[3] else f"%s{after}"
                is_alone = not _SIZE_FILLER.sub("", re.sub(pattern % noun, "", plain))
                if is_alone or all(re.search(pattern % each, plain) for each in (_JOB, _MACHINE)):
                    found.update(re.findall(pattern % noun, plain))
        return int(found.pop()) if len(found) == 1 else None

    def order_of_sizes(self) -> tuple[str, bool] | None:
        """Return which of `job` and `machine` a heading of the two sizes names first, and whether that is sure.

        `machines x jobs` may give the order of the sizes, or the rows and the columns of a matrix.
        """
        found = ""
        for plain in (clause for line in self._texts.values() for clause in re.split(r"; then|, then|\. ", line)):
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


def other_kinds(besides: str = "") -> str:
    """Say what else a matrix may be that is read as a flow shop. `besides` is the rest of its format."""
    return (
        f"if each job runs on just one of the machines, give --format {PARALLEL}{besides}; if the rows are operations,"
        f" give --format {OPERATION_ROWS}{besides}; an open shop looks the same, and is not handled"
    )
