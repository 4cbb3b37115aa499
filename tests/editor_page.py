"""Drives the page of `inspect --open` as a person would."""

import os
import re
import subprocess
from contextlib import contextmanager

from support import COMMAND

ROW, COLUMN, RULER_WIDTH, RULER_HEIGHT = 32, 104, 56, 24


@contextmanager
def serving(path, *options, cwd=None):
    """The address of the command's own server, which has started once it prints one. No browser is opened."""
    arguments = [*COMMAND, "inspect", str(path), "--open", *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(arguments, env=os.environ | {"BROWSER": "true"}, cwd=cwd, **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:"), process.stderr.read()
            yield address
        finally:
            process.terminate()
        said = process.stderr.read()
        assert "Traceback" not in said, said


def place_of(cell):
    letters, row = re.fullmatch(r"([A-Z]+)(\d+)", cell).groups()
    return int(row), sum(26**power * (ord(letter) - 64) for power, letter in enumerate(reversed(letters)))


class EditorPage:
    """`complaints` has the console's errors, and any request to another address."""

    def __init__(self, browser, address, width=1600):
        self.complaints = []
        self.page = page = browser.new_context(viewport={"width": width, "height": 900}).new_page()
        page.set_default_timeout(30_000)
        page.on("console", lambda said: said.type == "error" and self.complaints.append(said.text))
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith(address) or self.complaints.append(sent.url))
        page.goto(address)
        page.wait_for_selector("#progress:has-text('layout')")
        self.settle()

    def settle(self):
        self.page.wait_for_selector('body[aria-busy="false"]')

    def _point(self, cell):
        row, column = place_of(cell)
        box = self.page.locator("#canvas").bounding_box()
        return box["x"] + RULER_WIDTH + (column - 0.5) * COLUMN, box["y"] + RULER_HEIGHT + (row - 0.5) * ROW

    def drag(self, cells):
        first, _, last = cells.partition(":")
        self.page.mouse.move(*self._point(first))
        self.page.mouse.down()
        self.page.mouse.move(*self._point(last or first), steps=3)
        self.page.mouse.up()
        self.page.wait_for_selector("#actions button")

    def point(self, cells, words, option, scope=None):
        """Selects cells with the pointer, types some words, and clicks an option of the list."""
        self.drag(cells)
        if scope:
            self.page.click(f"#scopes input[value={scope}]")
        self.page.fill("#search", words)
        self.page.evaluate("picker.finding")
        self.page.locator("#found li span", has_text=option).first.click()
        self.settle()

    def press(self, label):
        self.page.get_by_role("button", name=label).first.click()
        self.settle()

    def keys(self, cells, words):
        """Selects cells with the arrows, types some words, and takes the first option."""
        first, _, last = cells.partition(":")
        (top, left), (bottom, right) = place_of(first), place_of(last or first)
        presses = ["Control+Home", *["ArrowDown"] * (top - 1), *["ArrowRight"] * (left - 1)]
        for key in (*presses, *["Shift+ArrowDown"] * (bottom - top), *["Shift+ArrowRight"] * (right - left)):
            self.page.keyboard.press(key)
        self.page.keyboard.type(words)
        self.key("Enter", closes="#picker")

    def key(self, key, closes=None):
        self.page.keyboard.press(key)
        if closes:
            self.page.wait_for_selector(closes, state="hidden")
        self.settle()

    def column(self, title):
        titles = self.page.locator("#samples th").all_inner_texts()
        cells = self.page.locator(f"#samples td:nth-child({titles.index(title) + 1})") if title in titles else None
        return cells.all_inner_texts() if cells else []

    def text(self, selector):
        return self.page.locator(selector).all_inner_texts()
