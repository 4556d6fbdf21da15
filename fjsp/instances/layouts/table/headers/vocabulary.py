"""The words under which people keep each kind of column, row and sheet."""

# ruff: noqa: RUF001

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from fjsp.inputs.tables import TOTALS, column_name
from fjsp.instances.layouts.table.values.units import without_unit


def _without_accents(text: str) -> str:
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)))


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(_without_accents(pattern))


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    """Strip a text of all that the patterns here leave out: case, accents, spaces, signs and a remark in brackets."""
    return _without_accents(column_name(text[:200])).replace("_", "")


def bare_header(header: str, neighbours: Iterable[str] = ()) -> str:
    """Strip a header as `bare` does, and of its unit too."""
    return bare(without_unit(re.sub("(?<=[a-z])(?=[A-Z])", " ", header[:200]), neighbours))


_ID = (
    "ids?|no|nr|num|number|nummer|numero|name|nombre|nome?|index|idx|code|label|key"
    "|编号|編號|序号|序號|名称|名稱|代码|编码|番号|号|號|名|번호|명"
)


def _named(nouns: str) -> str:
    """A noun alone, in two languages, or with a word such as `ID` before or after it."""
    return f"((id|no|nr|num|numero|nombre|nom|номер)(de|du|da|do)?)?({nouns}){{1,2}}({_ID})?"


_JOB = (
    "jobs?|(work|production|shop|job|manufacturing)orders?|workpieces?|auftrag|auftrags|aufträge|trabajos?|trabalhos?"
    "|travail|lavoro|工件|作业|作業|工单|工單|订单|訂單|ジョブ|작업|работа|задание"
)
_PART = (
    "parts?|products?|items?|components?|articles?|sku|lots?|batch|teil|werkstück|pieza|peça|pedido|producto"
    "|零件|产品|產品|製品|제품|деталь|заказ"
)
_OPERATION = (
    "operations?|ops?|oper|operación|operação|operazione|arbeitsgang|vorgang|vorgangs|工序|工程|공정|операция|операции"
)
_STEP = "steps?|stages?|process|phase|schritt|etapa|étape|paso|操作|阶段|階段|步骤|工步"
_TASK = "tasks?|activity|tarea|tarefa|tâche|任务|任務"
_MACHINE = (
    "machines?|mach|mch|mc|resources?|equipment|maschinen?|máquinas?|macchina|makine|mesin|机器|機器|机床|设备|設備|机台"
    "|機台|機械|マシン|기계|설비|станок|станка|машина|оборудование"
)
_STATION = "(work)?stations?|work(cent(er|re)|place)s?|wc|processors?|arbeitsplatz|工位|工作中心|工作站"
_ELIGIBLE = (
    "eligible|alternative|alternate|available|usable|candidate|allowed|possible|capable|compatible|optional"
    "|可选|可選|可用"
)
_TIME = (
    "times?|durations?|dur|dauer|zeit|tiempo|tempo|temps|durée|duración|duração|durata|时间|時間|时长|工时|工時|耗时|用时"
    "|시간|время|длительность"
)
_WORK = (
    "processing|process|proc|operation|op|task|job|machining|machine|run|running|execution|production|work|service"
    "|bearbeitungs|prozess|加工|处理|處理|処理|工序|作业|作業|所要|가공|처리|작업"
)
_SETUP = (
    "setups?|changeovers?|sdst|rüst(en)?|preparación|réglage|准备|準備|换模|換模"
    "|换型|換線|换线|调整|切换|设置|段取り?|셋업|переналадка|наладка"
)
_TRANSPORT = "transport(ation|e|s)?|travel(l?ing)?|transfer|transit|move(ment)?|运输|運輸|搬运|搬送|转运|转移|운반"
_POWER = "powers?|energy(rate)?|consumption|kw|leistung|potencia|功率|能耗|電力"
_TOOK = f"({_WORK})?({_TIME})"


def _part(words: str) -> str:
    return f"({words})({_TOOK}|value|estimate|[tpd])?|({_TOOK}|pt|[tpd])({words})"


