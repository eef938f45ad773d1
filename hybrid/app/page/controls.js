// Small controls that several steps use.
import { byId, html } from "../../output/page/dom.js";
import { Refusal, request } from "./session.js";

/** @param {string} id */
export function inputById(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/** @param {string} text @param {() => unknown} act @param {import("../../output/page/dom.js").Attributes} attributes */
export function button(text, act, attributes = {}) {
  const node = html("button", { type: "button", ...attributes }, [text]);
  node.addEventListener("click", act);
  return node;
}

/** @param {HTMLElement} form @param {() => unknown} act */
export function onSubmit(form, act) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}

/** The words of a card. @param {string} title @param {string} about */
export function caption(title, about) {
  return [html("b", {}, [title]), html("small", {}, [about])];
}

/** Replace the children, and keep the focus at the same place among their controls. @param {HTMLElement} parent @param {(Node | string)[]} children */
export function refill(parent, children) {
  const controls = () => /** @type {HTMLElement[]} */ ([...parent.querySelectorAll("a, button, input, select")]);
  const focused = controls().findIndex((node) => node === document.activeElement);
  parent.replaceChildren(...children);
  if (focused >= 0) (controls()[focused] ?? controls().at(-1))?.focus();
}

/** @param {(file: File) => Promise<unknown>} take */
export function pickFile(take) {
  const picker = inputById("picker");
  picker.value = "";
  picker.onchange = async () => picker.files?.length && take(await withinLimit(picker.files[0]));
  picker.click();
}

/** The server refuses a larger file unread, and a browser then reports only a broken connection. @param {File} file */
export async function withinLimit(file) {
  const { mostBytes, tooLarge } = await request("GET", "limits");
  if (file.size > mostBytes) throw new Refusal([`${file.name}: ${tooLarge}`]);
  return file;
}
