// A file that is dropped anywhere. It starts a project, and with one open the user says what it is.
import { all, byId } from "../../output/page/dom.js";
import { withinLimit } from "./controls.js";
import { startWith } from "./home.js";
import { state, upload } from "./session.js";

const question = /** @type {HTMLDialogElement} */ (byId("dropped"));
/** @type {File} */
let dropped;

addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", async (event) => {
  const file = event.dataTransfer?.files[0];
  event.preventDefault();
  document.body.classList.remove("dropping");
  if (!file) return;
  dropped = await withinLimit(file);
  if (!state) return startWith(dropped);
  byId("dropped-question").textContent = `What is ${file.name}?`;
  return question.showModal();
});

for (const choice of all("button", question)) {
  choice.addEventListener("click", async () => {
    const { role } = choice.dataset;
    question.close();
    if (role === "project") await startWith(dropped);
    else if (role) await upload(role, dropped).then(() => (location.hash = "read"));
  });
}
