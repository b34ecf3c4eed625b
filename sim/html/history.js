/* The player's table, as a textbook draws it: a column for each step, and a row for each frame. */
"use strict";

/* In rem. */
const HEADING_WIDTH = 5.5;
const CHARACTER_WIDTH = 0.52;

/**
 * @param {Step} step
 * @param {number} index of a frame
 * @returns {HTMLElement}
 */
function makeFrameCell(step, index) {
  const frame = step.frames[index];
  const text = frame === null ? "" : shorten(frame.page, 10) + (frame.dirty ? "*" : "");
  const cell = element("td", "", text);
  cell.classList.toggle("touched", step.frame === index + 1);
  cell.classList.toggle("pinned", frame !== null && frame.pins > 0);
  return cell;
}

/**
 * Sets the width of a column.
 * @param {Step[]} steps
 * @returns {number} how many columns the window has room for
 */
function fitColumns(steps) {
  const least = NARROW.matches ? 2.5 : 3.1;
  byId("history").style.setProperty("--column", `${least}rem`);
  const longest = Math.max(...steps.map((step) => shorten(step.page, 10).length));
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const room = byId("sides").clientWidth / rem - HEADING_WIDTH;
  return Math.max(2, Math.floor(room / Math.max(least, (longest + 3) * CHARACTER_WIDTH)));
}

/**
 * A column for each step around the current one. Later steps show only what they ask for, so that
 * a class can be asked what will happen.
 * @param {Story} story
 * @param {number} current index of the step
 * @param {number} columns
 */
function showHistory({ sides, difference }, current, columns) {
  const shared = sides[0].steps;
  const first = Math.max(1, Math.min(current - Math.floor(columns * 0.7), shared.length - columns));
  /**
   * @param {Step[]} steps
   * @param {string} className
   * @param {string} heading
   * @param {(step: Step, isPast: boolean) => HTMLElement | string} fill
   * @returns {HTMLElement}
   */
  const makeRow = (steps, className, heading, fill) => element("tr", className,
    element("th", "", heading), ...steps.slice(first, first + columns).map((step, offset) => {
      const index = first + offset;
      const content = fill(step, index <= current);
      const cell = typeof content === "string" ? element("td", "", content) : content;
      cell.classList.add(index <= current ? toneOf(step) : "future");
      cell.classList.toggle("now", index === current);
      cell.classList.toggle("differs", step.number === difference);
      cell.dataset.index = String(index);
      return cell;
    }));

  /**
   * @param {Side} side
   * @returns {HTMLElement[]} among several policies, the results come first, under its name
   */
  const makeRowsOfSide = ({ policy, steps }) => {
    const isAlone = sides.length === 1;
    const frames = steps[0].frames.map((_, index) => makeRow(steps, "", `Frame ${index + 1}`,
      (step, isPast) => isPast ? makeFrameCell(step, index) : ""));
    const results = makeRow(steps, isAlone ? "results" : "results side-name",
      isAlone ? "Result" : shorten(policy, 12), (step, isPast) => isPast ? step.result : "");
    const victims = makeRow(steps, "results", "Victim",
      (step, isPast) => isPast && step.victim ? shorten(step.victim.page, 10) : "");
    return isAlone ? [...frames, results, victims] : [results, ...frames, victims];
  };

  const onlyReads = shared.slice(1).every((step) => step.verb === "read");
  byId("history").replaceChildren(
    makeRow(shared, "numbers", "Step",
      ({ number }) => `${number === difference ? "≠ " : ""}${number}`),
    ...(onlyReads ? [] : [makeRow(shared, "verbs", "", (step) => step.verb)]),
    makeRow(shared, "references", "Page", (step) => shorten(step.page, 10)),
    ...sides.flatMap(makeRowsOfSide));

  // Long words can widen the columns, so that the table scrolls.
  const now = byId("history").querySelector(".now");
  const view = byId("history").parentElement;
  if (now instanceof HTMLElement && view !== null) {
    view.scrollLeft = now.offsetLeft + now.offsetWidth - view.clientWidth + 2;
  }
}
