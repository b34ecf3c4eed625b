/* The page of `minibase explain`: moves through the steps by button, key, slider and address. */
"use strict";

/**
 * @typedef {object} Story
 * @property {string} trace
 * @property {Side[]} sides one for each policy, all with the same steps
 * @property {?number} difference the first step at which they evict different pages; it may lie
 *   before the steps that are shown
 */

const PLAY_INTERVAL_MS = 1200;

const story = /** @type {Story} */ (readData());
const sharedSteps = story.sides[0].steps; // for their numbers, phases and references
const lastIndex = sharedSteps.length - 1;
const differenceIndex =
  sharedSteps.findIndex((step, index) => index > 0 && step.number === story.difference);
const panels = makePanels();
const slider = /** @type {HTMLInputElement} */ (byId("slider"));

let current = 0;
let historyColumns = fitColumns(sharedSteps);
/** @type {number | undefined} */
let playTimer;

/** @returns {Element[]} one for each policy */
function makePanels() {
  const panel = partOf(byId("sides"), "side");
  if (story.sides.length === 1) {
    return [panel];
  }
  document.body.classList.add("comparing");
  panel.querySelectorAll("[id]").forEach((part) => part.removeAttribute("id"));
  byId("sides").replaceChildren(...story.sides.map(() => panel.cloneNode(true)));
  return [...byId("sides").children];
}

/** @returns {number} the index of the next step that evicts, or the current one if none does */
function findNextEviction() {
  const found = sharedSteps.findIndex((_, index) =>
    index > current && story.sides.some(({ steps }) => steps[index].victim !== null));
  return found < 0 ? current : found;
}

/** @type {{button: string, key: string, target: () => number}[]} */
const MOVES = [
  { button: "first", key: "Home", target: () => 0 },
  { button: "back", key: "ArrowLeft", target: () => Math.max(current - 1, 0) },
  { button: "forward", key: "ArrowRight", target: () => Math.min(current + 1, lastIndex) },
  { button: "eviction", key: "e", target: findNextEviction },
  { button: "difference", key: "d", target: () => differenceIndex < 0 ? current : differenceIndex },
  { button: "last", key: "End", target: () => lastIndex },
];

/* A presenter's remote control sends the last two. */
const KEY_ALIASES = new Map([
  ["D", "d"], ["E", "e"], ["P", "p"], ["PageUp", "ArrowLeft"], ["PageDown", "ArrowRight"],
]);

/** @returns {string} */
function tellDifference() {
  if (story.difference === null) {
    return `The policies do not differ up to step ${formatCount(sharedSteps[lastIndex].number)}.`;
  }
  return current === differenceIndex ? "≠ First difference: the policies evict different pages."
    : `The policies first differ at step ${formatCount(story.difference)}.`;
}

/** @param {number} index */
function show(index) {
  current = index;
  const step = sharedSteps[current];
  story.sides.forEach((side, place) => showSide(panels[place], side, current));
  showHistory(story, current, historyColumns);

  byId("shared").classList.toggle("differs", current === differenceIndex);
  byId("shared-reference").textContent = tellReference(step);
  byId("verdict").textContent = tellDifference();
  byId("requests").textContent = formatCount(step.hits + step.misses);
  byId("hits").textContent = formatCount(step.hits);
  byId("misses").textContent = formatCount(step.misses);
  byId("subtitle").textContent = story.trace + (step.phase === "" ? "" : ` · phase ${step.phase}`);
  byId("position").textContent =
    `Step ${formatCount(step.number)} of ${formatCount(sharedSteps[lastIndex].number)}`;
  slider.value = String(current);
  // A button that was disabled outright would lose the focus and swallow the keys.
  for (const { button, target } of MOVES) {
    byId(button).setAttribute("aria-disabled", String(target() === current));
  }
}

function pause() {
  clearInterval(playTimer);
  playTimer = undefined;
  byId("play").textContent = "Play";
}

/** @param {number} index */
function jump(index) {
  pause();
  show(index);
}

function playOrPause() {
  if (playTimer !== undefined || lastIndex === 0) {
    pause();
    return;
  }
  show(current === lastIndex ? 0 : current);
  byId("play").textContent = "Pause";
  playTimer = setInterval(() => {
    show(current + 1);
    if (current === lastIndex) {
      pause();
    }
  }, PLAY_INTERVAL_MS);
}

/** @param {KeyboardEvent} event */
function takeKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) {
    return;
  }
  const key = KEY_ALIASES.get(event.key) ?? event.key;
  const move = MOVES.find((candidate) => candidate.key === key);
  if (move !== undefined) {
    event.preventDefault(); // or the slider, if it has the focus, would move a second step
    jump(move.target());
  } else if (key === "p") {
    playOrPause();
  }
}

/* An address that ends in #7 opens at step 7, so that a slide can link to it. */
function followAddress() {
  const number = Number(location.hash.slice(1));
  jump(Math.max(0, sharedSteps.findIndex((step) => step.number === number)));
}

const frameCount = sharedSteps[0].frames.length;
const policyNames = new Intl.ListFormat("en-GB").format(story.sides.map((side) => side.policy));
document.title = `${policyNames} with ${frameCount} ${frameCount === 1 ? "frame" : "frames"}`;
byId("title").textContent = document.title;
slider.max = String(lastIndex);

for (const { button, target } of MOVES) {
  byId(button).addEventListener("click", () => jump(target()));
}
byId("play").addEventListener("click", playOrPause);
byId("history").addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && target.dataset.index !== undefined) {
    jump(Number(target.dataset.index));
  }
});
slider.addEventListener("input", () => jump(slider.valueAsNumber));
document.addEventListener("keydown", takeKey);
window.addEventListener("resize", () => {
  historyColumns = fitColumns(sharedSteps);
  show(current);
});
window.addEventListener("hashchange", followAddress);
followAddress();
