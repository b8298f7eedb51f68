"""A page in Chromium, used as a reader would use it."""

import io
import json

from PIL import Image
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

DESKTOP = {"width": 1200, "height": 800, "mobile": False}
PHONE = {"width": 375, "height": 720, "mobile": True}


class Page:
    def __init__(self, driver, path, screen=DESKTOP):
        self.driver = driver
        driver.get("about:blank")
        for log in ("browser", "performance"):
            driver.get_log(log)
        self.devtools("Emulation.setDeviceMetricsOverride", **screen, deviceScaleFactor=1)
        self.devtools("Emulation.setTouchEmulationEnabled", enabled=screen["mobile"])
        driver.get(path.as_uri())
        self.settle()

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def wait(self, condition):
        return WebDriverWait(self.driver, 60, 0.02).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: not self.all("[aria-busy], .leaflet-zoom-anim, .leaflet-pan-anim"))

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return self.wait(lambda: self.all(selector))[0]

    def click(self, selector):
        self.one(selector).click()
        self.settle()

    def choose(self, surface):
        Select(self.one("#surface")).select_by_value(surface)
        self.settle()

    def search(self, text):
        box = self.one("#search")
        box.clear()
        box.send_keys(text, Keys.ENTER)

    def popup(self, name):
        """The pop-up of this station, once it is open."""
        script = """return [...document.querySelectorAll(".station")]
            .find((card) => card.firstChild.firstChild.data === arguments[0])"""
        card = self.wait(lambda: self.run(script, name))
        self.wait(lambda: card.text)
        self.settle()
        return card

    def pixel_of(self, longitude, latitude):
        script = """const point = map.latLngToContainerPoint(arguments[0]);
            const box = map.getContainer().getBoundingClientRect();
            return [point.x + box.left, point.y + box.top];"""
        return self.run(script, [latitude, longitude])

    def hover(self, x, y):
        self.devtools("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)

    def press(self, x, y):
        for kind in ("mousePressed", "mouseReleased"):
            self.devtools(
                "Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1
            )

    def tap(self, x, y):
        self.devtools("Input.dispatchTouchEvent", type="touchStart", touchPoints=[{"x": x, "y": y}])
        self.devtools("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def screenshot(self):
        return Image.open(io.BytesIO(self.driver.get_screenshot_as_png())).convert("RGB")

    def trouble(self):
        """Console messages, and requests for anything but the page itself."""
        events = [json.loads(e["message"])["message"] for e in self.driver.get_log("performance")]
        requested = [
            event["params"]["request"]["url"]
            for event in events
            if event["method"] == "Network.requestWillBeSent"
        ]
        own = ("data:", "about:", "chrome", self.driver.current_url.partition("#")[0])
        messages = [entry["message"] for entry in self.driver.get_log("browser")]
        return messages + [url for url in requested if not url.startswith(own)]
