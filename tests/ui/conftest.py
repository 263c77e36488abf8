import threading

import pytest

from phylo_dash.ui.server import cache, refining


@pytest.fixture(autouse=True, scope="module")
def _fresh_server():
    """No file of tests meets another's results or background work."""
    yield
    for job in threading.enumerate():
        if isinstance(job, refining._Job):
            job.tabs.clear()
            job.join()
    cache.clear()
