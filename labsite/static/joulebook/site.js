// Small behaviours that any page asks for with a data attribute.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// data-show-when="field=a,b" shows a form field only while that other field has one of those values.
// data-shows="field" mirrors the chosen option of a select.
function followChoices() {
  for (const input of all("[data-show-when]")) {
    const [name, values] = input.dataset.showWhen.split("=");
    const chosen = input.closest("form").elements[name]?.value;
    const wanted = values.split(",").includes(chosen) || input.getAttribute("aria-invalid") === "true";
    (input.closest("[id^=div_]") ?? input).hidden = !wanted;
  }
  for (const label of all("[data-shows]")) {
    label.textContent = label.closest("form").elements[label.dataset.shows].selectedOptions[0].text;
  }
}

// data-tick-all="name" ticks every checkbox of that name, and data-tick-these="name" those in its data-tick-group.
// Both pass over one with data-needs="x" while a data-needed-by="x" is unticked. data-count-ticked="name" counts them.
function followTicks(changed) {
  const boxes = (name, root) => all(`input[name="${name}"]:not(:disabled)`, root);
  const isFree = (box) => all(`[data-needed-by="${box.dataset.needs}"]`).every((needed) => needed.checked);
  const name = changed?.dataset.tickAll ?? changed?.dataset.tickThese;
  if (name) {
    const root = changed.closest("[data-tick-group]") ?? document;
    boxes(name, root).forEach((box) => (box.checked = changed.checked && isFree(box)));
    all("[data-tick-these]", root).forEach((box) => (box.checked = changed.checked));
  }
  for (const box of all(`[data-needs="${changed?.dataset.neededBy}"]:not(:disabled)`)) box.checked = isFree(box);
  for (const notice of all("[data-left-out]")) {
    notice.hidden = !all("[data-tick-all]:checked, [data-tick-these]:checked").length || all("[data-needs]").every(isFree);
  }
  for (const output of all("[data-count-ticked]")) {
    output.value = boxes(output.dataset.countTicked).filter((box) => box.checked).length;
  }
}

document.addEventListener("change", (event) => {
  followChoices();
  followTicks(event.target);
});

// data-many: the search field narrows the checkboxes, and Enter ticks the first that is left.
const folded = (text) =>
  text.normalize("NFKD").replace(/[\p{M}\p{Cf}]/gu, "").replaceAll("ي", "ی").replaceAll("ك", "ک").replace(/[۰-۹٠-٩]/g, (digit) => digit.charCodeAt(0) % 16).toLowerCase();
function followMany() {
  for (const many of all("[data-many]")) {
    const words = folded(many.querySelector("[type=search]").value).split(" ");
    const labels = all("label", many);
    labels.forEach((label) => (label.hidden = !words.every((word) => folded(`${label.textContent} ${label.control.value}`).includes(word))));
    const ticked = labels.filter((label) => label.control.checked).map((label) => label.textContent.trim()).join(" · ");
    if (many.lastElementChild.textContent !== ticked) many.lastElementChild.textContent = ticked;
  }
}
for (const name of ["input", "change", "click", "DOMContentLoaded", "htmx:afterSwap"]) document.addEventListener(name, followMany);
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("[data-many] [type=search]")) return;
  event.preventDefault();
  const first = event.target.value.trim() && event.target.parentElement.querySelector("label:not([hidden]) input");
  if (!first) return;
  event.target.value = "";
  if (first.checked) followMany();
  else first.click();
});

// data-next-on-enter: Enter goes on to the next such field, and from the last to the data-after-last button.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("[data-next-on-enter]")) return;
  const form = event.target.form;
  const stops = all("[data-next-on-enter], [data-after-last]", form).filter((stop) => stop.checkVisibility());
  const next = stops[stops.indexOf(event.target) + 1];
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select?.();
});

// The browser words a file field's button in its own language, which may not be the page's.
function wordFileFields() {
  for (const input of all("input[type=file].form-control[id]:not(.worded)")) {
    const group = Object.assign(document.createElement("div"), { className: "input-group" });
    const button = Object.assign(document.createElement("span"), { className: "input-group-text" });
    button.textContent = document.body.dataset.chooseFile;
    button.addEventListener("click", () => input.click());
    input.addEventListener("change", () => input.classList.toggle("chosen", input.files.length > 0));
    input.classList.add("worded");
    input.replaceWith(group);
    group.append(button, input);
  }
}

// A form is sent once however often it is clicked, and data-warn-unsaved guards what was typed in it.
let unsaved = false;
document.addEventListener("input", (event) => (unsaved ||= Boolean(event.target.closest("[data-warn-unsaved]"))));
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post" || event.defaultPrevented) return;
  if (form.matches("[data-warn-unsaved]")) unsaved = false;
  if (Date.now() - (form.sentAt ?? 0) < 1500) event.preventDefault();
  else form.sentAt = Date.now();
});
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

// data-keep-open="name": a <details> stays open when htmx replaces it.
let keptOpen = [];
document.addEventListener("htmx:beforeSwap", (event) => {
  keptOpen = all("[data-keep-open][open]", event.detail.target).map((details) => details.dataset.keepOpen);
});
document.addEventListener("htmx:afterSwap", (event) => {
  all("[data-keep-open]", event.target).forEach((details) => (details.open = keptOpen.includes(details.dataset.keepOpen)));
  followChoices();
  wordFileFields();
});

// A live result that could not be refreshed must not pass for current.
function showOffline(event, offline) {
  const notice = document.getElementById("offline");
  if (notice) notice.hidden = !offline;
  event.detail.target?.classList.toggle("opacity-25", offline);
}
document.addEventListener("htmx:sendError", (event) => showOffline(event, true));
document.addEventListener("htmx:afterOnLoad", (event) => showOffline(event, event.detail.xhr.status >= 400));

followChoices();
followTicks();
wordFileFields();
for (const select of all("[data-guess-time-zone]")) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...select.options].some((option) => option.value === zone)) select.value = zone;
}
(document.querySelector("[aria-invalid=true]") ?? document.querySelector("#entry [data-next-on-enter]"))?.focus();
