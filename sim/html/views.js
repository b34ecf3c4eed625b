/* The parts of the player that show one policy at one step: what happened, the frames and the
 * ghosts. */
"use strict";

/**
 * Frames are counted from 1 throughout.
 * @typedef {{page: string, pins: number, dirty: boolean, note: string}} Frame
 * @typedef {{page: string, written: boolean, reason: string}} Victim
 * @typedef {{name: string, pages: string[], more: number}} GhostList oldest first; `more` were
 *   left out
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
 * @property {GhostList[]} ghosts
 * @property {number} hits so far
 * @property {number} misses so far
 *
 * @typedef {object} Side one of the policies
 * @property {string} policy
 * @property {Step[]} steps consecutive; the first is only the pool before the others
 */

const MANY_FRAMES = 16;

/**
 * @param {Element} panel of one policy
 * @param {string} className
 * @returns {HTMLElement}
 */
function partOf(panel, className) {
  const found = panel.querySelector(`.${className}`);
  if (!(found instanceof HTMLElement)) {
    throw new Error(`the panel has no .${className}`);
  }
  return found;
}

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

/**
 * @param {Step} step
 * @returns {string} such as "read A"
 */
function tellReference(step) {
  return `${step.verb} ${step.page} ${step.modifier}`.trim() || "Start";
}

/**
 * @param {Element} panel
 * @param {Step} step
 */
function showEvent(panel, step) {
  const { hits, misses } = step;
  partOf(panel, "score").textContent = `${formatCount(hits)} ${hits === 1 ? "hit" : "hits"}, ` +
    `${formatCount(misses)} ${misses === 1 ? "miss" : "misses"}`;
  partOf(panel, "event").className = `event ${toneOf(step)}`;
  partOf(panel, "reference").textContent = tellReference(step);
  partOf(panel, "result").textContent = step.result;
  partOf(panel, "outcome").textContent = tellOutcome(step);
  partOf(panel, "why").hidden = !step.victim?.reason;
  partOf(panel, "reason").textContent = step.victim?.reason ?? "";
  partOf(panel, "policy").style.visibility = step.state === "" ? "hidden" : "";
  partOf(panel, "state").textContent = step.state;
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

/**
 * @param {Element} panel
 * @param {Step} step
 */
function showFrames(panel, step) {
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
  partOf(panel, "frames").classList.toggle("many", areMany);
  partOf(panel, "frames").replaceChildren(...cards);
}

/**
 * @param {GhostList} list
 * @param {Step} step
 * @param {Step | undefined} previous
 * @returns {HTMLElement}
 */
function makeGhostList({ name, pages, more }, step, previous) {
  const title = name === "ghosts" ? "Ghosts" : `Ghosts in ${name}`;
  const line = element("p", "ghost-list", element("b", "", `${title}: `), ...pages.map((page) => {
    const ghost = element("span", "ghost", shorten(page, 20));
    ghost.classList.toggle("new", page === step.victim?.page);
    ghost.title = page;
    return ghost;
  }));
  if (more > 0 || pages.length === 0) {
    line.append(element("span", "faint", more > 0 ? `and ${formatCount(more)} more` : "none"));
  }
  const wasGhost = previous?.ghosts.find((list) => list.name === name)?.pages.includes(step.page);
  if (wasGhost && step.frame !== null) {
    line.append(" ", element("span", "came-back", `${shorten(step.page, 20)} came back`));
  }
  return line;
}

/**
 * @param {Element} panel
 * @param {Side} side
 * @param {number} index of the step
 */
function showSide(panel, { policy, steps }, index) {
  const step = steps[index];
  partOf(panel, "name").textContent = policy;
  showEvent(panel, step);
  showFrames(panel, step);
  partOf(panel, "ghosts").replaceChildren(
    ...step.ghosts.map((list) => makeGhostList(list, step, steps[index - 1])));
}