HEADERS = {
    role: _words(pattern)
    for role, pattern in {
        "job": _named(_JOB) + f"|order({_ID})",
        "operation": f"(job)?{_named(_OPERATION)}",
        "machine": f"({_ELIGIBLE}|assigned|required|加工|使用)?{_named(_MACHINE)}(options|list|set|required|used|集)?",
        "duration": f"duration|({_WORK})({_TIME})|({_TIME})(required|needed|de(proces\\w+|traitement)|обработки)"
        "|processing|ptime|加工时间processingtime",
        "low": _part("low|lower|lowerbound|lb|min|minimum|optimistic|best|bestcase|shortest|最短|最小|乐观|樂觀|下限"),
        "mode": _part("mode|modal|mid|middle|likely|mostlikely|probable|mostprobable|normal|peak|最可能|最有可能|正常"),
        "high": _part(
            "high|upper|upperbound|ub|max|maximum|pessimistic|worst|worstcase|longest|最长|最大|悲观|悲觀|上限"
        ),
        "release": "(job|order)?(released?|arrival|arrives?|ready)(time|date|at|from)?"
        "|earlieststart(time|date)?|availablefrom|r[ij]|(到达|释放|就绪|到達|釋放)[时時][间刻間]",
        "due": "(job|order)?(due|deadline)(date|time|at|by)?|deliverydate|d[ij]"
        "|交[货貨]?期|交货时间|截止(时间|日期)|納期|납기",
        "due_earliest": "dueearliest",
        "due_from": "duefrom",
        "due_latest": "duelatest",
        "weight": "(job|order|tardiness|priority)?weights?|w[ij]|tardiness(penalty|cost)"
        "|(工件|订单)?(权重|權重)|重み|가중치",
        "kind": f"(job|part|product|operation|{_SETUP})?(kind|family|familie|familia)({_ID})?"
        f"|({_SETUP})(type|group|class|类型|组)|(工件|产品|零件)族",
        "setup": f"({_SETUP})({_TIME})?|({_TIME})(de)?({_SETUP})|prep(aration)?time",
        "from": "(from|before|current|prev|previous|preceding|predecessor|source|origin|von)"
        "(job|kind|family|type|product|machine|op"
        f"|operation|station)?({_ID})?|(job|kind|family|product|machine)(from|before)"
        "|从|從|起点|前(一?个?工件|序|一类)",
        "to": "(to|after|next|following|successor|target|destination|dest|nach)(job|kind|family|type|product|machine|op"
        f"|operation|station)?({_ID})?|(job|kind|family|product|machine)(to|after)"
        "|到|至|终点|[后後](一?个?工件|序|一类)",
        "transport": f"({_TRANSPORT})({_TIME})?",
        "active": f"({_POWER})?(active|processing|working|work|running|run|busy|operating|load|加工|运行|工作|负载)"
        f"({_POWER}){{0,2}}",
        "idle": f"({_POWER})?(idle|idling|standby|waiting|noload|空闲|空载|待机|空转|閒置)({_POWER}){{0,2}}",
    }.items()
}
"""The headers that plainly mean a role."""

