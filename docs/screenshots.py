"""Takes the screenshots of the README and the tour, by following the tour: `make screenshots`."""

from pathlib import Path

from tests.browser.driver import App, launch, serve

IMAGES = Path(__file__).parent / "images"


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with serve() as url, launch() as browser:
        app = App(browser, url, size=(1366, 768))

        def shoot(name: str) -> None:
            app.refined()
            app.page.mouse.move(0, 0)
            app.page.get_by_test_id("stMain").evaluate("main => main.scrollTop = 0")
            app.screenshot(IMAGES / f"{name}.png")

        app.open()
        shoot("tree")
        app.click("Was split 76 early or late?")
        shoot("ranks")
        app.go("Compare")
        shoot("compare")
        app.go("Yule or uniform")
        shoot("yule-or-uniform")
        app.go("Edge lengths")
        app.fill("Root age", "70")
        shoot("edge-lengths")
        app.go("Dating")
        app.find("Catarrhini")
        app.fill("Age", "30")
        app.find("Hominoidea")
        shoot("dating")
        app.go("Traits")
        app.click("Switch to the sunfish example")
        shoot("traits")
        app.open("check?example=bats")
        shoot("check")
        app.open("ranks?example=bats&drawing.circular=true")
        shoot("supertree")
        app.open("learn?lesson=Guess+which+came+first")
        app.click("A came first")
        shoot("learn")


if __name__ == "__main__":
    main()
