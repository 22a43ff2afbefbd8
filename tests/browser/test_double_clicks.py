"""A double click acts once, but on Undo and Redo."""

from playwright.sync_api import expect

TRIPS = "\n".join(
    [
        "route,origin,destination,departure,arrival",
        *(f"{route},A,A,08:0{route},09:00" for route in range(1, 5)),
    ]
)


def click_as(visitor, control, count):
    """Click as the browser does for the `count`th click of a burst."""
    control.hover()
    visitor.page.mouse.down(click_count=count)
    visitor.page.mouse.up(click_count=count)


def double_click(visitor, control):
    """The page is drawn again between the clicks, as it is within 200 ms on an idle server."""
    click_as(visitor, control, 1)
    visitor.page.wait_for_timeout(200)
    visitor.settle()
    click_as(visitor, control, 2)
    visitor.settle()


def on_what_if(visit, tmp_path):
    (file := tmp_path / "trips.csv").write_text(TRIPS)
    visitor = visit(charts=False, wait=False)
    visitor.upload(file)
    visitor.press("Solve")
    visitor.go("what_if")
    return visitor


def count_steps(visitor):
    return visitor.main.locator('[class*="st-key-remove-"]').count()


def test_a_double_click_adds_one_step_and_undo_and_the_keyboard_act_each_time(visit, tmp_path):
    visitor = on_what_if(visit, tmp_path)
    double_click(visitor, visitor.button("Add this step"))
    assert count_steps(visitor) == 1

    # The burst began on another button, so Undo has only moved under the pointer.
    click_as(visitor, visitor.button("Undo"), 2)
    visitor.settle()
    assert count_steps(visitor) == 1

    visitor.button("Add this step").press("Enter")
    visitor.settle()
    assert count_steps(visitor) == 2
    double_click(visitor, visitor.button("Undo"))
    assert count_steps(visitor) == 0
    double_click(visitor, visitor.button("Redo"))
    assert count_steps(visitor) == 2


def test_a_double_click_deletes_one_scenario(visit, tmp_path):
    visitor = on_what_if(visit, tmp_path)
    visitor.press("Scenarios")
    for name in "First", "Second", "Third":
        visitor.widget("scenario_name").locator("input").fill(name)
        visitor.press("Keep as a scenario")
    double_click(visitor, visitor.button("Delete"))
    visitor.widget("scenario.0").locator("input").click()
    expect(visitor.page.get_by_role("option").first).to_be_visible()
    assert visitor.page.get_by_role("option").all_inner_texts() == ["Second", "Third"]


def test_a_double_click_turns_a_switch_once_and_still_selects_a_word(visit):
    visitor = visit("parameters", charts=False)
    switch = visitor.main.locator("label:visible:has(input[type=checkbox]:enabled)").first
    was_on = switch.locator("input").is_checked()
    double_click(visitor, switch)
    assert switch.locator("input").is_checked() != was_on
    visitor.click(switch)
    assert switch.locator("input").is_checked() == was_on

    visitor.answer.dblclick(position={"x": 8, "y": 15})
    assert visitor.page.evaluate("getSelection().toString()").strip()
