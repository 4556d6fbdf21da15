"""Tables of results as people type them."""

from decimal import Decimal

import pytest

from fjsp.analysis.outside.matching import name_key
from fjsp.analysis.outside.reading import read_outside_file
from fjsp.inputs.errors import InputError, InputWarning
from fjsp.inputs.spreadsheets import workbook_file

MEANS = {("la16", "TS", "mean", 950.5), ("la16", "GA", "mean", 1001.25)}
SPREAD = MEANS | {("la16", "TS", "std", 3.1), ("la16", "GA", "std", 12)}
BEST = MEANS | {("la16", "TS", "best", 945), ("la16", "GA", "best", 980)}
UNNAMED = {("la16", "paper", "best", 945), ("la16", "paper", "mean", 950.5)}
TS = {each for each in BEST if "TS" in each}
RUNS = {("la16", "TS", "value", 945), ("la16", "TS", "value", 950.5)}


def read(folder, content):
    (path := folder / "paper.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    file = read_outside_file(path)
    return {(each.instance, each.algorithm, each.statistic, each.figure.value) for each in file.figures}, file.notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("instance,algorithm,mean\nla16,TS,950.5\nla16,GA,1001.25", MEANS),
        ("Table 3\n\nPROBLEM;Method;Avg.;SD\nla16;TS;950,5;3,1\nla16;GA;1.001,25;12\nAverage;TS;950,5;", SPREAD),
        ("Instance\tAlgorithm\tMean ± Std\nla16\tTS\t950,5 ± 3,1\nla16\tGA\t1 001,25±12", SPREAD),
        ('instance,algorithm,value\nla16,TS,950.5 +- 3.1\nla16,GA,"1,001.25 +/- 12"', SPREAD),
        ("instance;TS;GA\nla16;950,5 ± 3,1;1001,25 ± 12\nla17;-;n/a\nMean;1;2".encode("utf-16"), SPREAD),
        ("Instance & TS & GA \\\\ \\hline\nla16 & $\\mathbf{950.5} \\pm 3.1$ & 1001.25$\\pm$12 \\\\\n\\hline", SPREAD),
        ("| | TS | GA |\n|---|---|---|\n| la16 | **950.5** ± 3.1 | 1001.25 ± 12 |", SPREAD),
        ("Algorithm,la16\nTS,950.5 ± 3.1\nGA,1001.25 ± 12", SPREAD),
        ("instance,TS mean (sd),GA mean (sd)\nla16,950.5 (3.1),1001.25 (12)", SPREAD),
        ("instance,TS best,TS mean,GA (Best),GA_avg\nla16,945*,950.5,980^a,1001.25", BEST),
        ("instance,algorithm,Best (Avg)\nla16,TS,945 (950.5)\nla16,GA,980 (1001.25)", BEST),
        ("instance,algorithm,best Cmax,average makespan\nla16,TS,945,950.5\nla16,GA,980,1001.25", BEST),
        ("Instance,TS,,GA,\n,Best,Mean,Best,Mean\nla16,945,950.5,980,1001.25", BEST),
        (",TS,,GA,\nInstance,Best,Mean,Best,Mean\nla16,945,950.5,980,1001.25", BEST),
        ("Instance,Best,,Mean,\n,TS,GA,TS,GA\nla16,945,980,950.5,1001.25", BEST),
        ("Instance,,TS,GA\nla16,best,945,980\nla16,avg,950.5,1001.25", BEST),
        ("instance,algorithm,statistic,value\nla16,TS,best,945\nla16,TS,mean,950.5", TS),
        ("instance,algorithm,variable,Cmax\nla16,TS,Best Cmax,945\nla16,TS,**Avg**,950.5", TS),
        ("instance,algorithm,variable,value\nla16,TS,Run 1,945\nla16,TS,Run 2,950.5", RUNS),
        *(
            (f"instance,best {measure},{measure} mean,algorithm\nla16,945,950.5,TS", TS)
            for measure in ("ai_avg", "ai_min", "mean_tardiness", "max workload")
        ),
        ("instance,algorithm,value\nla16,TS,945", {("la16", "TS", "value", 945)}),
        ("instance,TS best (avg),GA best (avg)\nla16,945 (950.5),980 (1001.25)", BEST),
        ("instance algorithm seed makespan\nla16  TS 1 945\nla16  TS 2 950.5", RUNS),
        ("instance,algorithm,run,value\nla16,TS,a,945\nla16,TS,b,950.5", RUNS),
        ("instance,algorithm,run,value\nla16,TS,3fa9c2d1,945\nla16,TS,77120934,950.5", RUNS),
        ("instance,algorithm,value\nla16,TS,945\nla16,TS,950.5\nAverage,,947.75", RUNS),
        ("instance,algorithm,run,value,mean\nla16,TS,1,945,\nla16,TS,2,950.5,\nla16,GA,-,,1001.25", RUNS | MEANS - TS),
        ("# Instance,Algorithm,Run 1,Run 2\nla16,TS,945,950.5", RUNS),
        ("instance,algorithm,run,best\nla16,TS,1,945\nla16,TS,2,9.505E+02", RUNS),
        ("instance,algorithm,Min,n\nla16,TS,945,30", {("la16", "TS", "min", 945), ("la16", "TS", "runs", 30)}),
    ],
)
def test_plain_spellings_are_read_alike_and_without_remark(tmp_path, text, expected):
    assert read(tmp_path, text) == (expected, [])


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("instance,TS,GA\nla16,950.5,1001.25", MEANS, "under TS, GA is taken as the mean"),
        (
            "instance,n,m,Size,LB,UB,BKS,Best known,TS,time (s),GA,GA gap %,Best\n"
            "la16,10,10,10x10,717,945,945,945,950.5,3,1001.25,6,950.5",
            MEANS,
            "not read: n, m, Size, LB, UB, BKS, Best known, time (s), GA gap %, Best",
        ),
        ("Instance,LB,TS,,,GA,\n,,Best,Avg,CPU,Best,Avg\nla16,717,945,950.5,2,980,1001.25", BEST, "read: LB, TS CPU"),
        ("instance,n,m,algorithm,mean,Avg time\nla16,10,10,TS,950.5,1\n,,,GA,1001.25,2", MEANS, "read: n, m, Avg time"),
        ("instance,TS,GA\nla16,950.5 (3.1),1001.25(12)", SPREAD, "taken as the standard deviation"),
        ("instance,algorithm,value,makespan\nla16,TS,945,1\nla16,TS,950.5,2", RUNS, "not read: makespan"),
        ("instance,TS\nla16,945\nla16,950.5", RUNS, "each row is taken as a run"),
        ("instance,algorithm,best\nla16,TS,(20, 28, 37)", {("la16", "TS", "best", 28.25)}, "its expected value"),
        ("instance;algorithm;mean\nla16;TS;(20,5; 28; 37,5)", {("la16", "TS", "mean", 28.5)}, "its expected value"),
        ("Instance,Stat,TS,GA\nla16,Best,945,980\nla16,Avg,950.5,1001.25\nla16,Time,9,8", BEST, "rows are not read: T"),
        ("Instance,,TS,GA\nla16,Best,945,980\n,Avg,950.5,1001.25\n,Feasible,9,8", BEST, "rows are not read: Feasible"),
        ("Instance,Kind,TS,GA\nla16,Cmax,950.5,1001.25\nla16,CPU,9,8", MEANS, "rows are not read: CPU"),
        ("instance,algorithm,metric,mean\nla16,TS,Cmax,950.5\nla16,TS,time,8\nla16,GA,Cmax,1001.25", MEANS, "d: time"),
        (
            "instance,algorithm,metric,value\nla16,TS,makespan,945\nla16,TS,time,812\nla16,TS,makespan,950.5",
            RUNS,
            "rows are not read: time",
        ),
        ("instance,algorithm,run,host,value\nla16,TS,1,a,945\nla16,TS,2,b,950.5", RUNS, "not read: host"),
        *(
            (f"Instance,TS,,GA,,\n,Best,Avg,{first},Best,Avg\nla16,945,950.5,9,980,1001.25", BEST, f"read: {first}")
            for first in ("LB", "UB", "Opt", "n")
        ),
        (
            "Instance,TS,,GA,\n,Avg,SD,LB,Best\nla16,950.5,3,717,980",
            {("la16", "TS", "mean", 950.5), ("la16", "TS", "std", 3), ("la16", "GA", "best", 980)},
            "taken as TS: Avg, SD; GA: Best",
        ),
        (
            ",Size,,,TS,,,GA,\nInstance,n,m,Best,Avg,SD,Best,Avg,SD\nla16,10,10,945,950.5,3.1,980,1001.25,12",
            BEST | SPREAD,
            "taken as TS: Best, Avg, SD; GA: Best, Avg, SD",
        ),
        (",,Best,,Mean\nInstance,TS,GA,TS,GA\nla16,945,980,950.5,1001.25", BEST, "taken as Best: TS, GA; Mean: TS, GA"),
        *(
            (f"Instance,Best,Avg,{other}\nla16,945,950.5,80", UNNAMED, f"not read: {other}")
            for other in ("NFE", "SR", "C*", "Cmax*", "Feasible")
        ),
        ("Instance,C*,Best,Avg,NFE,SR\nla16,945,945,950.5,8000,80", UNNAMED, "not read: C*, NFE, SR"),
        ("Instance,Best,TS best,TS avg,TS feasible\nla16,900,945,950.5,30", TS, "not read: Best, TS feasible"),
        ("Instance,Method,Cmax\nla16,TS,945", {("la16", "TS", "value", 945)}, "under Cmax is taken as one run"),
        ("instance,run,seed,TS\nla16,1,7,945\nla16,2,8,950.5\nla16,mean,,947.75", RUNS, "line 4 is left out"),
        ("instance,run,TS,Total\nla16,1,945,945\nla16,2,950.5,950.5", RUNS, "not read: Total"),
        ("instance,algorithm,value\nla16,TS,945\n,TS,950.5", RUNS, "repeats the one above"),
        *(
            (
                f"instance,algorithm,run,{header}\n{units}\nla16,TS,1,945\nla16,TS,2,950.5",
                RUNS,
                "line 2 is taken as a row of units",
            )
            for header in ("value", "makespan")
            for units in (
                ",,,min",
                "-,-,-,[h]",
                "(name),(name),#,(time units)",
                ",,,Stunden",
                "Unit,,,s",
                "instance,algorithm,run,min",
            )
        ),
        ("Instance,TS,,GA,\n,Best,Mean,Best,Mean\n,min,min,min,min\nla16,945,950.5,980,1001.25", BEST, "row of units"),
        ("instance,TS,GA,gap\n,h,h,%\nla16,950.5,1001.25,3", MEANS, "row of units"),
        ("instance,mean\nla16,950.5", {("la16", "paper", "mean", 950.5)}, "it is called 'paper'"),
    ],
)
def test_each_assumption_is_stated(tmp_path, text, expected, note):
    figures, notes = read(tmp_path, text)
    assert figures == expected and note in " ".join(notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2", "expected a header with instance"),
        ("algorithm,mean\nTS,3", "line 1: the column instance is missing"),
        ("instance,algorithm,time\nla16,TS,3", "line 1: no column has results"),
        ("instance,algorithm,mean,avg\nla16,TS,3,4", "two columns hold the same thing"),
        ("instance,algorithm,mean\nla16,TS,950,5", "line 2: more cells"),
        ('instance,algorithm,mean\nla16,TS,"1,001"', "line 2: 1,001 can be read in two ways.*without thousands marks"),
        ("instance;algorithm;mean\nla16;TS;1.001", "line 2: 1.001 can be read in two ways"),
        ("instance;TS;GA\nla16;950,5;1001.25", "cannot have the same decimal mark"),
        ('instance,TS\nla16,"920,945,980"\nla17,1.5', "line 2: 920,945,980 may be one number or three"),
        ("instance,algorithm,mean\nla16,TS,timeout", "line 2: expected a number, got 'timeout'"),
        ("instance,algorithm,mean\nla16,TS,1e999", "line 2: expected a number"),
        ("instance,algorithm,best\nla16,TS,945 (12)", "has two figures"),
        ("instance,algorithm,mean,runs\nla16,TS,945,2.5", "whole number"),
        ("instance,algorithm,mean,std\nla16,TS,945,-2", "standard deviation"),
        ("instance,TS\nla16,945\n,950", "line 3: the cell under instance is empty"),
        ("instance,algorithm,variant,value\nla16,TS,a,945\nla16,TS,b,950", "line 3: .*'a' and 'b' under variant"),
        ("instance,move,TS\nla16,best,945\nla16,first,950", "line 3: .*'best' and 'first' under move"),
        ("instance,stat,TS\nla16,best,945\nla17,,950", "line 3: the cell that says what the row holds is empty"),
        ("instance,algorithm,stat,mean\nla16,TS,best,945", "line 2: the row says 'best' and the header 'mean'"),
        ("instance,algorithm,metric,value\nla16,TS,time,945", "no results; these rows are not read: time"),
        (",,TS,,GA\nInstance,Best,Avg,SD,Best\nla16,945,950,3,980", "line 1: .*which name the column 'Best' belongs"),
        ("Instance,GA,SA,Best,Avg\nla16,980,990,945,950", "line 1: it is not clear whose best and mean"),
        ("instance,TS\nla16,945 (950.5)", "line 2: it is not clear what the two figures"),
        ("instance,algorithm,mean\nla16,TS,950.5 (945)", "line 2: it is not clear what the two figures"),
        ("instance,algorithm,best (avg)\nla16,TS,945 ± 3", "line 2: .* has a spread"),
        ("instance,algorithm,Mean (SE)\nla16,TS,950 (2)", r"not understood as such: 'Mean \(SE\)'"),
        ("instance,algorithm,Mean ± CI\nla16,TS,950 ± 2", "not understood as such: 'Mean ± CI'"),
        ("instance,TS mean ± CI\nla16,950 ± 2", "not understood as such: 'TS mean ± CI'"),
        ("instance,algorithm,Cbest,Cavg\nla16,TS,945,950", "not understood as such: 'Cbest', 'Cavg'"),
        ("instance,algorithm,mean\n,,%\nla16,TS,2.5", "line 2: the row of units has '%' under 'mean'"),
        ("instance,TS,GA\n,min,min\nla16,945,980", "line 2: 'min' under 'TS' may be minutes or the minimum"),
        ("instance TS GA\nla16 945", "line 2: spaces do not tell"),
        ("instance,algorithm,mean\nla16,TS,-", "has no results"),
    ],
)
def test_a_faulty_or_ambiguous_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"paper.csv: .*{message}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "label", ["Total", "Variance", "BKS", "Time", "", "-", "Summe", "合计", "95% CI", "Q1", "Best of 2"]
)
@pytest.mark.parametrize(
    "table",
    [
        "instance,algorithm,run,value\nla16,TS,1,945\nla16,TS,2,950.5\nla16,TS,{},15",
        "instance,algorithm,seed,value\nla16,TS,r1,945\n,,r2,950.5\n,,{},15",
        "Instance;Run;TS\nla16;Run 1;945\nla16;Run 2;950,5\nla16;{};15",
        "No,instance,algorithm,value\n1,la16,TS,945\n2,la16,TS,950.5\n{},la16,TS,15",
        "instance,algorithm,run,value\nla16,TS,1,945\nla16,TS,2,950.5\nla16,{},,15",
    ],
)
def test_among_numbered_runs_a_row_without_a_number_is_left_out(tmp_path, table, label):
    figures, notes = read(tmp_path, table.format(label))
    assert figures == RUNS and "line 4 is left out" in " ".join(notes)


