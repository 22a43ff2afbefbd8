"""Go on from the current plan."""

from playwright.sync_api import expect


def test_keep_improving_draws_the_cost_and_its_floor(visit):
    visitor = visit("parameters")
    visitor.enter("settings.mu", 10)
    visitor.press("Solve", wait=False)
    visitor.page.wait_for_url("**/savings")
    visitor.press("Stop, and keep this")
    visitor.press("How sure is it?")
    expect(visitor.main).to_contain_text("a better schedule could save at most")
    visitor.press("Keep improving", wait=False)
    chart = visitor.widget("closing")
    expect(chart).to_contain_text("Proven floor")
    visitor.press("Stop, and keep this")
    expect(chart).to_contain_text("Seconds of search")
    expect(visitor.button("Keep improving")).to_be_visible()
