// A grid of text that is worked like a spreadsheet. It shows one page of rows at a time.
import { around, html } from "../../output/page/dom.js";
import { button } from "./controls.js";

/**
 * @typedef {{label: string, hint?: string, state?: string, isFixed?: boolean, isOwn?: boolean}} Column  its heading is drawn anew when its state changes
 * @typedef {[number, number, string]} Cell  its row, its column and its text
 *
 * @typedef {object} Host
 * @property {(cells: Cell[]) => unknown} onEdit
 * @property {() => void} [onSelect]
 * @property {() => void} [onEscape]
 * @property {(row: number) => unknown} [onRowNumber]  it was clicked
 * @property {(column: number) => Node | null} [underLabel]  a control for a column's heading
 *
 * @typedef {object} Content
 * @property {Column[]} columns
 * @property {string[][]} rows
 * @property {Record<string, string>} [marks]  faults, by "row column"; the column -1 is the whole row
 * @property {number | null} [header]  a row to set off
 * @property {boolean} [grows]  Enter in the last row leads to an empty one
 * @property {number[]} [struck]  rows that are left out
 * @property {number[] | null} [area]  the top, left, bottom and right of the cells that count
 */

const ROWS_A_PAGE = 200;
/** @type {Record<string, [number, number]>} */
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-20, 0], PageDown: [20, 0], Home: [0, -Infinity], End: [0, Infinity] };
const USAGE = "Type over a cell, or press Enter to change it. Cells can be copied and pasted; Shift selects several.";

/** The rows of cells that a spreadsheet has put on the clipboard. @param {string} text */
function pastedRows(text) {
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, cell, end] of text.replace(/\r?\n$/, "").matchAll(/("(?:[^"]|"")*"|[^\t\r\n]*)(\t|\r?\n|$)/g)) {
    const unquoted = /^".*"$/s.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell;
    rows[rows.length - 1].push(unquoted.replace(/^'(?=[=+@-])/, ""));
    if (!end) break;
    if (end !== "\t") rows.push([]);
  }
  return rows;
}