JOB, MACHINE = _words(f"j|{_named(f'{_JOB}|{_PART}|order')}"), _words(f"m|{_named(f'{_MACHINE}|{_STATION}')}")
STEP = _words(f"o|{_named(f'{_OPERATION}|{_STEP}|{_TASK}')}")
SEQUENCE = _words(
    "(op(eration)?|rout(e|ing)|process|task|job)?(seq(uence)?|step|order|stage)(no|nr|num(ber)?|id)?|(工序|加工)?[顺順]序"
    "|reihenfolge|secuencia"
)
PART, TASK, STATION = _words(_named(_PART)), _words(_named(_TASK)), _words(f"({_ELIGIBLE})?{_named(_STATION)}")
STAGE = _words(_named(_STEP))
ANY_ID = _words(f"order|{_ID}")
ANY_TIME = _words(
    f"(total|cycle|unit|standard|std|estimated|est|expected|planned|fuzzy|interval|标准|模糊|单件)?{_TOOK}"
    "(perunit|perpiece)?|pt|pijk?|minutes|mins|hours|hrs|seconds|分钟|小时"
)
ANY_KIND = _words(
    f"(job|part|product)?(type|group|class|category|colou?r|material)({_ID})?|{_named(_PART)}|(工件|产品)?(类型|类别|种类)"
)
ANY_POWER = _words(f"(rated|machine|额定)?({_POWER}){{1,2}}")
ELIGIBLE = _words(_ELIGIBLE)
ROUTE = _words(
    "routes?|routings?|sequences?|(machines?|work|operations?|process(ing)?)(sequences?|seq|order|route|routing)"
    "|reihenfolge|ruta|(工艺|加工)?路线|(机器|機器|加工)?[顺順]序"
)
TOTAL = _words(f"(grand|sub)?totals?({_TOOK}|work|load)|{TOTALS}")
NO_MACHINE = _words(
    f"{_ID}|unnamed0|qty|quantity|(lot|batch)size|pieces|demand|priority|costs?|price|profit|customer|client|status|date"
    "|position|(start|end|finish|completion)(time|date|low|mode|high)?|makespan|n(um|umber|o)?(of)?(operations|ops)"
    "|promised?(date|time|by|for)?|(ship|deliver|need(ed)?|required|finish|complete|done)by|(ship|target)date|liefertermin"
    "|order(date|time)|(customer|client)(id|no|nr|number)"
    f"|(lead|wait(ing)?|queue|delay|lag|slack|flow)({_TIME})?|rush|urgen(t|cy)|importance|rank|penalty|units|amount|volume"
    "|margin|revenue|value|数量|批量|优先级|工序数|等待时间"
)
"""The columns of a wide table that are neither machines nor have a role."""
WORKED_OUT = _words("costs?|price|profit|revenue|slack|makespan|(start|end|finish|completion)(time)?")
"""The columns that people work out from a table, and that are never read."""
_ATTRIBUTE = (
    "arriv(e|es|ed|al)|releas(e|ed)|ready|due|deadline|deliver(y|ed)?|start|end|begin|earliest|latest|window|date|day|shift"
    "|typ[eo]?|kind|class|category|group|family|colou?r|material|priority|prio|weight|size|length|width|height|area|qty"
    "|quantity|count|value|cost|price|tardiness|earliness|penalty|ankunfts?|liefer(ung)?|eingang|"
    "received|shipped|placed|ordered|requested|freigabe|termin|fällig(keit)?"
    "|gewicht|menge|priorität|art|gruppe|farbe|kunde|llegada|chegada|entrega|liberación|peso|cantidad|prioridade?|fecha"
    "|arrivée|livraison|échéance|poids|quantité|priorité|arrivo|consegna|到达|到達|到着|交付|交货|下单|截止|开始|结束|完成|类型"
    "|类别|种类|重量|权重|数量|优先级|納期|срок|поступления|тип|вес"
)
_ABOUT = f"{_JOB}|{_PART}|order|{_TIME}|{_ID}|hora|heure|ora|data|datum|of|to|at|de|da|di|[dlt]|min|max|planned"
OF_JOBS = _words(f"(?=.{{,60}}$)({_ABOUT}){{,3}}({_ATTRIBUTE})({_ATTRIBUTE}|{_ABOUT}){{,3}}")
"""The headers, such as `Job type` and `time_arrive`, that describe a job and so name no machine."""
OF_MACHINES = _words(
    f"(machine|total|max|daily)?((work)?load|capacity|availab(le|ility)|utili[sz]ation|efficiency|speed|rate|costs?|work"
    f"|downtime|maintenance|{_POWER})({_TIME}|hours|minutes|per\\w*)?|(n|no|num|number)?(of)?machines|count|all|overall"
    "|median|kapazität|auslastung|负荷|负载|产能"
)
"""The rows of a wide table that tell of its machines, and are no jobs."""

TITLES = {
    "set-ups": _words(f"(sequencedependent)?({_SETUP})"),
    "transport": _words(f"(?<!re)({_TRANSPORT})"),
    "powers": _words(f"(?<!man)(?!kw[0-9])({_POWER})"),
}
"""What a sheet's title has in it, if the sheet is about one of these."""
TITLE_FILLER = _words(
    f"{_TIME}|matrix|matrices|table|list|data|sheet|values|rules|general|common|default|between|for|per|by|on|of|in|the"
    "|all|machines?|jobs?|famil(y|ies)|kinds?|products?|矩阵|表"
)
TIME_TITLE = _words(f"{_TIME}|minutes|hours|seconds|processing|分钟|小时")
COSTS = _words("cost|price|distance|kosten|成本|费用|距离")
EMPTY_MACHINE = _words("start|initial|init|empty|emptymachine|idle|none|null|begin|first|dummy|0|初始|开始|空")
ANYTHING = _words("(any|all|anything|任意|所有|全部)(machines?|机器|设备)?")
_NOTHING = re.compile(r"[-‐‑‒–—―−－_/\\x×✗.*∞]{1,3}|n/?a|n\.a\.|nan|none|null|inf(inity)?|无|無|不可", re.IGNORECASE)


def is_nothing(cell: str) -> bool:
    """Whether a cell is empty, or has what people type to say so."""
    return not cell or bool(_NOTHING.fullmatch(cell))


def role_of(name: str) -> str | None:
    """Return the role that a bare header plainly means."""
    return next((role for role, words in HEADERS.items() if words.fullmatch(name)), None)


def word_of_numbered(label: str) -> str | None:
    """Return the bare word of a label such as `M1` or `Job 12`, which is empty for a number alone."""
    found = re.fullmatch(r"(\D*)[0-9]+", bare(label))
    return found[1] if found else None


def are_numbered(labels: Iterable[str], words: re.Pattern[str]) -> bool:
    """Whether each label is one of the words with a number."""
    found = {word_of_numbered(label) for label in labels}
    return bool(found) and all(word and words.fullmatch(word) for word in found)
