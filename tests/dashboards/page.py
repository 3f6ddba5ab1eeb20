"""Using Superset in Chromium, as a supervisor would."""

import json
import re

from selenium.common import WebDriverException
from selenium.webdriver.common.keys import Keys

from tests.flows.report.browser import Browser
from tests.processes import eventually

# By title: what each chart of the open tab shows, or null while it loads.
CHARTS = """
const isInked = (canvas) => canvas.width > 0
    && canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some((byte) => byte);
const cells = (row) => [...row.cells].map((cell) => cell.textContent.trim());
return [...document.querySelectorAll(".chart-slice")].filter((chart) => chart.offsetParent).map((chart) => {
    const body = chart.querySelector(".dashboard-chart");
    const shown = {
        text: body.innerText.trim(),
        rows: [...body.querySelectorAll("tbody tr")].map(cells),
        is_drawn: [...body.querySelectorAll("canvas")].some(isInked)
            || !!body.querySelector("tbody td, .header-line"),
    };
    const isLoading = body.querySelector(".loading") || !(shown.text || shown.is_drawn);
    return [chart.querySelector(".header-title").textContent, isLoading ? null : shown];
});
"""
MATCHES = """
return [...document.querySelectorAll(arguments[0])]
    .filter((one) => one.checkVisibility() && one.textContent.includes(arguments[1]))
    .sort((one, other) => one.textContent.length - other.textContent.length);
"""


class SupersetPage(Browser):
    def __init__(self, chromium, chromedriver, address):
        super().__init__(chromium, chromedriver)
        self.address = address
        # Superset draws only the charts that are in view.
        self.driver.set_window_size(1400, 1700)

    def until(self, condition):
        """Poll, through the errors of elements that are redrawn or covered meanwhile."""

        def attempt():
            try:
                return condition()
            except (WebDriverException, IndexError):
                return False

        try:
            return eventually(attempt)
        except AssertionError as error:
            error.add_note(f"The page shows: {self.run('return document.body.innerText')}")
            raise

    def click(self, selector, text=""):
        """Click what holds the text and least besides."""

        def clicked():
            self.run(MATCHES, selector, text)[0].click()
            return True

        self.until(clicked)

    def type(self, selector, *keys):
        self.until(lambda: self.find(selector))[0].send_keys(*keys)

    def log_in(self, user, password):
        self.driver.get(f"{self.address}/login/?next=/dashboard/list/")
        self.type("#username", user)
        self.type("#password", password, Keys.ENTER)
        self.until(lambda: "/login" not in self.driver.current_url)

    def import_dashboard(self, archive, title, password):
        self.driver.get(f"{self.address}/dashboard/list/")
        self.click("[aria-label=download]")
        self.type("input[type=file]", str(archive))
        self.click(".ant-modal-footer button", "Import")
        self.type(".ant-modal input[type=password]", password)
        self.click(".ant-modal-footer button", "Import")
        self.until(lambda: title in self.text("table"))

    def open_dashboard(self, slug):
        self.driver.get(f"{self.address}/superset/dashboard/{slug}/")

    def open_tab(self, name):
        self.click("[role=tab]", name)

    def shown(self, condition=bool):
        """The open tab's charts, once all have loaded and they meet the condition."""

        def loaded():
            charts = dict(self.run(CHARTS))
            return charts and all(charts.values()) and condition(charts) and charts

        return self.until(loaded)

    def filter(self, **values):
        for column, value in values.items():
            box = f"#NATIVE_FILTER-{column}"
            self.click(f".ant-select:has({box}) .ant-select-selector")
            # Only the long lists take typing.
            if not self.find(box)[0].get_attribute("readonly"):
                self.type(box, value)
            self.click(".ant-select-item-option", value)
        self.click("button:enabled", "Apply")

    def outside_requests(self):
        """What the pages tried to fetch from other hosts since the last call. Chromium resolves no name."""
        addresses = {}
        for entry in self.driver.get_log("performance"):
            event = json.loads(entry["message"])["message"]
            details = event["params"]
            if event["method"] in ("Network.requestWillBeSent", "Network.webSocketCreated"):
                addresses[details["requestId"]] = details.get("request", details)["url"]
            elif details.get("blockedReason") == "csp":
                # Superset's own policy stopped it.
                addresses.pop(details["requestId"], None)
        return [
            url for url in addresses.values() if re.match("http|ws", url) and not url.startswith(self.address)
        ]
