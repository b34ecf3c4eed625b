"""Both pages of --html, used in headless Chromium as a person would use them. Prints TAP."""

import csv
import io
import itertools
import os
import re
import shutil
import sys
import tempfile
import traceback
from pathlib import Path

from browser import BUILD_DIR, Unavailable, minibase, open_browser, set_view

BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"
MARKUP = "</script><img/src=x/onerror=alert(1)><!--<script>"
PHASES = "phase loop\n" + "1 2 3 4\n" * 5 + "phase hot\n" + "7 8\n" * 10
DESK, PHONE = (1280, 800), (390, 844)

# WebDriver's codes for keys.
END, HOME, LEFT, RIGHT = "\ue010", "\ue011", "\ue012", "\ue014"


def check(actual, expected):
    assert actual == expected, f"expected {expected!r}, got {actual!r}"


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.count = 0
        self.path = None

    def open(self, *arguments, trace="", address=""):
        """Returns what the command printed."""
        self.count += 1
        self.path = Path(f"page{self.count}.html").resolve()
        printed = minibase(*arguments, "--html", self.path, trace=trace)
        self.driver.get(self.path.as_uri() + address)
        return printed

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def each(self, selector, expression):
        script = f"return [...document.querySelectorAll(arguments[0])].map((e) => {expression})"
        return self.driver.execute_script(script, selector)

    def texts(self, selector):
        return self.each(selector, "e.textContent")

    def text(self, selector):
        """As it is shown: empty if it is hidden."""
        return self.find(selector).text

    def rows(self, selector):
        return self.each(f"{selector} tr", "[...e.cells].map((cell) => cell.textContent)")

    def press(self, keys):
        self.driver.switch_to.active_element.send_keys(keys)

    def check_fits(self):
        """Only tables scroll sideways, and no text leaves its box."""
        check(self.each("html", "e.scrollWidth - e.clientWidth"), [0])
        boxes = "header, nav, #shared, .side, .event, .event p, .frame, .ghosts, #legend"
        spills = self.each(boxes, "e.scrollWidth > e.clientWidth + 1 ? e.outerHTML : null")
        check([spill for spill in spills if spill], [])
        assert all(self.each(".event", "e.scrollHeight <= e.clientHeight"))

    def check_clean(self):
        """No script error, nothing blocked or fetched, no element made from a name."""
        check(self.driver.get_log("browser"), [])
        check(self.driver.execute_script("return performance.getEntriesByType('resource')"), [])
        check(self.texts("img, i, link, [src], [href]"), [])
        assert not re.search(r"url\(|@import|https?://(?!www.w3.org/2000/svg)",
                             self.path.read_text(encoding="utf-8"))


def test_player_steps_by_buttons_keys_slider_and_table(page):
    page.open("explain", "-", "--policy", "fifo", "--frames", "3", trace=BELADY)
    check(page.texts(".frame .page"), ["empty"] * 3)
    page.press(LEFT + RIGHT + RIGHT)
    check(page.texts(".frame .page"), ["1", "2", "empty"])
    page.find("#eviction").click()
    check(page.text("#outcome"), "Page 1 is evicted. Page 4 takes frame 1.")
    assert page.text("#reason").startswith("first in")
    check(page.rows("#history")[2][:6], ["Frame 1", "1", "1", "1", "4", ""])
    page.find("#forward").click()
    check(page.texts(".frame .page"), ["4", "1", "3"])
    page.find("#back").click()
    check(page.texts(".frame .page"), ["4", "2", "3"])
    page.press(END + RIGHT)
    check(page.texts("#position, #totals dd"), ["12", "3", "9", "Step 12 of 12"])
    check(page.text("#why"), "")
    page.find("#slider").click()
    page.press(LEFT)
    check(page.text("#position"), "Step 5 of 12")
    page.find('.references [data-index="8"]').click()
    check(page.texts("#reference, #result"), ["read 1", "hit"])
    page.press(HOME)
    check(page.text("#position"), "Step 0 of 12")


