import csv
import re

import pytest

import soilbatch
from soilbatch.pipelines.outputs.documents.pages import write_dashboard
from support import write


class Tab:
    """A page opened from its file, with the network off. `complaints` has its console errors and requests."""

    def __init__(self, browser, path, width):
        self.complaints = []
        self.page = browser.new_context(offline=True, viewport={"width": width, "height": 1000}).new_page()
        self.page.set_default_timeout(60_000)
        self.page.on("console", lambda said: said.type in ("error", "warning") and self.complaints.append(said.text))
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))
        self.page.on("request", lambda sent: sent.url == path.as_uri() or self.complaints.append(sent.url))
        self.page.goto(path.as_uri())

    def settle(self):
        self.page.wait_for_selector('body[aria-busy="false"]')
        return self

    def marks(self, panel, layer):
        """The datum of each mark in one named layer."""
        return self.page.eval_on_selector_all(
            f"#{panel} .{layer}_marks > *", "marks => marks.map(mark => mark.__data__.datum)"
        )

    def bars(self, panel, dimension):
        return {bar[dimension]: bar["samples"] for bar in self.marks(panel, "bars")}

    def count(self, name):
        return int(self.page.inner_text(f"#count-{name} b").replace(",", ""))

    def column(self, title):
        """The cells of one column of the table."""
        place = self.page.locator("#samples th").all_inner_texts().index(title)
        return self.page.locator(f"#samples td:nth-child({place + 1})").all_inner_texts()

    def download(self):
        """The rows of the CSV file, as a spreadsheet would read them."""
        with self.page.expect_download() as started:
            self.page.click("#download")
        with started.value.path().open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def printed_pages(self):
        return len(re.findall(rb"/Type\s*/Page\b", self.page.pdf(prefer_css_page_size=True)))

    def panels(self):
        return set(self.page.eval_on_selector_all("figure:visible", "figures => figures.map(figure => figure.id)"))

    def click(self, panel, layer, **datum):
        marks = self.marks(panel, layer)
        place = next(place for place, mark in enumerate(marks) if datum.items() <= mark.items())
        self.page.locator(f"#{panel} .{layer}_marks > path").nth(place).click(force=True)
        self.settle()

    def brush(self, start, end):
        """Drag between two (LL, PI) points. Returns the chip that states the selection."""
        self.page.locator("#plasticity").scroll_into_view_if_needed()
        to_screen = """([ll, pi]) => {
            const {view} = dashboard.panels.find(panel => panel.name === "plasticity");
            const place = document.querySelector("#plasticity .samples_marks").getScreenCTM();
            return [place.e + view.scale("x")(ll), place.f + view.scale("y")(pi)];
        }"""
        self.page.mouse.move(*self.page.evaluate(to_screen, start))
        self.page.mouse.down()
        self.page.mouse.move(*self.page.evaluate(to_screen, end))
        self.page.mouse.up()
        chip = self.page.locator(".chip", has_text="LL ").inner_text()
        self.settle()
        return chip


@pytest.fixture
def open_file(browser):
    tabs = []

    def opened(path, width=1400):
        tabs.append(Tab(browser, path, width))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.page.context.close()
        # Vega warns of an axis with no data whenever a selection leaves a chart empty.
        assert [said for said in tab.complaints if not said.startswith("WARN Infinite extent")] == []


@pytest.fixture
def open_dashboard(open_file, tmp_path):
    def opened(store, width=1400, **options):
        return open_file(write_dashboard(store, tmp_path / "page.html", **options), width).settle()

    return opened


@pytest.fixture
def store_of(tmp_path):
    def made(table, name="lab.csv", **options):
        soilbatch.run(write(tmp_path, name, table), tmp_path / "store", dashboard=False, **options)
        return tmp_path / "store"

    return made
