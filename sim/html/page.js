/* What both pages share. Names come from users' files, so they enter the document only through
 * these functions and textContent, never as markup. */
"use strict";

/* Matches on a phone. The style sheets use the same width. */
const NARROW = matchMedia("(max-width: 640px)");

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  const found = document.getElementById(id);
  if (found === null) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

/** @returns {unknown} the JSON that minibase put in the page */
function readData() {
  return JSON.parse(byId("data").textContent ?? "");
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children strings become text
 * @returns {HTMLElement}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {number} value
 * @returns {string} such as "10,000"
 */
function formatCount(value) {
  return value.toLocaleString("en-US");
}

/**
 * Cuts out the middle, because names that begin alike differ at the end.
 * @param {string} text
 * @param {number} limit
 * @returns {string} at most `limit` characters
 */
function shorten(text, limit) {
  const characters = [...text];
  if (characters.length > limit) {
    characters.splice(Math.floor((limit - 1) / 2), characters.length - limit + 1, "…");
  }
  return characters.join("");
}
