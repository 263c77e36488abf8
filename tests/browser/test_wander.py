"""Many steps in one visit. WANDER_STEPS=3000 WANDER_SEED=1 makes it a long run."""

import os

from playwright.sync_api import expect

from tests.browser.wander import Wanderer


def test_a_random_visit_never_shows_a_traceback(app):
    steps, seed = int(os.environ.get("WANDER_STEPS", 50)), int(os.environ.get("WANDER_SEED", 0))
    app.open("ranks?example=primates")
    for query in ("Homin", "Lemur", "Pan"):
        app.find(query)
    expect(app.answer).to_contain_text("Hominini")
    visitor = Wanderer(app, seed)
    visitor.wander(steps // 2)
    app.open("dating?example=sunfish")
    visitor.wander(steps)
    print("\n".join(visitor.steps))
    assert len({step.partition(":")[0] for step in visitor.steps}) >= 8