def test_player_plays_to_the_end_and_stops(page):
    from selenium.webdriver.support.wait import WebDriverWait
    page.open("explain", "-", "--policy", "lru", "--frames", "1", trace="A")
    page.find("#play").click()
    WebDriverWait(page.driver, 60).until(lambda _: page.text("#position") == "Step 1 of 1")
    check(page.text("#play"), "Play")


def test_player_shows_pins_dirty_flags_and_the_hand(page):
    page.open("explain", "-", "--policy", "clock", "--frames", "3", "--steps", "5-", address="#5",
              trace="pin A\npin A\nwrite B\nwrite C\nD\n!free D\n!free Z\nunpin A")
    check(page.text("#outcome"),
          "Page B is dirty, so it is written back and evicted. Page D takes frame 2.")
    check(page.texts(".badges"), ["2 pins", "replaces B", "dirty"])
    check(page.texts(".frame:has(.hand) .number"), ["Frame 3"])
    check(page.text("#state"), "hand at frame 3")
    page.press(LEFT)
    check(page.texts(".frame .page"), ["A", "B", "C"])
    page.press(RIGHT + RIGHT)
    check(page.texts(".frame .page"), ["A", "empty", "C"])
    page.press(RIGHT)
    check(page.text("#outcome"), "Page Z is not in the pool.")
    page.press(RIGHT)
    check(page.texts(".badges"), ["1 pin", "", "dirty"])


def test_player_shows_markup_as_text(page):
    shutil.copy(BUILD_DIR / "tests/explain/unruly.so", ".")
    Path("<i>@DATA@").write_text(f"phase {MARKUP}\nread {MARKUP}\nread &amp;\\\"\n")
    page.open("explain", "<i>@DATA@", "--policy", f"./unruly.so:as={MARKUP}", "--frames", "1",
              address="#2")
    check(page.text("h1"), f"{MARKUP} with 1 frame")
    check(page.text("#subtitle"), f"<i>@DATA@ · phase {MARKUP}")
    check(page.text("#outcome"), f'Page {MARKUP} is evicted. Page &amp;\\" takes frame 1.')
    check(page.texts("#reason, #state"), ["</script>\\x0Afirst in", "<i>state\\x07"])
    check(page.texts(".ghost-list b, .ghost-list .faint"), ["Ghosts in <i>list: ", "and 36 more"])


def test_player_compares_policies_and_goes_to_the_first_difference(page):
    page.open("explain", "-", "--policy", "lru,clock,opt", "--frames", "3", trace=BELADY)
    check(page.text("h1"), "lru, clock and opt with 3 frames")
    check(page.text("#verdict"), "The policies first differ at step 4.")
    page.find("#difference").click()
    check(page.text("#shared.differs strong"), "read 4")
    check(page.texts(".frame .page"), [*"423", *"423", *"124"])
    check(page.texts(".numbers .differs"), ["≠ 4"])
    page.press(RIGHT)
    check(page.texts("#shared.differs, .result"), ["miss", "miss", "hit"])
    check([row[5] for row in page.rows("#history")[-5:]], ["hit", "1", "2", "4", ""])
    page.press(END)
    check(page.texts(".score"), ["2 hits, 10 misses", "3 hits, 9 misses", "5 hits, 7 misses"])
    page.press("d")
    check(page.text("#position"), "Step 4 of 12")

    page.open("explain", "-", "--policy", "lru,fifo", "--frames", "1", trace="A B")
    check(page.text("#verdict"), "The policies do not differ up to step 2.")
    check(page.each("#difference", "e.ariaDisabled"), ["true"])


def test_player_shows_ghosts_come_and_go(page):
    page.open("explain", "-", "--policy", "arc", "--frames", "2", trace="A A B C B", address="#4")
    check(page.texts(".ghost-list"), ["Ghosts in B1: B", "Ghosts in B2: none"])
    check(page.texts(".ghost.new"), ["B"])
    page.press(RIGHT)
    check(page.texts(".ghost-list"), ["Ghosts in B1: none B came back", "Ghosts in B2: A"])


