// A density with a temperature, or on another scale, is not the one at 15 °C: its label says so as one types.
"use strict";

document.addEventListener("input", (event) => {
  const fields = event.target.form?.elements;
  if (!fields?.density_temperature) return;
  const { density, density_temperature: temperature, density_unit: unit } = fields;
  const observed = temperature.value.trim() || density.dataset.scales.split(",").includes(unit.value);
  density.labels[0].textContent = observed ? density.dataset.observedLabel : density.dataset.label;
  const second = fields.duplicate_density_temperature;
  if (second) second.closest("[data-second-temperature]").hidden = !temperature.value.trim() && !second.value;
});
