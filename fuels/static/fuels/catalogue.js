// The catalogue's editor: more results, and fewer.
"use strict";

const results = document.getElementById("results");
const total = document.getElementById("id_results-TOTAL_FORMS");

// The only result goes by the name of its test, unless it has been given one.
function followResults() {
  const shown = [...results.querySelectorAll("[data-result]:not([hidden])")];
  for (const result of shown) {
    const names = result.querySelector("[data-result-names]");
    names.hidden = shown.length === 1 && [...names.querySelectorAll("input")].every((name) => !name.value);
    result.querySelector("[data-remove-result]").hidden = shown.length === 1;
  }
}

document.getElementById("add-result").addEventListener("click", () => {
  results.insertAdjacentHTML("beforeend", document.getElementById("new-result").innerHTML.replaceAll("__prefix__", total.value));
  total.value = Number(total.value) + 1;
  followResults();
  results.lastElementChild.querySelector("[data-result-names] input").focus();
});

results.addEventListener("click", (event) => {
  if (!event.target.matches("[data-remove-result]")) return;
  const result = event.target.closest("[data-result]");
  result.querySelector("[name$=-DELETE]").value = "on";
  result.hidden = true;
  followResults();
  result.dispatchEvent(new Event("input", { bubbles: true }));
});

// A fault that saving found gives way to the live check, once its formula is edited.
results.addEventListener("input", (event) => {
  if (!document.getElementById(`${event.target.id}_trial`)) return;
  event.target.classList.remove("is-invalid");
  event.target.removeAttribute("aria-invalid");
  event.target.closest("[id^=div_]").querySelectorAll(".invalid-feedback").forEach((fault) => fault.remove());
});

followResults();
