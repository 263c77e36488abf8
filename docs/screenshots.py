"""Takes the screenshots of the README and the tour, by following the tour: `make screenshots`."""

from pathlib import Path

from phylo_dash import load_example
from tests.browser.driver import App, launch, serve

IMAGES = Path(__file__).parent / "images"


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    primates = load_example("primates")
    with serve() as url, launch() as browser:
        app = App(browser, url, size=(1366, 820))

        def shoot(name: str) -> None:
            app.page.mouse.move(0, 0)
            app.page.get_by_test_id("stMain").evaluate("main => main.scrollTop = 0")
            app.screenshot(IMAGES / f"{name}.png")

        app.open()
        shoot("tree")
        app.go("Ranks")
        app.find("Hominoidea")
        shoot("ranks")
        app.go("Compare")
        app.click_node(primates.vertex("Cercopithecidae"))
        shoot("compare")
        app.go("Yule or uniform")
        shoot("yule-or-uniform")
        app.go("Edge lengths")
        app.fill("Root age", "70")
        shoot("edge-lengths")
        app.go("Dating")
        for clade, age in [("Primates", "70"), ("Catarrhini", "30")]:
            app.click_node(primates.vertex(clade))
            app.fill("Age", age)
        app.click_node(primates.vertex("Hominoidea"))
        shoot("dating")
        app.go("Traits")
        app.click("Switch to the sunfish example")
        shoot("traits")
        app.open("?example=bats")
        app.find("Pteropus_vampyrus")
        shoot("supertree")
        app.open("learn?lesson=Power")
        shoot("learn")


if __name__ == "__main__":
    main()
