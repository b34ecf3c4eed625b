/* The page of `minibase explain`: moves through the steps by button, key, slider and address. */
"use strict";

/**
 * @typedef {object} Story
 * @property {string} trace
 * @property {string} policy
 * @property {Step[]} steps consecutive; the first is only the pool before the others
 */

const PLAY_INTERVAL_MS = 1200;

const story = /** @type {Story} */ (readData());
const lastIndex = story.steps.length - 1;
const historyColumns = countColumns(story.steps);
const slider = /** @type {HTMLInputElement} */ (byId("slider"));

let current = 0;
/** @type {number | undefined} */
let playTimer;

/** @returns {number} the index of the next step that evicts, or the current one if none does */
function findNextEviction() {
  const found = story.steps.findIndex((step, index) => index > current && step.victim !== null);
  return found < 0 ? current : found;
}

/** @type {{button: string, key: string, target: () => number}[]} */
const MOVES = [
  { button: "first", key: "Home", target: () => 0 },
  { button: "back", key: "ArrowLeft", target: () => Math.max(current - 1, 0) },
  { button: "forward", key: "ArrowRight", target: () => Math.min(current + 1, lastIndex) },
  { button: "eviction", key: "e", target: findNextEviction },
  { button: "last", key: "End", target: () => lastIndex },
];

/* A presenter's remote control sends the last two. */
const KEY_ALIASES = new Map([
  ["E", "e"], ["P", "p"], ["PageUp", "ArrowLeft"], ["PageDown", "ArrowRight"],
]);

/** @param {number} index */
function show(index) {
  current = index;
  const step = story.steps[current];
  showEvent(step);
  showFrames(step);
  showHistory(story.steps, current, historyColumns);

  byId("subtitle").textContent = story.trace + (step.phase === "" ? "" : ` · phase ${step.phase}`);
  byId("position").textContent =
    `Step ${formatCount(step.number)} of ${formatCount(story.steps[lastIndex].number)}`;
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
  jump(Math.max(0, story.steps.findIndex((step) => step.number === number)));
}

const frameCount = story.steps[0].frames.length;
document.title = `${story.policy} with ${frameCount} ${frameCount === 1 ? "frame" : "frames"}`;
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
window.addEventListener("hashchange", followAddress);
followAddress();
