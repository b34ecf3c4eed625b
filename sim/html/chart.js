/* The page of `minibase sim`: the choice of phase and policies, the plot and the tables. */
"use strict";

/**
 * @typedef {object} Row as `--output json` prints it
 * @property {string} policy
 * @property {number} frames
 * @property {string} phase
 * @property {number} requests
 * @property {number} hits
 * @property {number} misses
 * @property {number} writes
 * @property {number} hit_rate
 *
 * @typedef {{trace: string, ceiling: ?string, rows: Row[]}} Results
 */

/** @type {("requests" | "hits" | "misses" | "writes")[]} */
const COUNTS = ["requests", "hits", "misses", "writes"];

const report = /** @type {Results} */ (readData());
const policies = [...new Set(report.rows.map((row) => row.policy))];
const phases = [...new Set(report.rows.map((row) => row.phase))];
const sizes = [...new Set(report.rows.map((row) => row.frames))].sort((a, b) => a - b);
const phaseChoice = /** @type {HTMLSelectElement} */ (byId("phase"));

/** @type {Set<string>} */
const hiddenPolicies = new Set();

/**
 * @param {string} policy
 * @returns {Look}
 */
function lookOfPolicy(policy) {
  const others = policies.filter((name) => name !== report.ceiling);
  return policy === report.ceiling ? CEILING_LOOK : lookOf(others.indexOf(policy));
}

/**
 * @param {Row[]} rows of one policy and size
 * @returns {Row} their sum
 */
function addUp(rows) {
  // A policy or a size that was asked for twice has its rows twice.
  const [first, ...others] = new Map(rows.map((row) => [row.phase, row])).values();
  const sum = { ...first };
  for (const row of others) {
    COUNTS.forEach((key) => { sum[key] += row[key]; });
    sum.hit_rate = sum.requests === 0 ? 0 : 100 * sum.hits / sum.requests;
  }
  return sum;
}

/**
 * @param {string} policy
 * @returns {Row[]} one for each size that could replay the trace, over the chosen phases
 */
function resultsOf(policy) {
  const phase = phases[phaseChoice.selectedIndex - 1]; // none, for the first choice
  const rows = report.rows.filter((row) =>
    row.policy === policy && (phase === undefined || row.phase === phase));
  return sizes.map((size) => rows.filter((row) => row.frames === size))
    .filter((group) => group.length > 0).map(addUp);
}

/**
 * @param {string} id of the table
 * @param {string[]} headings after that of the policies
 * @param {{policy: string, cells: HTMLElement[]}[]} lines
 */
function fillTable(id, headings, lines) {
  const head = ["Policy", ...headings].map((text) => element("th", "", text));
  const body = lines.map(({ policy, cells }) =>
    element("tr", policy === report.ceiling ? "ceiling" : "", element("th", "", policy), ...cells));
  byId(id).replaceChildren(
    element("thead", "", element("tr", "", ...head)), element("tbody", "", ...body));
}

/** @param {Row[][]} results by policy */
function showRates(results) {
  const rivals = results.flat().filter((row) => row.policy !== report.ceiling);
  const bestRates = sizes.map((size) =>
    Math.max(...rivals.filter((row) => row.frames === size).map((row) => row.hit_rate)).toFixed(2));
  fillTable("rates", sizes.map(formatCount), policies.map((policy, index) => ({
    policy,
    cells: sizes.map((size, column) => {
      const rate = results[index].find((row) => row.frames === size)?.hit_rate.toFixed(2);
      const isBest = policy !== report.ceiling && rate === bestRates[column];
      return element("td", isBest ? "best" : "", rate ?? "–");
    }),
  })));
}

/** @param {Row[]} rows */
function showCounts(rows) {
  const headings = ["Frames", "Requests", "Hits", "Misses", "Writes", "Hit rate"];
  fillTable("counts", headings, rows.map((row) => ({
    policy: row.policy,
    cells: [row.frames, ...COUNTS.map((key) => row[key])].map(formatCount)
      .concat(`${row.hit_rate.toFixed(2)}%`).map((text) => element("td", "", text)),
  })));
}

function show() {
  const results = policies.map(resultsOf);
  const rows = results.flat();
  const requests = formatCount(rows[0]?.requests ?? 0);
  byId("subtitle").textContent = `${report.trace} · ${requests} requests`;
  const seriesList = policies.map((policy, index) => ({
    policy,
    isCeiling: policy === report.ceiling,
    look: lookOfPolicy(policy),
    points: results[index],
  })).sort((a, b) => Number(b.isCeiling) - Number(a.isCeiling));
  drawPlot(byId("plot"),
    seriesList.filter(({ policy, points }) => points.length > 0 && !hiddenPolicies.has(policy)),
    sizes);
  showRates(results);
  showCounts(rows);
}

/**
 * @param {string} policy
 * @returns {HTMLElement} a button that hides and shows its curve
 */
function makeLegendEntry(policy) {
  const button = element("button", "", drawSample(lookOfPolicy(policy)), shorten(policy, 28));
  button.title = `Hide or show ${policy}`;
  button.setAttribute("aria-pressed", "true");
  button.addEventListener("click", () => {
    if (!hiddenPolicies.delete(policy)) {
      hiddenPolicies.add(policy);
    }
    button.setAttribute("aria-pressed", String(!hiddenPolicies.has(policy)));
    show();
  });
  return button;
}

document.title = `${report.trace}: hit rates`;
byId("legend").append(...policies.map(makeLegendEntry));
byId("phase-choice").hidden = phases.length < 2;
phaseChoice.append(...["all phases together", ...phases].map((name) => new Option(name)));
phaseChoice.addEventListener("change", show);
window.addEventListener("resize", show);
show();
