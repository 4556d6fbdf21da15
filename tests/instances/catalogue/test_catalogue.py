import hashlib
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import fjsp
from fjsp.instances.catalogue import collections, library
from fjsp.instances.catalogue.bounds import known_bound, shop_key
from fjsp.instances.catalogue.shipped import entries, table
from fjsp.model.bounds import makespan_bound
from tests.helpers import free_port, outside_material

FILES = {"One.txt": b"1 1\n0 5\n", "Two.txt": b"1 1\n0 6\n", "Three.txt": b"1 1\n0 7\n"}


def write(folder, files):
    Path(folder).mkdir(exist_ok=True)
    for name, content in files.items():
        Path(folder, name).write_bytes(content)
    return Path(folder)


def stored_files():
    return sorted(path.name for path in library.library_folder().glob("*"))


@contextmanager
def serving(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


def test_the_classics_are_those_of_or_library():
    many = outside_material("instances/crisp/jobshop1.txt")
    added = library.add_path(many, replace=False)
    assert (len(added.known), len(added.new)) == (82, 0)


def test_added_instances_go_by_name_and_are_never_overwritten_unasked(cli):
    cli("instances", "add", write("mine", FILES))
    assert fjsp.load_instance("TWO").jobs == fjsp.load_instance("mine/Two.txt").jobs
    assert "Added 0 " in cli("instances", "add", "mine").out
    write("mine", {"Two.txt": b"1 1\n0 9\n", "Four.txt": b"1 1\n0 8\n"})
    assert "--replace" in cli("instances", "add", "mine", status=2).err and len(stored_files()) == 3
    cli("instances", "add", "mine", "--replace")
    assert fjsp.evaluate("two", "1").value == 9
    write("mine", {"ft06.txt": FILES["One.txt"]})
    assert "rename yours" in cli("instances", "add", "mine/ft06.txt", "--replace", status=2).err


def test_a_name_cannot_lead_out_of_the_catalogue(cli):
    Path("x.json").write_text(
        '{"name": "../x", "machines": 1, "jobs": [{"operations": [[{"machine": 1, "duration": 1}]]}]}'
    )
    cli("instances", "add", "x.json")
    assert len(stored_files()) == 1 and "../x" in cli("instances", "list").out


def test_a_fetch_keeps_only_whole_files_and_goes_on_later(cli, monkeypatch):
    monkeypatch.setattr(
        collections, "checksums", lambda _: {n: (hashlib.sha256(c).hexdigest(), "") for n, c in FILES.items()}
    )
    fetch = partial(cli, "instances", "fetch", "oviedo", "--url")
    assert "cannot be downloaded" in fetch(f"http://127.0.0.1:{free_port()}", status=1).err
    with serving(write("mirror", {"One.txt": FILES["One.txt"]})) as url:
        assert "Two.txt: cannot be downloaded" in fetch(url, status=1).err
        write("mirror", FILES | {"Two.txt": FILES["Two.txt"][:-1]})
        assert "Two.txt: the checksum is wrong" in fetch(url, status=1).err
        assert stored_files() == ["one.json"]
        write("mirror", FILES)
        assert "Added 2 " in fetch(url).out
    assert stored_files() == ["one.json", "three.json", "two.json"]


@pytest.mark.thorough
def test_the_oviedo_collection_has_its_checksums_and_sakawas_instances_get_due_dates(cli):
    with serving(outside_material("instances/oviedo")) as url:
        assert "Added 147 " in cli("instances", "fetch", "oviedo", "--url", url).out
        assert cli("instances", "fetch", "oviedo", "--url", url).err == ""
        cli("instances", "add", write("mine", {"S6.4.txt": FILES["One.txt"]}), "--replace")
        assert "S6.4 is not the collection's" in cli("instances", "fetch", "oviedo", "--url", url).err
    assert fjsp.load_instance("s6.1").jobs[0].due.numbers == (94, 100, 112, 121)
    assert fjsp.load_instance("S10.4").jobs[9].due.numbers == (30, 40, 50, 60)
    # Lei's Table 4 has this best value for problem 1.
    results = [
        fjsp.solve("S6.1", "rkga", seed=s, objective="ai_min", max="rank", due_dates="doublet") for s in range(5)
    ]
    assert max(result.value for result in results) == pytest.approx(0.868072, abs=1e-6)


def test_taillards_storers_and_yamadas_shops_have_the_data_that_their_bounds_were_published_for(cli):
    rows = [row for row in table("bounds.csv") if row["name"].startswith(("ta", "swv", "yn"))]
    assert len(rows) == 80 + 20 + 4
    for row in rows:
        shop = fjsp.load_instance(row["name"])
        assert shop_key(shop) == row["data"] and entries()[shop.name].source
        assert makespan_bound(shop, "rank") <= int(row["lower"]) <= int(row["upper"])
    assert known_bound(fjsp.load_instance("TA71"), "rank").value == 5464
    assert "Taillard (1993); best makespan 1926 to 2005 (published)" in cli("instances", "show", "ta41").out


def test_taillards_generator_gives_the_public_copies():
    folder = outside_material("field/job-shop")
    for path in [*folder.glob("ta*"), folder / "swv12.txt", outside_material("instances/crisp/ta01")]:
        assert fjsp.load_instance(path) == fjsp.load_instance(path.stem)


@pytest.mark.parametrize(
    ("collection", "folder", "name", "count", "best"),
    [("brandimarte", "flexible", "mk01", 10, "40"), ("lei", "fuzzy-flexible", "LD1", 6, "28.5 (rank)")],
)
@pytest.mark.thorough
def test_the_flexible_collections(cli, collection, folder, name, count, best):
    assert f"'fjsp instances fetch {collection}' brings it" in cli("solve", name, status=2).err
    assert f"fjsp instances fetch {collection}" in cli("instances", "list").out
    files = outside_material(f"instances/{folder}")
    with serving(files) as url:
        assert f"Added {count} " in cli("instances", "fetch", collection, "--url", url).out
        again = cli("instances", "fetch", collection, "--url", url)
    assert "Added 0 " in again.out and "warning" not in again.err
    assert fjsp.load_instance(name.upper()) == fjsp.load_instance(files / f"{name}.txt")
    assert best in cli("instances", "show", name).out.splitlines()[1]
