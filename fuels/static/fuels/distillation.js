// data-starts-as="field": a unit follows that other one until a temperature is typed in it, or it is chosen itself.
"use strict";

for (const select of document.querySelectorAll("[data-starts-as]")) {
  const leader = select.form.elements[select.dataset.startsAs];
  const typed = () => [...select.closest("fieldset").querySelectorAll("input")].some((input) => input.value);
  let chosen = false;
  select.addEventListener("input", () => (chosen = true));
  leader.addEventListener("input", () => chosen || typed() || (select.value = leader.value));
}
