// The one place where the page says that something went wrong, or went otherwise than expected.
import { all, byId, html } from "../../output/page/dom.js";

const strip = byId("message");

/** Ends a piece of work of which there is nothing to say: the user has declined it, or it is done anew. */
export class Dropped extends Error {}

/** Without sentences, the message goes away. @param {string[]} sentences */
export function say(sentences, isFault = true) {
  const items = sentences.map((text) => html("li", {}, [text]));
  all("ul", strip)[0].replaceChildren(...items);
  strip.classList.toggle("plain", !isFault);
  strip.hidden = sentences.length === 0;
}

/** Tell the styles how tall the header is, with its message, so that nothing scrolls to a place beneath it. */
export function measureHeader() {
  document.documentElement.style.setProperty("--header", `${byId("top").offsetHeight}px`);
}

/** @param {any} error  one from the server has `problems` */
export function sayWhy(error) {
  if (error instanceof Dropped) return;
  if (!error.problems) console.error(error);
  say(error.problems ?? [`The page met a fault that it did not expect (${error}). Your work is kept; reload the page.`]);
}

/** Ask the question. Any details are listed below it. @param {string[]} sentences @returns {Promise<boolean>} */
export function isAgreed([question, ...details]) {
  if (!details.length) return Promise.resolve(confirm(question));
  const dialog = /** @type {HTMLDialogElement} */ (byId("preview"));
  byId("preview-question").textContent = question;
  byId("preview-details").replaceChildren(...details.map((text) => html("li", { class: text.startsWith("Not carried") ? "warning" : "" }, [text])));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((tell) => dialog.addEventListener("close", () => tell(dialog.returnValue === "apply"), { once: true }));
}

all("button", strip)[0].addEventListener("click", () => say([]));
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  sayWhy(event.reason);
});
