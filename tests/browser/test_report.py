import re
from contextlib import contextmanager

from playwright.sync_api import expect


@contextmanager
def opened_offline(browser, report, folder):
    """The saved report in a browser with no network; it may ask for nothing but itself."""
    path = folder / "report.html"
    path.write_bytes(report)
    context = browser.new_context(offline=True)
    page, requests, problems = context.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: problems.append(error))
    # A request that the report's own policy blocks shows up here.
    page.on("console", lambda said: said.type == "error" and problems.append(said.text))
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-drawn]")
    yield page
    context.close()
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert problems == []


def test_the_report_gives_each_pages_answer_under_its_settings(app, browser, tmp_path):
    answers = []

    def leave_for(title):
        answers.append(" ".join(app.answer.inner_text().split()))
        app.go(title)

    app.open("yule_or_uniform?example=sunfish&v=4&u=20")
    app.page.get_by_text("Seed and draws").click()
    app.fill("Seed", "12")
    app.click(app.page.get_by_text("Simulate five times as many trees"))
    leave_for("Edge lengths")
    app.click(app.page.get_by_text("Coalescent", exact=True))
    app.fill("Root age", "80")
    app.go("Dating")
    app.click(app.page.get_by_role("button", name="Take a tenth"))
    app.page.get_by_text("Advanced").click()
    app.choose("How lineages split", "constant rates")
    app.click(app.page.get_by_text("Set the rates myself"))
    app.fill("Turnover", "0.25")
    leave_for("Edge lengths")
    leave_for("Traits")
    app.page.get_by_text("Seed and draws").click()
    app.fill("Seed", "5")
    app.click(app.page.get_by_role("tab", name="Rates of change"))
    app.click(app.page.get_by_text("Fit one shared rate"))
    leave_for("Compare")
    leave_for("Ranks")
    leave_for("Tree")

    name, report = app.download("Save report")
    assert name == "sunfish-report.html"
    with opened_offline(browser, report, tmp_path) as page:
        reported = [" ".join(said.split()) for said in page.locator(".answer").all_inner_texts()]
        assert [said for said in answers if not any(said in each for each in reported)] == []
        assert "turnover 0.25" in page.locator("#methods").inner_text()
        expect(page.locator("figure .js-plotly-plot")).to_have_count(page.locator("figure").count())
        assert page.evaluate("document.querySelector('main').scrollWidth") == 980
        assert 4 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 9
        assumptions = page.locator("#ranks details", has_text="Assumptions")
        expect(assumptions.locator("li").first).to_be_hidden()
        assumptions.locator("summary").click()
        page.emulate_media(media="print")
        expect(page.locator("details:visible")).to_have_count(1)
        expect(assumptions.locator("li").first).to_be_visible()


def test_each_press_saves_once_and_soft_polytomies_carry_over(app):
    saved = []
    app.page.on("download", lambda download: saved.append(download))
    app.open("ranks?example=primates")
    assert b"Each polytomy has one rank" in app.download("Save report")[1]
    app.settle()
    app.page.get_by_text("Advanced").click()
    app.click(app.page.get_by_text("Soft polytomies"))
    app.go("Tree")
    for _ in range(2):
        with app.rerun():
            assert b"Polytomies are soft: each way" in app.download("Save report")[1]
    assert len(saved) == 3
