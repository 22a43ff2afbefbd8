import pytest

from tests.browser.harness import Visitor, chromium, dashboard


@pytest.fixture(scope="package")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server():
    """Each worker has its own. A test that touches the server's processes starts another."""
    with dashboard("--no-base-map") as started:
        yield started


@pytest.fixture
def visit(browser, request):
    """Open the dashboard as a new visitor. None of them may have asked for anything elsewhere.

    Most start on Timetable, as the home page would set off the tests of the sample's saving.
    """
    visitors = []

    def arrive(path="timetable", on=None, **context):
        visitors.append(Visitor(browser, on or request.getfixturevalue("server"), path, **context))
        return visitors[-1]

    yield arrive
    for visitor in visitors:
        visitor.context.close()
    assert [url for visitor in visitors for url in visitor.blocked] == []
