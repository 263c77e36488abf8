from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from phylo_dash.core.models.growth import grow_tree
from phylo_dash.core.models.likelihood import likelihood_ratio


def drawn_tips(app, model):
    return app.plot(f"grow-{model}", "plot => plot.data.at(-1).text")


def lesson(app, name):
    app.choose("Lesson", name)


def test_a_tree_grows_goes_to_the_other_pages_and_can_be_handed_out(app):
    app.open("learn?seed=7")
    app.fill("Tips", "9")
    app.click("Next")
    drawn = drawn_tips(app, "uniform")
    assert (len(drawn), len(drawn_tips(app, "yule")), len(drawn_tips(app, "coalescent"))) == (
        6,
        6,
        9,
    )

    app.click("Analyse the finished uniform tree")
    app.page.get_by_role("button", name="Seed and link").click()
    link = urlsplit(app.page.get_by_test_id("stPopoverBody").locator("code").inner_text())
    assert parse_qs(link.query) == {"seed": ["7"], "tips": ["9"], "step": ["5"]}
    app.page.keyboard.press("Escape")

    app.go("Yule or uniform")
    expected = likelihood_ratio(grow_tree(9, model="uniform", seed=7).tree).log_ratio
    assert abs(app.plot("log-ratio", "plot => plot.layout.shapes[0].x0") - expected) < 1e-9

    app.open(f"{link.path.lstrip('/')}?{link.query}")
    assert drawn_tips(app, "uniform") == drawn


def test_counting_rank_functions_then_rank_count_then_power(app):
    app.open("learn?lesson=Rank+functions")
    tally = "plot => plot.data.at(-1).y"
    assert sum(app.plot("tally", tally)) == 1
    app.click("End")
    assert app.plot("tally", tally) == [0, 0, 40, 56, 54, 40, 20, 0]

    lesson(app, "RankCount")
    assert app.plot("tally", tally) == [0, 2, 1, 0]
    app.click_still_node("small-tree", 2)
    assert app.plot("tally", tally) == [0, 1, 1]
    app.choose("Small tree", "A random Yule tree")
    lesson(app, "Rank functions")
    assert "The link asks" not in app.text
    assert app.plot("tally", tally) == app.plot("tally", "plot => plot.data[0].y")

    lesson(app, "Power")
    figures = app.page.locator(".pd-info")
    expect(figures).to_contain_text("needs 588 tips to promise a power of 0.85")
    expect(figures).to_contain_text("0.90 at 25 tips")
    assert app.chart("tally").count() == 0
    with app.rerun():
        app.page.get_by_role("slider").first.press("ArrowLeft")
    expect(figures).to_contain_text("steps of 0.95 × ln n")
    assert "constant=0.95" in app.page.url
    app.reload()
    expect(figures).to_contain_text("steps of 0.95 × ln n")


def test_every_lesson_fits_a_phone_and_a_projector_and_a_link_may_omit_the_mark(app):
    phone, projector = {"width": 390, "height": 800}, {"width": 1024, "height": 768}
    app.page.set_viewport_size(phone)
    app.open("learn?lesson=Power")
    expect(app.answer).to_contain_text("A few dozen species")
    main, answers = app.page.get_by_test_id("stMain"), set()
    for _ in range(10):
        app.click("Next lesson")
        answers.add(app.answer.inner_text())
        expect(app.answer).to_be_in_viewport(ratio=1)
        assert main.evaluate("main => main.scrollWidth <= main.clientWidth")
        app.page.set_viewport_size(projector)
        expect(app.page.locator(".pd-plot").first).to_be_in_viewport(ratio=0.99)
        app.page.set_viewport_size(phone)
    assert len(answers) == 10