@pytest.mark.parametrize(
    "footer", [",,15,", ",TS,15,", "la16,,15,", "la16,Total,15,", ",Streuung,15,", "la16,TS,15,mean"]
)
def test_a_footer_under_unnumbered_runs_is_left_out(tmp_path, footer):
    figures, notes = read(tmp_path, f"instance,algorithm,value,note\nla16,TS,945,\nla16,TS,950.5,\n{footer}")
    assert figures == RUNS and "line 4 is left out" in " ".join(notes)


@pytest.mark.parametrize(
    "labels", [("{algorithm}-1", "{algorithm}-2"), ("{instance}_1", "{instance}_2"), ("1st", "2nd"), ("1.0", "2.0")]
)
def test_each_algorithm_and_instance_may_number_its_runs_in_its_own_way(tmp_path, labels):
    runs = {(shop, name, "value", value) for shop in ("la16", "ft10") for name in ("TS", "GA") for value in (945, 946)}
    rows = [f"{i},{a},{labels[v - 945].format(instance=i, algorithm=a)},{v}" for i, a, _, v in sorted(runs)]
    assert read(tmp_path, "\n".join(["instance,algorithm,run,value", *rows])) == (runs, [])


@pytest.mark.parametrize(
    ("header", "runs", "others"),
    [
        ("run,value", ["1,945", "2,950.5"], ["la16,TS,Q1,15", "la16,TS,Q2,15", "la16,TS,Q3,15"]),
        ("run,value", ["1,945", "2,950.5"], ["la16,TS,1.5,15"]),
        ("run,value", ["1,945", "2,950.5"], ["la16,Total,3,15"]),
        ("run,value", ["a,945", "b,950.5"], ["la16,TS,SD,15", "la16,TS,Max,15", "la16,TS,BKS,15"]),
        ("Lauf,value", ["1,945", "2,950.5", "4,945"], ["la16,TS,,15"]),
        ("value,note", ["945,", "950.5,"], ["la16,TS,15,mean", "la16,TS,15,SD"]),
        ("value,note", ["945,", "950.5,"], ["la16,TS,15,max"]),
        ("value", ["945", "950.5"], ["la16,Min,15", "la16,SD,15"]),
    ],
)
@pytest.mark.parametrize("is_above", [False, True])
def test_rows_that_sum_up_runs_are_left_out_above_and_below_them(tmp_path, header, runs, others, is_above):
    rows = [f"la16,TS,{run}" for run in runs]
    lines = [f"instance,algorithm,{header}", *(others + rows if is_above else rows + others)]
    figures, notes = read(tmp_path, "\n".join(lines))
    assert figures == RUNS and "is left out" in " ".join(notes)