/** A cell as a spreadsheet takes it from the clipboard. One that would be a formula there stays text. @param {string} text */
function copiedCell(text) {
  const guarded = /^[=+@]|^-(?![\d.])/.test(text) ? `'${text}` : text;
  return /["\t\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

export class Grid {
  /** @type {Content} */
  #content = { columns: [], rows: [] };
  /** The corner of the selected range that the focused cell is opposite to. @type {[number, number] | null} */
  #anchor = null;
  /** @type {HTMLInputElement | null} */
  #editor = null;
  #shape = "";
  /** The rows on show at least. Those beyond the content are empty until something is typed there. */
  #leastRows = 0;
  #table = html("table", { role: "grid" });
  #hint = html("output");
  #pager = html("span");
  #host;
  row = 0;
  column = 0;

  /** @param {HTMLElement} parent @param {Host} host */
  constructor(parent, host) {
    this.#host = host;
    parent.append(html("div", { class: "scroll" }, [this.#table]), html("div", { class: "controls" }, [this.#hint, this.#pager]));
    this.#table.addEventListener("keydown", (event) => around(event.target, "td") && (this.#editor ? this.#onKeyInEditor(event) : this.#onKey(event)));
    this.#table.addEventListener("dblclick", (event) => around(event.target, "td") && this.#edit(false));
    this.#table.addEventListener("click", (event) => {
      const number = around(event.target, "tbody th")?.textContent;
      if (number) host.onRowNumber?.(Number(number) - 1);
    });
    this.#table.addEventListener("focusin", (event) => {
      const { row, column } = around(event.target, "td")?.dataset ?? {};
      if (row) this.#select(Number(row), Number(column));
    });
    this.#table.addEventListener("pointerdown", (event) => {
      this.#extend(event.shiftKey);
      this.#markRange();
    });
    document.addEventListener("copy", (event) => this.#onCopy(event));
    document.addEventListener("paste", (event) => this.#onPaste(event));
  }

  /** @param {Content} content */
  show(content) {
    this.#content = content;
    this.#draw();
  }

  /** Start at this cell, with no range selected. */
  reset(row = 0, column = 0) {
    this.#anchor = null;
    this.#shape = "";
    this.#leastRows = 0;
    Object.assign(this, { row, column });
  }

  /** @param {number} row @param {number} column */
  goTo(row, column) {
    Object.assign(this, { row, column });
    this.#draw();
    this.#cell()?.focus();
  }

  /** @returns {HTMLElement | null} */
  #cell() {
    return this.#table.querySelector(`[data-row="${this.row}"][data-column="${this.column}"]`);
  }

  /** @param {number} row @param {number} column */
  #faultAt(row, column) {
    return this.#content.marks?.[`${row} ${column}`];
  }

  /** The table is built anew only if its shape changes, so that an answer from the server disturbs no typing. */
  #draw() {
    const { columns, rows: given } = this.#content;
    if (this.row < this.#leastRows - 1 || given.length >= this.#leastRows) this.#leastRows = 0;
    const rows = [...given, ...Array.from({ length: this.#leastRows - given.length }, () => [])];
    this.row = Math.max(0, Math.min(this.row, rows.length - 1));
    this.column = Math.max(0, Math.min(this.column, columns.length - 1));
    const first = this.row - (this.row % ROWS_A_PAGE);
    const page = rows.slice(first, first + ROWS_A_PAGE);
    const shape = JSON.stringify([columns, first, rows.length]);
    const hadFocus = this.#table.contains(document.activeElement);
    const controls = () => /** @type {HTMLElement[]} */ ([...this.#table.querySelectorAll("thead select")]);
    const focusedControl = controls().findIndex((node) => node === document.activeElement);
    const [struck, [top, left, bottom, right]] = [new Set(this.#content.struck), this.#content.area ?? [0, 0, Infinity, Infinity]];
    if (shape !== this.#shape) this.#build(first, page.length);
    this.#shape = shape;
    this.#table.querySelectorAll("tbody tr").forEach((line, k) => {
      line.classList.toggle("heading", first + k === this.#content.header);
      line.classList.toggle("struck", struck.has(first + k));
      [...line.children].forEach((cell, at) => {
        const [text, fault] = [at ? (page[k][at - 1] ?? "") : `${first + k + 1}`, this.#faultAt(first + k, at - 1)];
        if (cell.textContent !== text && !cell.contains(this.#editor)) cell.textContent = text;
        cell.classList.toggle("outside", at > 0 && (first + k < top || first + k > bottom || at - 1 < left || at - 1 > right));
        cell.classList.toggle("faulty", Boolean(fault));
        if (fault) cell.setAttribute("title", fault);
        else cell.removeAttribute("title");
      });
    });
    this.#select(this.row, this.column);
    if (hadFocus && !this.#table.contains(document.activeElement)) (controls()[focusedControl] ?? this.#cell())?.focus();
  }

  /** @param {number} first @param {number} count */
  #build(first, count) {
    const { columns, rows } = this.#content;
    this.#endEdit(true);
    const headers = columns.map(({ label, hint }, k) => html("th", { title: hint ?? "" }, [label, this.#host.underLabel?.(k) ?? ""]));
    const lines = Array.from({ length: count }, (_, k) => {
      const cells = columns.map(({ isFixed }, column) => html("td", { class: isFixed ? "fixed" : "", tabindex: -1, "data-row": first + k, "data-column": column }));
      return html("tr", {}, [html("th"), ...cells]);
    });
    this.#table.replaceChildren(html("thead", {}, [html("tr", {}, [html("th"), ...headers])]), html("tbody", {}, lines));
    const turn = (/** @type {string} */ text, /** @type {number} */ to) => button(text, () => this.goTo(to, this.column), to < 0 || to >= rows.length ? { disabled: "" } : { class: "again" });
    const pager = [turn("Earlier rows", first - ROWS_A_PAGE), ` ${first + 1} to ${first + count} of ${rows.length} `, turn("Later rows", first + ROWS_A_PAGE)];
    this.#pager.replaceChildren(...(rows.length > ROWS_A_PAGE ? pager : []));
  }

  /** @param {number} row @param {number} column */
  #select(row, column) {
    Object.assign(this, { row, column });
    this.#table.querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
    this.#cell()?.setAttribute("tabindex", "0");
    const fault = this.#faultAt(row, column) ?? this.#faultAt(row, -1);
    const { label, hint } = this.#content.columns[column] ?? {};
    this.#hint.textContent = fault ?? (hint ? `${label}: ${hint}.` : USAGE);
    this.#hint.classList.toggle("faulty", Boolean(fault));
    this.#markRange();
    this.#host.onSelect?.();
  }

  /** The next move extends the range, or else leaves it. @param {boolean} isExtended */
  #extend(isExtended) {
    this.#anchor = isExtended ? (this.#anchor ?? [this.row, this.column]) : null;
  }

  /** The rows and the columns that are selected. */
  selection() {
    const [row, column] = this.#anchor ?? [this.row, this.column];
    const span = (/** @type {number} */ one, /** @type {number} */ other, /** @type {number} */ count) =>
      Array.from({ length: Math.abs(one - other) + 1 }, (_, k) => Math.min(one, other) + k).filter((k) => k < count);
    return { rows: span(row, this.row, this.#content.rows.length), columns: span(column, this.column, this.#content.columns.length) };
  }

  #markRange() {
    for (const cell of this.#table.querySelectorAll(".in-range")) cell.classList.remove("in-range");
    if (!this.#anchor) return;
    const [rows, columns] = Object.values(this.selection()).map((numbers) => new Set(numbers));
    for (const cell of this.#table.querySelectorAll("td")) {
      if (rows.has(Number(cell.dataset.row)) && columns.has(Number(cell.dataset.column))) cell.classList.add("in-range");
    }
  }

  #selectAll() {
    this.#anchor = [this.#content.rows.length - 1, this.#content.columns.length - 1];
    this.goTo(0, 0);
  }

  #emptyRange() {
    const { rows, columns } = this.selection();
    this.#host.onEdit(rows.flatMap((row) => columns.map((column) => /** @type {Cell} */ ([row, column, ""]))));
  }

  /** @param {ClipboardEvent} event */
  #onCopy(event) {
    if (this.#editor || !this.#table.contains(document.activeElement)) return;
    const { rows, columns } = this.selection();
    const lines = rows.map((row) => columns.map((column) => copiedCell(this.#content.rows[row][column] ?? "")).join("\t"));
    event.clipboardData?.setData("text/plain", lines.join("\n"));
    event.preventDefault();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const step = STEPS[event.key];
    if (event.key.length === 1 && !event.metaKey && event.ctrlKey === event.altKey) return this.#edit(true); // AltGr is both
    if (step) {
      this.#extend(event.shiftKey);
      this.goTo(this.row + step[0], this.column + step[1]);
    } else if (event.key.toLowerCase() === "a") this.#selectAll();
    else if (event.key === "Escape") this.#host.onEscape?.();
    else if (["Enter", "F2"].includes(event.key)) this.#edit(false);
    else if (["Delete", "Backspace"].includes(event.key)) this.#emptyRange();
    else return undefined;
    return event.preventDefault();
  }

  /** @param {KeyboardEvent} event */
  #onKeyInEditor(event) {
    /** @type {Record<string, [number, number]>} */
    const ways = { Enter: [1, 0], Tab: [0, event.shiftKey ? -1 : 1], Escape: [0, 0], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
    if (!ways[event.key] || event.isComposing) return;
    event.preventDefault();
    this.#endEdit(event.key !== "Escape");
    if (event.key === "Enter" && this.#content.grows) this.#leastRows = this.row + 2;
    this.goTo(this.row + ways[event.key][0], this.column + ways[event.key][1]);
  }

  /** @param {ClipboardEvent} event */
  #onPaste(event) {
    if (this.#editor || !this.#table.contains(document.activeElement)) return;
    const rows = pastedRows(event.clipboardData?.getData("text/plain") ?? "");
    const { rows: [top], columns: [left] } = this.selection();
    this.#host.onEdit(rows.flatMap((row, down) => row.map((text, across) => /** @type {Cell} */ ([top + down, left + across, text]))));
  }

  /** @param {boolean} startsEmpty */
  #edit(startsEmpty) {
    const cell = this.#cell();
    if (!cell || this.#editor || this.#content.columns[this.column].isFixed) return;
    const editor = /** @type {HTMLInputElement} */ (html("input", { "aria-label": this.#content.columns[this.column].label }));
    editor.value = startsEmpty ? "" : (cell.textContent ?? "");
    editor.addEventListener("blur", () => document.hasFocus() && this.#endEdit(true));
    this.#anchor = null;
    this.#editor = cell.appendChild(editor);
    editor.focus();
  }

  /** @param {boolean} isKept */
  #endEdit(isKept) {
    const editor = this.#editor;
    if (!editor) return;
    this.#editor = null;
    const { row, column } = editor.parentElement?.dataset ?? {};
    const isChanged = editor.value !== editor.parentElement?.textContent || this.#faultAt(Number(row), Number(column)); // it may be valid by now
    editor.blur();
    editor.remove();
    if (isKept && isChanged) this.#host.onEdit([[Number(row), Number(column), editor.value]]);
  }
}
