"""From the sample to the drivers' answer, and a printed shift."""

import re

import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize(
    ("language", "answer", "title", "caution"),
    [
        ("en", r"(\d+) drivers can drive the plan's", "Shift 1:", "not legal advice"),
        ("zh-TW", r"(\d+) 位駕駛員即可駕駛", "駕駛班 1：", "並非法律意見"),
    ],
)
def test_the_sample_gets_its_drivers_and_each_a_page(
    visit, tmp_path, language, answer, title, caution
):
    visitor = visit("drivers", locale=language, charts=False)
    visitor.click(visitor.widget("ask.both_ways").locator("button:visible"), wait=False)
    expect(visitor.answer).to_contain_text(re.compile(answer))
    # The other way takes longer, and the shifts don't wait for it.
    visitor.click(visitor.widget("job.stop").locator("button:visible"))
    drivers = int(re.search(answer, visitor.answer.inner_text())[1])
    sheets = visitor.open(
        visitor.save(visitor.widget("file.shifts.html").locator("button:visible"), tmp_path)
    )
    expect(sheets.locator("h2").first).to_contain_text(title)
    expect(sheets.locator("body")).to_contain_text(caution)
    assert len(re.findall(rb"/Type /Page\b", sheets.pdf(prefer_css_page_size=True))) == drivers


def test_a_number_of_drivers_that_was_typed_and_not_entered_gets_its_answer(visit, tmp_path):
    rows = (f"A,A,08:0{minute},09:00" for minute in range(4))
    (trips := tmp_path / "trips.csv").write_text("\n".join(["from,to,departure,arrival", *rows]))
    visitor = visit(charts=False)
    visitor.upload(trips)
    visitor.press("Solve")
    visitor.go("drivers")
    visitor.press("Plan the drivers")
    visitor.click(visitor.main.get_by_text("With the drivers we have"))
    visitor.widget("available").locator("input").fill("2")
    visitor.press("Find the trips to drop")
    expect(visitor.main).to_contain_text("With 2 drivers, drop 2 trips")
