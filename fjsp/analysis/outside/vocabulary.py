"""The words that head the columns of a table of results."""

import re

from fjsp.inputs.tables import column_name
from fjsp.model.metrics import MEASURES

TERMS = ("block", "objective", "max", "due_dates")
"""The columns that choose among a report's comparisons."""

_ROLES = {
    "instance": r"((test|problem|benchmark)_?)?(instances?|inst|ins|problems?|prob|benchmarks?|data_?sets?|shop|case)"
    r"(_?(name|id))?|instanz|instancia|problema|算例|实例|问题",
    "algorithm": r"(algorithms?|algo?|methods?|solver|approach|heuristic)(_?name)?|algorithmus|algoritmo|算法|方法",
    "run": r"(run|rep|replication|repetition|trial)(_?(id|no|number))?|seed",
    "block": "block",
    "objective": "objective",
    "max": "max|max_rule",
    "due_dates": "due_dates",
    "statistic": "stat(istic)?s?|metric|measure|indicator",
}
_STATISTICS = {
    "std": r"(std|stdev|stddev|sd|s\.d|(std?|standard)[ ._]*dev(iation)?|\N{GREEK SMALL LETTER SIGMA}|标准差)",
    "mean": r"(mean|average|avg|ave|aver|av|平均值?)",
    "best": r"(best([ _]found)?|最优值?)",
    "worst": r"(worst|最差值?)",
    "median": "median",
    "min": "min(imum)?",
    "max": "max(imum)?",
    "runs": r"((#|n|num|no\.?( of)?|number of)?[ _]?runs|replications)",
    "value": "(value|result)",
}
_STATISTIC = "(?:" + "|".join(_STATISTICS.values()) + r")\.?"
_BETWEEN = r"[\s_:/()\[\]±-]+"
_ONE_OR_TWO = rf"(?P<first>{_STATISTIC})(?:{_BETWEEN}(?P<second>{_STATISTIC}))?[)\]]?"
_ALONE, _AT_END, _AT_START = (
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_ONE_OR_TWO}(?P<rest>)",
        rf"(?P<rest>.+?)[\s_:/.(\[-]+{_ONE_OR_TWO}",
        rf"{_ONE_OR_TWO}[\s_:/-]+(?P<rest>.+)",
    )
)
_OF_INSTANCE = re.compile(
    r"(n|m|j|o|no|nr|id|index|size|dim|n_?x?_?m|j_?x?_?m|(n|num|no_of)?_?(jobs?|machines?|operations|ops)"
    r"|jobs_(x_)?machines|flex(ibility)?|l_?b|u_?b|lb_ub|((lower|upper)_)?bounds?|bk[sv]?|best_(known\w*|[lu]b)"
    r"|(known_)?opt(imum|imal)?(_(value|makespan|solution))?|ref(erence)?|year|unnamed_\d+|)"
)
_OPTIMUM = re.compile(r"(c|c_?max|f|z) ?\^?\*", re.IGNORECASE)
_OTHER_FIGURE = re.compile(
    r"(?<![0-9])%|\((s|ms|secs?|h)\)|^t$|[\s_]t$|(?<![^\W_])(time|runtime|cpu|secs?|seconds|gap|a?rpd|rpi|rdi|[am]?re|dev|"
    r"deviation|error|diff|iter(ation)?s|generations|eval(uation)?s|hits|rank$|p.value|improvement|"
    r"nfes?|fes|sr|success|(?<=[\s(\[±])(sem?|ci|iqr|var|variance))(?![^\W_])",
    re.IGNORECASE,
)
_MAKESPAN = re.compile(r"((expected|fuzzy|e)_)?(makespan|c_?max)")
_MEASURE_WITH_STATISTIC = re.compile(
    "|".join(name.replace("_", "[ _]") for name in MEASURES if any(map(_ALONE.fullmatch, name.split("_")))),
    re.IGNORECASE,
)
_FOOTER = re.compile(
    r"((overall|grand)_)?(average|avg|mean|median|total|sum|overall|[am]?rpd|[am]re|wins|rank|平均值?)"
    r"(_(rank|gap|values?|[am]?rpd|[am]?re|deviation|error))?"
    r"|((no_of|number_of|times)_)?best"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|(in )?(m?s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|(time )?units?|tu|kwh|%)\.?"
    r"|[-#\N{EN DASH}\N{EM DASH}]+|name|text",
    re.IGNORECASE,
)


def role_of(header: str) -> str | None:
    """Return the role of a column that holds names, and no figures."""
    return next((role for role, words in _ROLES.items() if re.fullmatch(words, column_name(header))), None)


def measure_of(text: str) -> str | None:
    """Return the built-in measure that a header or a cell names."""
    if _OPTIMUM.fullmatch(text):
        return None
    name = column_name(text)
    return "makespan" if _MAKESPAN.fullmatch(name) else name if name in MEASURES else None


def split_statistics(header: str) -> tuple[str, tuple[str, ...]]:
    """Split a header such as `TS best` or `Mean (SD)` into the rest and the statistics that it names."""
    if measure := _MEASURE_WITH_STATISTIC.search(header):
        # The `avg` of `ai_avg` is no statistic of the runs.
        rest, statistics = split_statistics(header.replace(measure[0], "\0"))
        return rest.replace("\0", measure[0]), statistics
    found = _ALONE.fullmatch(header) or _AT_END.fullmatch(header) or _AT_START.fullmatch(header)
    if not found or measure_of(header):
        return header, ()
    words = (word.rstrip(".") for word in (found["first"], found["second"]) if word)
    names = (next(name for name, each in _STATISTICS.items() if re.fullmatch(each, word, re.I)) for word in words)
    first, *second = names
    return found["rest"], (first,) if second == ["value"] else (first, *second)


def is_numbered_run(header: str) -> bool:
    """Whether a column has one run on each instance, as `Run 3` has."""
    return bool(re.fullmatch(rf"({_ROLES['run']})_?[0-9]+", column_name(header)))


def is_statistic(text: str) -> bool:
    return bool(_ALONE.fullmatch(text))


def describes_instance(header: str) -> bool:
    """Whether a column has an instance's size or bounds."""
    return bool(_OF_INSTANCE.fullmatch(column_name(header)) or _OPTIMUM.fullmatch(header))


def is_other_figure(header: str) -> bool:
    """Whether a column has times, gaps or counts, which are no values of an objective."""
    return bool(_OTHER_FIGURE.search(header))


def is_summary(text: str) -> bool:
    """Whether a name is that of a figure over runs or algorithms. `SD` or `MAX` could be an algorithm's."""
    name = column_name(text)
    return bool(_FOOTER.fullmatch(name)) or name in ("std", "variance") or (len(name) > 3 and is_statistic(text))


def names_no_run(label: str) -> bool:
    """Whether a label in the column of runs is that of a figure over them, of a bound or of a time."""
    is_known = is_statistic(label) or describes_instance(label) or is_other_figure(label)
    return is_summary(label) or (is_known and len(label) > 1)


def is_unit(text: str) -> bool:
    """Whether a cell could stand in a row of units."""
    return bool(_UNIT.fullmatch(text)) and (not is_statistic(text.strip("()[]")) or "min" in text.casefold())