def test_player_fits_on_a_phone(page):
    long_names = " ".join(f"a_page_with_a_long_name_{number}" for number in "1123456")
    for policies, frames, trace in [("clock", "3", BELADY), ("arc,s3-fifo,opt", "4", long_names),
                                    (f"lirs:as={'W' * 60}", "20", " ".join(map(str, range(30))))]:
        page.open("explain", "-", "--policy", policies, "--frames", frames, trace=trace)
        for key in "e", END:
            page.press(key)
            page.check_fits()
            now, view = (page.find(selector).rect for selector in (".references .now", ".scroll"))
            assert view["x"] < now["x"] and now["x"] + now["width"] <= view["x"] + view["width"]


def test_chart_can_be_read_on_a_phone(page):
    page.open("sim", "-", "--policy", "lru,mru,round-robin,lru-k:k=3:crp=2:rip=100", "--frames",
              "2,4,40,400,4000", trace=PHASES)
    page.check_fits()
    sizes = page.each("#plot text", "parseFloat(getComputedStyle(e).fontSize) * e.getScreenCTM().a")
    assert min(sizes) >= 12, sizes
    boxes = page.each("#plot text", "e.getBoundingClientRect().toJSON()")
    assert all(0 <= box["left"] and box["right"] <= PHONE[0] for box in boxes)
    for one, other in itertools.combinations(boxes, 2):
        assert (one["right"] <= other["left"] or other["right"] <= one["left"]
                or one["bottom"] <= other["top"] or other["bottom"] <= one["top"]), (one, other)


def test_chart_has_the_figures_of_sim_under_the_ceiling(page):
    printed = page.open("sim", "-", "--policy", "lru,mru", "--frames", "3,2,4", "--output", "csv",
                        trace=PHASES)
    check(page.texts("#plot .label"), ["opt (ceiling)", "lru", "mru"])
    check(page.rows("#rates")[:2],
          [["Policy", "2", "3", "4"], ["lru", "45.00", "45.00", "85.00"]])
    opt, lru, mru = page.each(
        "#plot .series", "[...e.querySelectorAll('.marker')].map((m) => m.getCTM().f)")
    assert lru[0] == lru[1] > lru[2]
    assert all(best <= min(others) for best, *others in zip(opt, lru, mru, strict=True))

    for option, phase in [(2, "loop"), (3, "hot")]:
        page.find(f"#phase :nth-child({option})").click()
        expected = [[row["policy"], row["frames"], row["requests"], row["hits"], row["misses"],
                     row["writes"], row["hit_rate"] + "%"]
                    for row in csv.DictReader(io.StringIO(printed)) if row["phase"] == phase]
        check(page.rows("#counts")[1:7], sorted(expected))

    page.find("#legend button").click()
    check(page.texts("#plot .label"), ["opt (ceiling)", "mru"])


def test_chart_keeps_labels_apart_and_shows_markup_as_text(page):
    page.open("sim", "-", "--policy", f"lru:as={MARKUP},fifo:as=__proto__,clock,opt:as=<i>",
              "--frames", "2", trace=f"phase {MARKUP}\nA A\nphase constructor\nA")
    check(page.texts("#rates tbody th"), [MARKUP, "__proto__", "clock", "<i>"])
    check(page.texts("#phase option")[1:], [MARKUP, "constructor"])
    heights = sorted(page.each("#plot .label", "Number(e.getAttribute('y'))"))
    assert all(lower - upper >= 15 for upper, lower in zip(heights, heights[1:]))
    check(page.text("#plot .ceiling .label"), "<i> (ceiling)")


def run(page):
    tests = [(name, test) for name, test in globals().items() if name.startswith("test_")]
    failures = 0
    for number, (name, test) in enumerate(tests, 1):
        try:
            set_view(page.driver, *(PHONE if name.endswith("on_a_phone") else DESK))
            test(page)
            page.check_clean()
            print(f"ok {number} {name[5:]}")
        except Exception:
            failures += 1
            print(f"not ok {number} {name[5:]}")
            print(re.sub(r"(?m)^", "# ", traceback.format_exc().rstrip()))
    print(f"1..{len(tests)}")
    return failures


if __name__ == "__main__":
    try:
        with tempfile.TemporaryDirectory() as scratch, open_browser(*DESK) as browser:
            os.chdir(scratch)
            sys.exit(1 if run(Page(browser)) else 0)
    except Unavailable as error:
        print(f"1..0 # SKIP {error}")
