// Makes elements. Text only ever goes in as text nodes, so nothing a user typed can become markup.

/** @typedef {Record<string, string | number>} Attributes */

const EXACT_DIGITS = 6;
const ROUNDED_DIGITS = 4;
const LEAST_GAP_SHOWN = 0.01; // percent

/** @type {WeakMap<HTMLElement, string[]>} */
const signaturesOf = new WeakMap();
/** By significant digits. Making one is slow. @type {Intl.NumberFormat[]} */
const numberFormats = [];

/** @template {Element} T @param {T} node @param {Attributes} attributes @param {(Node | string)[]} children */
export function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  for (const child of children) node.append(child);
  return node;
}

/** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children */
export function html(tag, attributes = {}, children = []) {
  return filled(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children */
export function svg(tag, attributes = {}, children = []) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} selector @param {ParentNode} within */
export function all(selector, within = document) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

/** @param {EventTarget | null} target @param {string} selector */
export function around(target, selector) {
  return target instanceof Element ? /** @type {HTMLElement | null} */ (target.closest(selector)) : null;
}

/** Give the parent one child for each signature. Only those whose signature has changed are made anew.
 * @param {HTMLElement} parent @param {string[]} signatures @param {(k: number) => HTMLElement} make */
export function patch(parent, signatures, make) {
  const before = signaturesOf.get(parent)?.slice(0, parent.children.length) ?? [];
  signatures.forEach((signature, k) => {
    if (signature === before[k]) return;
    if (parent.children[k]) parent.children[k].replaceWith(make(k));
    else parent.append(make(k));
  });
  while (parent.children.length > signatures.length) parent.lastChild?.remove();
  signaturesOf.set(parent, signatures);
}

/** A number for people, as `shown` in data/numbers.py gives it. @param {number} value @param {number} [digits] */
export function shown(value, digits) {
  const wholeDigits = String(Math.trunc(Math.abs(value))).length;
  const isShort = Number(value.toPrecision(EXACT_DIGITS)) === value;
  const usual = isShort ? EXACT_DIGITS : Math.max(ROUNDED_DIGITS, Math.min(wholeDigits + 1, EXACT_DIGITS));
  const most = Math.min(21, Math.max(digits ?? usual, wholeDigits));
  numberFormats[most] ??= new Intl.NumberFormat("en", { useGrouping: false, maximumSignificantDigits: most });
  return numberFormats[most].format(value);
}

/** Two numbers with as many digits as it takes to tell them apart. @param {number} one @param {number} other */
export function shownApart(one, other) {
  const digits = [undefined, 6, 9, 12].find((own) => shown(one, own) !== shown(other, own));
  return shown(one, digits) === shown(other, digits) ? [`just over ${shown(one)}`, shown(other)] : [shown(one, digits), shown(other, digits)];
}

/** A gap as a percentage of two digits, rounded up. @param {number} gap */
export function shownGap(gap) {
  if (gap <= 0) return "0%";
  const [digits, exponent] = Math.max(100 * gap, LEAST_GAP_SHOWN).toExponential(8).split("e");
  return `${shown(Number(`${Math.ceil(Number(`${digits}e1`))}e${Number(exponent) - 1}`))}%`;
}

/** Round numbers from 0 to at most `longest`, and at most about `count` of them. @param {number} longest @param {number} count */
export function roundTicks(longest, count) {
  const power = 10 ** Math.floor(Math.log10(longest / count));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((own) => own >= longest / count) ?? power;
  return Array.from({ length: Math.floor(longest / step) + 1 }, (_, k) => k * step);
}
