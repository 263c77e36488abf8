import pytest

from tests.browser.driver import App, find_browser, launch, new_profile, serve

# Most of a test's time goes into compiling the page's scripts. So tabs share one process, which
# keeps what it has compiled.
THRIFTY = "--process-per-site", "--js-flags=--no-flush-bytecode"


@pytest.fixture(scope="session")
def browser():
    if find_browser() is None:
        pytest.skip("browser tests need Chromium or Chrome on PATH")
    with launch(*THRIFTY) as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serve() as url:
        yield url


@pytest.fixture(scope="session")
def profile(browser, server):
    """Shared by the tests. Its first tab stays open, to keep the site's process alive."""
    shared = new_profile(browser)
    shared.new_page().goto(f"{server}/_stcore/health")
    return shared


@pytest.fixture
def app(profile, server):
    """A new visitor. Whatever a test makes it do, no request may leave the app's origin."""
    visitor = App(profile, server)
    yield visitor
    first, *others = profile.pages
    for page in others:
        page.close()
    first.evaluate("localStorage.clear()")
    profile.clear_cookies()
    assert visitor.foreign_requests() == []
