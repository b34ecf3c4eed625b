/* The parts of the player that show a step: what happened, the frames, and the textbook's table. */
"use strict";

/**
 * Frames are counted from 1 throughout.
 * @typedef {{page: string, pins: number, dirty: boolean, note: string}} Frame
 * @typedef {{page: string, written: boolean, reason: string}} Victim
 *
 * @typedef {object} Step a line of the trace, and the pool after it
 * @property {number} number from 1
 * @property {string} phase
 * @property {string} verb empty for the pool before the first step that is shown
 * @property {string} page
 * @property {string} modifier "scan", "dirty" or empty
 * @property {string} result "hit", "miss" or empty
 * @property {?number} frame that holds or held the page
 * @property {?Victim} victim
 * @property {(?Frame)[]} frames null where empty
 * @property {string} state of the policy as a whole
 * @property {number} hits so far
 * @property {number} misses so far
 */

const MANY_FRAMES = 16;
const HISTORY_WIDTH = 120; // in characters, of which each column's padding takes two

/**
 * @param {Step} step
 * @returns {string} the class that colours it
 */
function toneOf(step) {
  return step.result || "other";
}

/**
 * @param {Step} step
 * @returns {string}
 */
function tellOutcome({ number, verb, page, result, frame, victim, frames }) {
  if (verb === "") {
    return number === 0 ? "The pool is empty." : `The pool as step ${formatCount(number)} left it.`;
  }
  if (victim !== null) {
    const fate = victim.written ? "is dirty, so it is written back and evicted" : "is evicted";
    return `Page ${victim.page} ${fate}. Page ${page} takes frame ${frame}.`;
  }
  if (result === "miss") {
    return `Frame ${frame} is free, so page ${page} takes it.`;
  }
  if (result === "hit") {
    return `Page ${page} is in frame ${frame} already.`;
  }
  if (frame === null) {
    return `Page ${page} is not in the pool.`;
  }
  const held = frames[frame - 1];
  if (held === null) {
    return `Page ${page} leaves frame ${frame}, which is free again.`;
  }
  return held.pins === 0 ? `Page ${page} has no pin, so it may be evicted.`
    : `Page ${page} is pinned, so it cannot be evicted.`;
}

/** @param {Step} step */
function showEvent(step) {
  byId("event").className = toneOf(step);
  byId("reference").textContent = `${step.verb} ${step.page} ${step.modifier}`.trim() || "Start";
  byId("result").textContent = step.result;
  byId("outcome").textContent = tellOutcome(step);
  byId("why").hidden = !step.victim?.reason;
  byId("reason").textContent = step.victim?.reason ?? "";
  byId("policy").style.visibility = step.state === "" ? "hidden" : "";
  byId("state").textContent = step.state;
  byId("requests").textContent = formatCount(step.hits + step.misses);
  byId("hits").textContent = formatCount(step.hits);
  byId("misses").textContent = formatCount(step.misses);
}

/**
 * @param {?Frame} frame
 * @param {?Victim} victim that has just left it
 * @returns {HTMLElement[]}
 */
function makeBadges(frame, victim) {
  const badges = [];
  if (victim !== null) {
    badges.push(element("span", "badge victim", `replaces ${shorten(victim.page, 12)}`));
  }
  if (frame !== null && frame.pins > 0) {
    badges.push(element("span", "badge pinned", frame.pins === 1 ? "1 pin" : `${frame.pins} pins`));
  }
  if (frame?.dirty) {
    badges.push(element("span", "badge dirty", "dirty"));
  }
  return badges;
}

/** @param {Step} step */
function showFrames(step) {
  const hand = Number(/\bhand at frame (\d+)/.exec(step.state)?.[1]);
  const areMany = step.frames.length > MANY_FRAMES;
  const cards = step.frames.map((frame, index) => {
    const touched = step.frame === index + 1;
    const page = frame?.page ?? "empty";
    const hasHand = hand === index + 1; // which is drawn, so the note need not say it
    const note = hasHand ? frame?.note.replace(/ hand$/, "") : frame?.note;
    const card = element("li", touched ? `frame touched ${toneOf(step)}` : "frame",
      element("div", "number", `Frame ${index + 1}`),
      element("div", page.length > 5 ? "page long" : "page", shorten(page, areMany ? 10 : 40)),
      element("div", "badges", ...makeBadges(frame, touched ? step.victim : null)),
      element("div", "note", note ?? ""));
    card.classList.toggle("empty", frame === null);
    card.title = page;
    if (hasHand) {
      card.append(element("div", "hand", "▼ hand"));
    }
    return card;
  });
  byId("frames").className = areMany ? "many" : "";
  byId("frames").replaceChildren(...cards);
}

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
 * @param {Step[]} steps
 * @returns {number} how many of them the table has room for
 */
function countColumns(steps) {
  const longest = Math.max(...steps.map((step) => shorten(step.page, 10).length));
  return Math.floor(HISTORY_WIDTH / Math.max(6, longest + 4));
}

/**
 * A column for each step around the current one. Later steps show only what they ask for, so that
 * a class can be asked what will happen.
 * @param {Step[]} steps
 * @param {number} current index among them
 * @param {number} columns
 */
function showHistory(steps, current, columns) {
  const first = Math.max(1, Math.min(current - Math.floor(columns * 0.7), steps.length - columns));
  /**
   * @param {string} className
   * @param {string} heading
   * @param {(step: Step, isPast: boolean) => HTMLElement | string} fill
   * @returns {HTMLElement}
   */
  const makeRow = (className, heading, fill) => element("tr", className, element("th", "", heading),
    ...steps.slice(first, first + columns).map((step, offset) => {
      const index = first + offset;
      const content = fill(step, index <= current);
      const cell = typeof content === "string" ? element("td", "", content) : content;
      cell.classList.add(index <= current ? toneOf(step) : "future");
      cell.classList.toggle("now", index === current);
      cell.dataset.index = String(index);
      return cell;
    }));

  const onlyReads = steps.slice(1).every((step) => step.verb === "read");
  byId("history").replaceChildren(
    makeRow("numbers", "Step", (step) => String(step.number)),
    ...(onlyReads ? [] : [makeRow("verbs", "", (step) => step.verb)]),
    makeRow("references", "Page", (step) => shorten(step.page, 10)),
    ...steps[0].frames.map((_, index) => makeRow("", `Frame ${index + 1}`,
      (step, isPast) => isPast ? makeFrameCell(step, index) : "")),
    makeRow("results", "Result", (step, isPast) => isPast ? step.result : ""),
    makeRow("results", "Victim",
      (step, isPast) => isPast && step.victim ? shorten(step.victim.page, 10) : ""));
}
