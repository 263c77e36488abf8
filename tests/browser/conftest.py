import pytest

from tests.browser.driver import App, find_browser, launch, serve


@pytest.fixture(scope="session")
def browser():
    if find_browser() is None:
        pytest.skip("browser tests need Chromium or Chrome on PATH")
    with launch() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serve() as url:
        yield url


@pytest.fixture
def app(browser, server):
    """A new visitor. Whatever a test makes it do, no request may leave the app's origin."""
    visitor = App(browser, server)
    yield visitor
    visitor.context.close()
    assert visitor.foreign_requests() == []
