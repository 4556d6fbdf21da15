import html
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

import fjsp
from fjsp.analysis.plots.gantt.html import gantt_html
from fjsp.model.instance import Instance, Job, MaintenanceWindow
from fjsp.model.tfn import TFN
from tests.helpers import SETUP_EXAMPLE, instance_of

NAMES = ("</script><b>x</b>", "<!--<script>&amp;\"'é")


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport={"width": 1200, "height": 800}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))
    yield page
    page.close()
    assert not faults


def open_chart(page, result, **selection):
    fjsp.save_gantt(result, "plan.html", **selection)
    page.goto(Path("plan.html").resolve().as_uri())


def bar_of(page, row):
    return page.locator(f".operation[data-job='{row.job}'][data-operation='{row.operation}']")


def test_hover_gives_the_times_and_names_stay_text_in_a_sandbox(page):
    shop = replace(instance_of(SETUP_EXAMPLE), maintenance=(MaintenanceWindow(1, 7, 9),))
    result = fjsp.evaluate(replace(shop, name=NAMES[0], job_names=NAMES, machine_names=NAMES[::-1]), "1 1 2")
    source = html.escape(gantt_html(result))
    page.set_content(f'<iframe sandbox="allow-scripts" width="1100" height="600" srcdoc="{source}"></iframe>')
    frame = page.frame_locator("iframe")
    for row in result.schedule:
        bar_of(frame, row).hover()
        names = f"Job {NAMES[row.job - 1]}, operation {row.operation} Machine {NAMES[2 - row.machine]}"
        expect(frame.get_by_role("tooltip")).to_have_text(f"{names} Start {row.start} End {row.end}")
    assert frame.locator("h1").inner_text().startswith(NAMES[0]) and frame.locator("b").count() == 0
    assert set(frame.locator("#labels text").all_text_contents()) == set(NAMES)
    shapes = {name: frame.locator(f"#{name}").get_attribute("d").count("M") for name in ("setups", "maintenance")}
    assert shapes == {"setups": 9, "maintenance": 1} and frame.locator("#transports path").count() == 1
    # The last operation's latest bar lies far from its most likely one.
    latest = frame.locator("#outer-bars path").last.bounding_box()
    page.mouse.move(latest["x"] + latest["width"] - 5, latest["y"] + latest["height"] - 2)
    expect(frame.get_by_role("tooltip")).to_contain_text(f"End {result.makespan}")


def test_zoom_pan_pick_and_reset(page):
    result = fjsp.evaluate("ft06", list(range(1, 7)) * 6)
    open_chart(page, result, time_window=(10, 50), machines=[2, 5], jobs=1)
    ticks, picked = page.locator("#axis text"), page.locator(".operation.picked")
    opening = [str(time) for time in range(10, 50, 5)]
    expect(ticks).to_have_text(opening)
    assert page.locator("#machines div").all_inner_texts() == ["M2", "M5"] and picked.count() == 2
    row = next(row for row in result.schedule if (row.job, row.machine) == (2, 5))
    box, edges = bar_of(page, row).bounding_box(), page.locator("#chart").bounding_box()
    times = [10 + 40 * (x - edges["x"]) / edges["width"] for x in (box["x"], box["x"] + box["width"])]
    assert times == pytest.approx([row.start.mode, row.end.mode], abs=0.05)
    bar_of(page, row).click()
    expect(page.get_by_role("status")).to_have_text("Picked out: job 2")
    expect(picked.first).to_have_attribute("data-job", "2")

    def drag():
        page.mouse.move(600, box["y"])
        page.mouse.down()
        page.mouse.move(400, box["y"])
        page.mouse.up()

    keys, zoom_out = page.keyboard, page.get_by_text("Zoom out").click
    for move in (lambda: page.mouse.wheel(0, -300), drag, zoom_out, lambda: keys.press("ArrowRight")):
        move()
        expect(ticks).not_to_have_text(opening)
        keys.press("0")
        expect(ticks).to_have_text(opening)
    expect(picked.first).to_have_attribute("data-job", "1")
    page.get_by_label("Find a job").fill("3")
    expect(page.get_by_role("status")).to_have_text("Picked out: job 3")


def test_a_crowded_chart_is_joined_up_and_comes_apart_on_zooming(page):
    route = tuple({machine: TFN(4, 5, 6)} for machine in range(1, 11))
    result = fjsp.evaluate(Instance("large", 10, (Job(route),) * 1300), list(range(1, 1301)) * 10)
    open_chart(page, result)
    assert page.locator(".operation").count() == 0 and page.locator("#busy").get_attribute("d").count("M") == 30
    box = page.locator("#machines div").nth(2).bounding_box()
    page.mouse.move(500, box["y"] + box["height"] / 2)
    expect(page.get_by_role("tooltip")).to_contain_text("Machine M3")
    page.mouse.wheel(0, -1500)
    expect(page.locator("#labels text").first).to_be_visible()
