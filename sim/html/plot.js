/* Draws hit rate against pool size in an SVG. It is 1000 units wide and grows with the window. In
 * a narrower window a unit is a pixel, so that the text never shrinks. */
"use strict";

/**
 * @typedef {{colour: string, marker: string, dashes: string, width: number}} Look
 * @typedef {{frames: number, hit_rate: number}} Point
 * @typedef {{policy: string, isCeiling: boolean, look: Look, points: Point[]}} Series
 * @typedef {(value: number) => number} Scale from a figure to a place in the SVG
 */

const LABEL_HEIGHT = 19;

/* The edges of the area that holds the curves. layOut sets them. */
const plot = { left: 0, right: 0, top: 0, bottom: 0 };

/* Okabe and Ito's colours, which stay apart under colour blindness, less the yellow. There is one
 * marker more than colours, so that no pair of the two repeats among the first 42 policies. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const MARKERS = [
  "M-5,0a5,5 0 1,0 10,0a5,5 0 1,0 -10,0",
  "M-4.5,-4.5h9v9h-9z",
  "M0,-6.5L6,4.5H-6z",
  "M0,-6.5L6.5,0L0,6.5L-6.5,0z",
  "M0,6.5L6,-4.5H-6z",
  "M-2,-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z",
  "M6.5,0L-4.5,6V-6z",
];
/* Policies often tie, and then the gaps of one curve show the other. */
const DASHES = ["none", "14 6", "3 5", "22 5 4 5", "7 7"];

/**
 * A broad band under the other curves, so that it hides none which reaches it.
 * @type {Look}
 */
const CEILING_LOOK = {
  colour: "#b4bcc7",
  marker: "M-8,0a8,8 0 1,0 16,0a8,8 0 1,0 -16,0",
  dashes: "none",
  width: 8,
};

/**
 * @param {Series} series
 * @returns {string} what stands at the end of its curve
 */
function labelOf({ policy, isCeiling }) {
  if (NARROW.matches) {
    return shorten(policy, 11);
  }
  return isCeiling ? `${shorten(policy, 6)} (ceiling)` : shorten(policy, 16);
}

/**
 * Chooses the size of the SVG, and of the plot within it.
 * @param {Element} svg
 * @param {Series[]} seriesList
 */
function layOut(svg, seriesList) {
  const width = Math.min(1000, Math.max(280, svg.clientWidth));
  const longest = Math.max(0, ...seriesList.map((series) => [...labelOf(series)].length));
  Object.assign(plot, NARROW.matches
    ? { left: 46, right: width - 38 - 8.5 * longest, top: 34, bottom: 320 }
    : { left: 76, right: width - 195, top: 14, bottom: 394 });
  plot.bottom = Math.max(plot.bottom, plot.top + LABEL_HEIGHT * seriesList.length);
  svg.setAttribute("viewBox", `0 0 ${width} ${plot.bottom + 56}`);
}

/**
 * @param {number} index of the policy
 * @returns {Look}
 */
function lookOf(index) {
  return {
    colour: COLOURS[index % COLOURS.length],
    marker: MARKERS[index % MARKERS.length],
    dashes: DASHES[index % DASHES.length],
    width: 2.5,
  };
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children strings become text
 * @returns {SVGElement}
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, String(value));
  }
  made.append(...children);
  return made;
}

/**
 * @param {Look} look
 * @param {string} path
 * @returns {SVGElement}
 */
function drawCurve({ dashes, width }, path) {
  return shape("path",
    { class: "curve", d: path, "stroke-dasharray": dashes, "stroke-width": width });
}

/**
 * @param {Look} look
 * @returns {SVGElement} a piece of the curve, for the legend
 */
function drawSample(look) {
  return shape("svg", { viewBox: "-18 -8 36 16", color: look.colour },
    drawCurve(look, "M-18,0H18"),
    shape("path", { class: "marker", d: look.marker }));
}

/**
 * Sizes that span a wide range get a logarithmic axis, unless they are evenly spaced.
 * @param {number[]} sizes ascending
 * @returns {boolean}
 */
function wantsLogarithm(sizes) {
  const gaps = sizes.slice(1).map((size, index) => size - sizes[index]);
  return sizes[sizes.length - 1] >= 8 * sizes[0] && Math.max(...gaps) > 2 * Math.min(...gaps);
}

/**
 * @param {number[]} sizes ascending
 * @returns {{x: Scale, parts: SVGElement[]}}
 */
