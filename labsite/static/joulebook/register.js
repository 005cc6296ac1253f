// The registration page: more samples, and each product's usual tests.
"use strict";

const samples = document.getElementById("samples");
const total = document.getElementById("id_samples-TOTAL_FORMS");
const shownSamples = () => [...samples.querySelectorAll("[data-sample]:not([hidden])")];

function offerRemoval() {
  const shown = shownSamples();
  shown.forEach((sample) => (sample.querySelector("[data-remove-sample]").hidden = shown.length === 1));
}

// A new sample starts as a copy of the last, as a delivery is mostly alike; but not in what tells it apart.
document.getElementById("add-sample").addEventListener("click", () => {
  const last = shownSamples().at(-1);
  samples.insertAdjacentHTML("beforeend", document.getElementById("new-sample").innerHTML.replaceAll("__prefix__", total.value));
  total.value = Number(total.value) + 1;
  const added = samples.lastElementChild;
  // By name, as the last may have gained a box such as "This date is right".
  const key = (field) => field.name.replace(/^samples-\d+-/, "") + (field.type === "checkbox" ? `=${field.value}` : "");
  const sources = new Map([...last.querySelectorAll("input[name], select")].map((field) => [key(field), field]));
  added.querySelectorAll("input[name], select").forEach((field) => {
    const source = sources.get(key(field));
    if (!source || field.matches("[name$=-description], [name$=-sampled_time], [data-not-copied]")) return;
    if (field.type === "checkbox") field.checked = source.checked;
    else field.value = source.value;
  });
  added.querySelector("[name$=-description]").focus();
  offerRemoval();
});

samples.addEventListener("click", (event) => {
  if (!event.target.matches("[data-remove-sample]")) return;
  const sample = event.target.closest("[data-sample]");
  sample.querySelector("[name$=-DELETE]").value = "on";
  sample.hidden = true;
  offerRemoval();
});

samples.addEventListener("change", (event) => {
  if (!event.target.name.endsWith("-product")) return;
  // For a late sample, those of the request's last sample of that product.
  const siblings = JSON.parse(samples.dataset.suggested ?? "{}")[event.target.value];
  const usual = siblings ?? (event.target.selectedOptions[0].dataset.usualTests ?? "").split(" ");
  const boxes = event.target.closest("[data-sample]").querySelectorAll("[name$=-tests]");
  boxes.forEach((box) => (box.checked = usual.includes(box.value)));
});

offerRemoval();
