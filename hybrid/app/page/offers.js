// Where a message of the reader names an option, the page has a control that gives it.
import { html } from "../../output/page/dom.js";
import { button, onSubmit, pickFile } from "./controls.js";
import { upload } from "./session.js";

/**
 * @typedef {{keyword: string, value: any}} Offer
 *
 * @typedef {object} Context
 * @property {string[]} sheets
 * @property {{label: string, name: string}[]} columns  `name` is what the reader knows a column by
 * @property {(keyword: string, value: any) => unknown} answer
 */

const ANY_COLUMN = "NAME";
export const ROLES = ["task", "name", "time", "predecessors", "successors", "model", "demand", "skill", "allowed_stations", "leg", "together", "apart", "current_station"];
ROLES.push("observations", "rating", "allowance", "frequency", "variation", "deviation", "variance", "workplace", "x", "y", "machine_time", "machine_count", "walking_time", "option", "take_rate");
/** @type {Record<string, [string, string]>} */
const TYPED = {
  encoding: ["Encoding", "cp1252"],
  range: ["Cells", "B3:F40"],
  models: ["Models", "A, B"],
  demand: ["Demand", "A=3, B=2"],
  team_cells: ["The matrix holds", "percent"],
  spacing: ["Spacing in metres", "1.5"],
  aisle: ["Aisle in metres", "2"],
};

/** @type {Record<string, string>} */
const SECOND_FILES = { team: "Add a skill matrix…", precedence: "Add a precedence file…", orders: "Add a list of orders…", setup_table: "Add a table of setups…" };

/** A choice in words. @param {string} keyword @param {any} value */
export function choiceInWords(keyword, value) {
  const listed = (/** @type {object} */ pairs, /** @type {string} */ between) => Object.entries(pairs).map((pair) => pair.join(between)).join(", ");
  if (keyword === "columns") {
    const [[role, name]] = Object.entries(value);
    const roleName = role.replace("_", " ");
    if (role === "from" && ["rows", "columns"].includes(name)) return `the ${name} come first`;
    return name ? `“${name}” as ${roleName}` : `no column for ${roleName}`;
  }
  if (keyword === "where") return `rows with ${listed(value, " = ").replace(/ = \*$/, " of any kind")}`;
  if (keyword === "skip_rows" || keyword === "keep_rows") return `row${value[1] ? "s" : ""} ${value.join(", ")} ${keyword === "skip_rows" ? "struck out" : "kept"}`;
  if (keyword === "range") return `cells ${value}`;
  if (keyword === "precedence") return value === "none" ? "any order" : "the order as listed";
  if (keyword === "corrections") return listed(value, " as ");
  if (keyword === "decimal") return value === "." ? "a decimal point" : "a decimal comma";
  if (["sheet", "team", "orders"].includes(keyword)) return `sheet “${value}”${keyword === "sheet" ? "" : ` as the ${keyword}`}`;
  const text = Array.isArray(value) ? value.join(", ") : typeof value === "object" ? listed(value, "=") : value;
  return keyword === "team_cells" || keyword === "encoding" ? text : `${keyword} ${text}`;
}

/** @param {string} label @param {[string, string][]} options  each a text and its value */
function list(label, options) {
  const node = /** @type {HTMLSelectElement} */ (html("select", { "aria-label": label }));
  node.append(...options.map(([text, value]) => new Option(text, value)));
  return node;
}

/** @param {(Node | string)[]} fields @param {() => unknown} act */
function form(fields, act) {
  const node = html("form", { class: "offer" }, [...fields, html("button", {}, ["Use"])]);
  onSubmit(node, act);
  return node;
}

/** @param {string} text @param {string} example */
function input(text, example = "") {
  return /** @type {HTMLInputElement} */ (html("input", { value: text, placeholder: example, size: Math.max(4, example.length), required: "" }));
}

/** @param {string} keyword @param {string} text */
function typedValue(keyword, text) {
  if (keyword === "models") return text.split(",").map((part) => part.trim());
  const parts = text.split(/;|,(?=[^,;=]*=)/).map((part) => part.trim()); // any other comma is a decimal mark
  return text.includes("=") ? Object.fromEntries(parts.map((part) => part.split(/\s*=\s*(?=[^=]*$)/))) : text.trim();
}

/** A form for any column, and for any role unless one is given. @param {string | null} role @param {Context} context */
function columnForm(role, { columns, answer }) {
  if (!columns.length) {
    const header = input("", "its header");
    return form([header, `as ${role?.replace("_", " ") ?? "from"}`], () => answer("columns", { [role ?? "from"]: header.value }));
  }
  const which = list("Column", [...columns.map(({ label, name }) => /** @type {[string, string]} */ ([label, name])), ["no column", ""]]);
  const roles = list("Role", ROLES.map((own) => [own.replace("_", " "), own]));
  return form([which, "as ", role?.replace("_", " ") ?? roles], () => answer("columns", { [role ?? roles.value]: which.value }));
}

/** @param {Offer} offer @param {Context} context @returns {Node} */
export function controlFor({ keyword, value }, context) {
  const { sheets, answer } = context;
  const choices = (/** @type {any[]} */ values) => html("span", { class: "offer" }, values.map((own) => button(choiceInWords(keyword, own), () => answer(keyword, own))));
  if (keyword === "columns") {
    const [[role, name]] = value ? Object.entries(value) : [[null, ANY_COLUMN]];
    return name === ANY_COLUMN ? columnForm(role, context) : choices([value]);
  }
  if (keyword === "sheet" || (keyword === "team" && value)) return choices(value ? [value] : sheets);
  if (keyword === "where" || (keyword === "precedence" && value)) return choices([value]);
  if (keyword === "decimal" && !value) return choices([".", ","]);
  if (keyword in SECOND_FILES) return html("span", { class: "offer" }, [button(SECOND_FILES[keyword], () => pickFile((file) => upload(keyword, file)))]);
  if (keyword === "take_rates") return html("a", { href: "#take-rates" }, ["take rates"]);
  if (keyword === "order_sheet") {
    const which = list("Sheet", sheets.map((name) => [name, name]));
    return form([which, "as the orders"], () => answer("orders", which.value));
  }
  if (value === null) {
    const [label, example] = TYPED[keyword] ?? [keyword, ""];
    const field = input("", example);
    return form([html("label", {}, [`${label} `, field])], () => answer(keyword, typedValue(keyword, field.value)));
  }
  if (typeof value !== "object" || Array.isArray(value)) return choices([value]);
  const fields = Object.entries(value).map(([name, amount]) => ({ name, field: input(`${amount}`) }));
  const labels = fields.map(({ name, field }) => html("label", {}, [`${name} `, field]));
  return form(labels, () => answer(keyword, Object.fromEntries(fields.map(({ name, field }) => [name, field.value]))));
}
