// The choices that are made on the file's own table: a role above each column, struck-out rows, a range and a filter.
// Each function returns the answers that result.
import { html } from "../../output/page/dom.js";
import { ROLES } from "./offers.js";

/**
 * @typedef {Record<string, any>} Answers
 * @typedef {import("./reading.js").Sheet} Sheet
 */

const MODEL_TIMES = "a model's times";
/** @type {Record<string, string>} */
const ROLE_OF_USE = { observation: "observations", "name and labels": "name" };

/** @param {number} column @returns {string} */
export function letters(column) {
  return (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}

/** @param {string} use  what the reader says of a column */
function roleOf(use) {
  if (use.startsWith("model ")) return MODEL_TIMES;
  return ROLE_OF_USE[use] ?? ROLES.find((role) => role === use.replace(" ", "_")) ?? use;
}

/** @param {Sheet} sheet @param {Answers} answers @param {number} column */
function roleAt(sheet, answers, column) {
  const name = sheet.names[column];
  if (answers.models?.includes(name)) return MODEL_TIMES;
  return Object.keys(answers.columns ?? {}).find((role) => answers.columns[role] === name) ?? roleOf(sheet.uses[column]);
}

/** The name that the reader has given the column's model. @param {Sheet} sheet @param {number} column */
function modelAt({ names, uses }, column) {
  return uses[column].startsWith("model ") ? uses[column].slice("model ".length) : names[column];
}

/** The list above a column. @param {Sheet} sheet @param {Answers} answers @param {number} column @param {(role: string) => unknown} choose */
export function roleList(sheet, answers, column, choose) {
  const role = roleAt(sheet, answers, column);
  const node = /** @type {HTMLSelectElement} */ (html("select", { "aria-label": `Role of column ${letters(column)}`, class: role ? "" : "unused" }));
  const roles = new Set(["", ...ROLES.slice(0, 3), MODEL_TIMES, ...ROLES, role]);
  node.append(...[...roles].map((own) => new Option(own.replace("_", " ") || "no role", own, false, own === role)));
  node.addEventListener("change", () => choose(node.value));
  return node;
}

/** @param {Sheet} sheet @param {Answers} answers @param {number} column @param {string} role */
export function withRole(sheet, answers, column, role) {
  const [name, before] = [sheet.names[column], roleAt(sheet, answers, column)];
  const columns = Object.fromEntries(Object.entries(answers.columns ?? {}).filter(([, own]) => own !== name));
  const others = sheet.names.flatMap((own, k) => (own !== name && roleAt(sheet, answers, k) === MODEL_TIMES ? [modelAt(sheet, k)] : []));
  const demand = answers.demand && typeof answers.demand === "object" ? Object.fromEntries(Object.entries(answers.demand).filter(([model]) => others.includes(model))) : null;
  if (role === MODEL_TIMES) {
    delete columns.time;
    return { ...answers, columns, models: [...others, name], demand: null };
  }
  const observations = sheet.names.filter((own, k) => own !== name && roleAt(sheet, answers, k) === "observations").map((own) => letters(sheet.names.indexOf(own)));
  if (role === "observations" || before === "observations") columns.observations = [...observations, ...(role === "observations" ? [letters(column)] : [])].join(",");
  else if (!role && ROLES.includes(before)) columns[before] = "";
  if (ROLES.includes(role) && role !== "observations") columns[role] = name;
  if (role === "time") return { ...answers, columns, models: [], demand: typeof answers.demand === "string" ? answers.demand : null };
  return before === MODEL_TIMES ? { ...answers, columns, models: others, demand } : { ...answers, columns };
}

/** Strike the rows out or, if all of them are, bring them back. @param {Sheet} sheet @param {Answers} answers @param {number[]} rows */
export function withRowsToggled(sheet, answers, rows) {
  const [skipped, kept] = [new Set(answers.skip_rows), new Set(answers.keep_rows)];
  const areStruck = rows.every((row) => sheet.struck.includes(row));
  for (const row of rows) {
    const [undone, done] = areStruck ? [skipped, kept] : [kept, skipped];
    if (!undone.delete(row + 1) && areStruck === sheet.struck.includes(row)) done.add(row + 1);
  }
  const sorted = (/** @type {Set<number>} */ numbers) => [...numbers].sort((one, other) => one - other);
  return { ...answers, skip_rows: sorted(skipped), keep_rows: sorted(kept) };
}

/** A range that reaches the last row stays open, so that it holds a longer table too.
 * @param {Sheet} sheet @param {Answers} answers @param {{rows: number[], columns: number[]}} cells */
export function withRange(sheet, answers, { rows, columns }) {
  const bottom = Math.max(...rows) + 1;
  const isOpen = !sheet.rows.slice(bottom).some((row) => row.some(Boolean));
  return { ...answers, range: `${letters(columns[0])}${rows[0] + 1}:${letters(Math.max(...columns))}${isOpen ? "" : bottom}` };
}

/** @param {Sheet} sheet @param {Answers} answers @param {number} row @param {number} column */
export function withFilter(sheet, answers, row, column) {
  return { ...answers, where: { ...answers.where, [sheet.names[column]]: sheet.rows[row][column] } };
}