def test_a_data_frames_index_does_not_make_a_footer_a_run(tmp_path):
    text = ",instance,algorithm,value,note\n0,la16,TS,945,\n1,la16,TS,950.5,\n2,la16,TS,15,mean"
    assert read(tmp_path, text)[0] == RUNS


def test_an_unnumbered_run_with_a_remark_counts_and_is_named(tmp_path):
    figures, notes = read(tmp_path, "instance,algorithm,value,note\nla16,TS,945,\nla16,TS,950.5,optimal")
    assert figures == RUNS and notes == ["line 3 counts like the rows beside it, though it has 'optimal'"]


@pytest.mark.parametrize("name", ["<b>x</b>", "=1+1", "50%_&", "$a$", "../x", "GA (Lei 2010)", "2-opt"])
def test_a_name_stays_as_it_is_typed(tmp_path, name):
    for text in (f"instance,algorithm,mean\nla16,{name},950", f"instance,{name}\nla16,950"):
        assert read(tmp_path, text)[0] == {("la16", name, "mean", 950)}


def test_the_plus_minus_sign_survives_a_windows_code_page(tmp_path):
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read(tmp_path, "instance;TS;GA\nla16;950,5 ± 3,1;1001,25 ± 12".encode("cp1252"))[0] == SPREAD


def test_a_workbook_may_have_a_sheet_for_each_algorithm(tmp_path):
    means = {"TS": "950.5", "GA": "1001.25"}
    sheets = {name: [["Instance", "Mean"], ["la16", Decimal(mean)]] for name, mean in means.items()}
    assert read(tmp_path, workbook_file(sheets))[0] == MEANS


def test_spellings_of_an_instance_match_and_other_instances_do_not():
    assert len(set(map(name_key, ["la01", "LA01", "La 1", "data/la01.txt", "la01 (10x5)", "la\\_01", "la01*"]))) == 1
    assert name_key("MT10") == name_key("ft10")
    assert len(set(map(name_key, ["la01", "la10", "S10.1", "S1.01", "S101", "la01-fuzzy"]))) == 6
