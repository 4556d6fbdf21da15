"""Keeps the catalogue's table of best known schedules: `python -m benchmarks.records SECONDS INSTANCE...`"""

import csv
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from pathlib import Path

import fjsp
from fjsp.instances.catalogue import shipped
from fjsp.instances.catalogue.best_known import write_orders
from fjsp.instances.catalogue.bounds import bare, shop_key
from fjsp.model.schedule import machine_orders
from fjsp.model.tfn import plain

TABLE = Path(shipped.__file__).with_name("data") / "best.csv"


def record(result: fjsp.Result) -> None:
    """If it is better than the table's."""
    shop, rows = result.problem.instance, {(row["data"], row["max"]): row for row in shipped.table(TABLE.name)}
    key, value = (shop_key(bare(shop)), "" if shop.is_crisp else result.problem.rule), plain(result.makespan.expected)
    if not shop.maintenance and (key not in rows or value < float(rows[key]["value"])):
        orders = write_orders(machine_orders(result.schedule))
        rows[key] = {"name": shop.name.lower(), "data": key[0], "max": key[1], "value": value, "orders": orders}
        comment = TABLE.read_text().partition("\n")[0]
        with TABLE.open("w") as file:
            print(comment, file=file)
            table = csv.DictWriter(file, rows[key], lineterminator="\n")
            table.writeheader()
            table.writerows(sorted(rows.values(), key=lambda row: (row["name"], row["max"])))


if __name__ == "__main__":
    seconds, seeds = float(sys.argv[1]), count(101)
    with ProcessPoolExecutor() as pool:
        runs = [
            pool.submit(fjsp.solve, shop, seconds=seconds, max=rule, seed=next(seeds))
            for shop in map(fjsp.load_instance, sys.argv[2:])
            for rule in ["componentwise", "rank"][: 1 if shop.is_crisp else 2]
        ]
        for run in runs:
            record(result := run.result())
            print(result.problem.instance.name, result.problem.rule, result.value, result.bound, flush=True)
