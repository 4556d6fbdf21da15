"""Small shops with every feature, and all their schedules."""

import itertools

from fjsp.model.schedule import ScheduleError, time_orders
from tests.helpers import flexible, instance_of, plain_flow_shop, tied_shop, with_lags, with_windows


def shop_with_lags(seed, windows=False, most_jobs=6):
    data = tied_shop(seed, most_jobs=most_jobs)
    data = with_lags(flexible(data, seed) if seed % 2 else data, seed)
    return with_windows(data, seed // 2) if windows else data


def ordered_flow_shop(seed, windows=False):
    data = with_lags(plain_flow_shop(seed), seed) | {"permutation": True}
    return with_windows(data, seed // 2) if windows else data


def tiny(data):
    jobs = [
        job
        | {"operations": [options[:2] for options in job["operations"][:2]], "kinds": job.get("kinds", [])[:2] or None}
        for job in data["jobs"][: 4 if data.get("permutation") else 3]
    ]
    return instance_of(data | {"jobs": jobs})


def every_schedule(problem):
    shop = problem.instance
    steps, seen = shop.options_by_step(), set()
    for machines in itertools.product(*steps.values()):
        work = {m: [step for step, own in zip(steps, machines, strict=True) if own == m] for m in set(machines)}
        for orders in itertools.product(*map(itertools.permutations, work.values())):
            try:
                seen.add(time_orders(shop, dict(zip(work, orders, strict=True)), problem.rule))
            except ScheduleError:
                continue
    return seen