function drawSizeAxis(sizes) {
  const logarithmic = wantsLogarithm(sizes);
  const spread = logarithmic ? Math.log : Number;
  const low = spread(sizes[0]);
  const range = spread(sizes[sizes.length - 1]) - low;
  /** @type {Scale} */
  const x = (size) =>
    plot.left + (plot.right - plot.left) * (range === 0 ? 0.5 : (spread(size) - low) / range);

  const middle = Math.max(130, (plot.left + plot.right) / 2); // or the title could be cut off
  const parts = [shape("text",
    { x: middle, y: plot.bottom + 48, "text-anchor": "middle" },
    logarithmic ? "Frames in the pool (logarithmic)" : "Frames in the pool")];
  let takenUntil = -Infinity;
  for (const size of sizes) {
    const text = formatCount(size);
    const halfWidth = 4.5 * text.length + 4;
    if (x(size) - halfWidth >= takenUntil) {
      takenUntil = x(size) + halfWidth;
      parts.push(
        shape("path", { class: "grid", d: `M${x(size)},${plot.bottom}v6` }),
        shape("text", { x: x(size), y: plot.bottom + 23, "text-anchor": "middle" }, text));
    }
  }
  return { x, parts };
}

/**
 * The axis starts at zero, and ends at the first round figure that holds every rate.
 * @param {number} highest rate
 * @returns {{y: Scale, parts: SVGElement[]}}
 */
function drawRateAxis(highest) {
  const step = [1, 2, 5, 10].find((candidate) => highest <= 8 * candidate) ?? 20;
  const top = Math.max(1, Math.ceil(highest / step)) * step;
  /** @type {Scale} */
  const y = (rate) => plot.bottom - (plot.bottom - plot.top) * rate / top;

  const beside = { transform: `translate(14,${y(top / 2)}) rotate(-90)`, "text-anchor": "middle" };
  const parts = [shape("text", NARROW.matches ? { x: 0, y: 15 } : beside, "Hit rate")];
  for (let rate = 0; rate <= top; rate += step) {
    parts.push(
      shape("path", { class: "grid", d: `M${plot.left},${y(rate)}H${plot.right}` }),
      shape("text", { x: plot.left - 9, y: y(rate) + 5, "text-anchor": "end" }, `${rate}%`));
  }
  return { y, parts };
}

/**
 * Moves labels apart: down from the top, then back up from the bottom.
 * @param {number[]} wanted the height of each curve's end
 * @returns {number[]} the height of each label
 */
function placeLabels(wanted) {
  const order = [...wanted.keys()].sort((a, b) => wanted[a] - wanted[b]);
  const placed = [...wanted];
  let limit = plot.top;
  for (const index of order) {
    placed[index] = Math.max(placed[index], limit);
    limit = placed[index] + LABEL_HEIGHT;
  }
  limit = plot.bottom;
  for (const index of order.reverse()) {
    placed[index] = Math.min(placed[index], limit);
    limit = placed[index] - LABEL_HEIGHT;
  }
  return placed;
}

/**
 * @param {Series} series
 * @param {number[][]} places x and y of each point
 * @param {number} labelY
 * @returns {SVGElement}
 */
function drawSeries(series, places, labelY) {
  const { policy, isCeiling, look, points } = series;
  const [endX, endY] = places[places.length - 1];
  const keyX = endX + (NARROW.matches ? 24 : 34);
  const markers = points.map(({ frames, hit_rate }, index) =>
    shape("path", { class: "marker", d: look.marker, transform: `translate(${places[index]})` },
      shape("title", {}, `${policy}, ${formatCount(frames)} frames: ${hit_rate.toFixed(2)}%`)));
  return shape("g", { class: isCeiling ? "series ceiling" : "series", color: look.colour },
    drawCurve(look, `M${places.join("L")}`),
    ...markers,
    shape("path", { class: "leader", d: `M${endX + 9},${endY}L${keyX - 6},${labelY}` }),
    shape("path", { class: "key", d: look.marker, transform: `translate(${keyX},${labelY})` }),
    shape("text", { class: "label", x: keyX + 12, y: labelY + 5 }, labelOf(series)));
}

/**
 * @param {Element} svg
 * @param {Series[]} seriesList from the bottom layer up; each has points, in order of size
 * @param {number[]} sizes ascending
 */
function drawPlot(svg, seriesList, sizes) {
  layOut(svg, seriesList);
  const rates = seriesList.flatMap(({ points }) => points.map((point) => point.hit_rate));
  const { x, parts: sizeAxis } = drawSizeAxis(sizes);
  const { y, parts: rateAxis } = drawRateAxis(Math.max(0, ...rates));
  const curves = seriesList.map(({ points }) =>
    points.map((point) => [x(point.frames), y(point.hit_rate)]));
  const labels = placeLabels(curves.map((places, index) =>
    places[places.length - 1][1] - (seriesList[index].isCeiling ? 1 : 0))); // it wins a tie
  const beyondReach = curves.filter((_, index) => seriesList[index].isCeiling).map((places) =>
    shape("path", { class: "beyond", d: `M${places.join("L")}V${plot.top}H${places[0][0]}z` }));

  svg.replaceChildren(...beyondReach, ...rateAxis, ...sizeAxis,
    ...seriesList.map((series, index) => drawSeries(series, curves[index], labels[index])));
}
