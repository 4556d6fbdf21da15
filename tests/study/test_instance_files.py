import json
import shutil
from pathlib import Path

import pytest

import fjsp
from fjsp.inputs.settings import SettingError
from fjsp.study.instance_entries import read_instances
from tests.helpers import store_study

MANY = "instance one\n1 1\n0 5\ninstance two\n1 1\n0 6\n"


def write(*names, text=None):
    for number, name in enumerate(names, 11):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text or f"1 1\n0 {number}\n")


def shops(*items, folder="."):
    return [instance for _, instance in read_instances(list(items), ("instances",), Path(folder))]


def names(*items, folder="."):
    return [shop.name for shop in shops(*items, folder=folder)]


def test_a_folder_gives_its_own_files_in_the_order_that_people_count():
    write("data/s10.txt", "data/S2.fjs", "data/s1", "data/a.txt", "data/.hidden.txt", "data/below/b.txt")
    assert names("data") == names("data/") == names("data/*") == ["a", "s1", "S2", "s10"]
    assert {shop.family for shop in shops("data")} == {None}


def test_patterns():
    write("data/a1.txt", "data/a2.dat", "data/x/b1.txt", "data/x/y/b2.txt", "data/.git/c.txt")
    Path("data/x/loop").symlink_to("..")
    assert names("data/*.txt") == ["a1"] and names("data/a[12].???") == ["a1", "a2"]
    assert names("data/**/*.txt") == names("**/*.txt") == ["a1", "b1", "b2"]
    assert names("data/**") == names(f"{Path.cwd()}/data/**") == ["a1", "a2", "b1", "b2"]


def test_files_of_one_name_are_told_apart_by_as_little_as_needed():
    write("p/a/shop.txt", "p/b/shop.txt", "p/b/other.txt", "q/b/shop.txt", "q/b/shop.dat", "q/ft06.txt")
    assert names("p/**") == ["a/shop", "other", "b/shop"]
    assert names("p/a/shop.txt", {"file": "p/b/shop.txt"}) == ["a/shop", "b/shop"]
    assert names("p/b/shop.txt", "q/b/*.txt") == ["p/b/shop", "q/b/shop"]
    assert names("q/b") == ["shop.dat", "shop.txt"]
    assert names("ft06", "q/ft06.txt") == ["ft06", "q/ft06"]
    assert names("p/a/shop.txt", {"file": "p/b/shop.txt", "name": "mine"}) == ["shop", "mine"]
    assert names("shop.txt", "../b/shop.txt", folder=Path.cwd() / "p/a") == ["shop", "b/shop"]
    with pytest.raises(SettingError, match="a second instance is named 'shop'"):
        names("p/a", "p/a/shop.txt")


def test_real_names_come_before_patterns():
    write("a[1].txt", "a1.txt", "b*.txt", "bc.txt", "set [x]/c.txt", "ft06/d.txt")
    assert names("a[1].txt", "b*.txt") == ["a[1]", "b*"]
    assert names("set [x]") == names("set [x]/*.txt") == names("*.txt", folder="set [x]") == ["c"]
    assert names("ft06", "ft06/") == ["ft06", "d"]


def test_strays_are_left_out_with_a_warning_and_a_faulty_instance_is_not():
    write("data/a.txt", "data/README.txt", "data/plot.py", "data/~$book.xlsx")
    write("data/notes.txt", text="These shops are from 2019, by Ann.\n")
    with pytest.warns(fjsp.InputWarning, match=r"4 file\(s\) are no instances.*notes.txt, plot.py, README.txt"):
        assert names("data") == ["a"]
    with pytest.raises(SettingError, match=r"no instance files here, only plot\.py"):
        names("data/*.py")
    write("data/b.txt", text="2 1\n0 x\n0 5\n")
    with pytest.raises(SettingError, match=r"(?s)b\.txt: line .*data/\?\.txt includes this file"):
        names("data/?.txt")


def test_nothing_found():
    write("data/below/a.txt")
    with pytest.raises(SettingError, match=r"no files in this folder; data/\*\* takes those below it"):
        names("data")
    with pytest.raises(SettingError, match="no such file, and none matches it as a pattern"):
        names("data/*.txt")


def test_files_of_many_instances():
    write("a/many.txt", "b/many.txt", text=MANY)
    assert names("a") == names("a/many.txt:*") == ["one", "two"]
    assert names("*/many.txt:two") == names("a/many.txt:two", "b/many.txt:two") == ["a/two", "b/two"]
    with pytest.raises(SettingError, match="pick one"):
        names("a/many.txt")


def test_options_and_a_name_hold_for_every_file():
    write("a.txt", "b.txt", text="2 2\n5 6\n7 8\n")
    first, second = shops({"file": "*.txt", "format": "flow-by-job", "name": "flow"})
    assert (first.name, second.name, second.jobs[0].operations[1][2].mode) == ("flow-a", "flow-b", 6)


def test_a_recipe_makes_from_each_file_what_it_makes_from_that_file_alone():
    write("a/shop.txt", "a/other.txt", "b/shop.txt")
    recipe = {"generate": "fuzzify", "count": 2}
    assert shops(recipe | {"from": "a"}) == shops(recipe | {"from": "a/other.txt"}, recipe | {"from": "a/shop.txt"})
    made = shops(recipe | {"from": "*/shop.txt", "name": "f"})
    assert [(shop.name, shop.family) for shop in made[1:3]] == [("f-a/shop-2", "f-a/shop"), ("f-b/shop-1", "f-b/shop")]


def test_a_study_of_a_pattern_keeps_its_runs_when_it_moves_and_passes_over_its_own_results(cli):
    shop = {"machines": 1, "jobs": [{"operations": [[{"machine": 1, "duration": 3}]]}]}
    write("here/a/shop.json", "here/b/shop.json", text=json.dumps(shop))
    write("here/study.yaml", text="instances: '**/*.json'\nalgorithms: [rkga]\nruns: 1\nstop: {generations: 1}\n")
    store_study(Path("here/study.yaml"), Path("here/out"))
    shutil.move("here", "there")
    store_study(Path("there/study.yaml"), Path("there/out"))
    assert not Path("there/out/superseded").exists() and "no fault" in cli("verify", "there/out").out
    cli("report", "there/out")
    assert all(name in Path("there/out/report/summary.csv").read_text() for name in ("a/shop", "b/shop"))
