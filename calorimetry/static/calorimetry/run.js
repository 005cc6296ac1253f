// The run form: reading a file as soon as it is chosen, and dragging a and c on the trace.
"use strict";

(() => {
  const form = document.getElementById("run");
  const REACH_PX = 18;

  // data-redraw: the form's fields depend on this one, so the server draws it again.
  form.elements.redraw.hidden = true;
  form.addEventListener("change", (event) => {
    if (!event.target.matches("[data-redraw]")) return;
    form.sentAt = 0;
    form.requestSubmit(form.elements.redraw);
  });

  // Other readings have other columns, so what was said about the earlier ones is forgotten.
  form.elements.pasted?.addEventListener("paste", () => {
    form.querySelectorAll("[name^=read_]").forEach((answer) => answer.remove());
  });

  // The live answer replaces the trace as well, which must not close what the analyst has opened there.
  let wasOpen = false;
  const understood = () => form.querySelector("#trace details");
  document.addEventListener("htmx:oobBeforeSwap", (event) => {
    if (event.detail.target.id === "trace") wasOpen = Boolean(understood()?.open);
  });
  document.addEventListener("htmx:oobAfterSwap", () => understood()?.toggleAttribute("open", wasOpen));

  function markerAt(event) {
    const plot = event.target.closest("#trace .chart-plot");
    if (!plot) return null;
    const lines = [...plot.querySelectorAll("path[data-marker]")].map((line) => {
      const box = line.getBoundingClientRect();
      return { plot, line, name: line.dataset.marker, x: box.left + box.width / 2 };
    });
    const distance = (marker) => Math.abs(marker.x - event.clientX);
    const labelled = event.target.closest(".chart-label")?.dataset.marker;
    lines.sort((one, other) => distance(one) - distance(other));
    return lines.find((marker) => (labelled ? marker.name === labelled : distance(marker) <= REACH_PX)) ?? null;
  }

  let dragged = null;
  form.addEventListener("pointerdown", (event) => {
    dragged = markerAt(event);
    if (!dragged) return;
    dragged.from = event.clientX;
    dragged.plot.setPointerCapture(event.pointerId);
  });

  form.addEventListener("pointermove", (event) => {
    if (!dragged) {
      event.target.closest("#trace .chart-plot")?.classList.toggle("near-marker", Boolean(markerAt(event)));
      return;
    }
    const { plot, line, name } = dragged;
    if (!plot.isConnected) return; // a live answer has replaced the chart meanwhile
    const svg = plot.querySelector("svg");
    const box = svg.getBoundingClientRect();
    const x = Math.min(Math.max(dragged.x + event.clientX - dragged.from, box.left), box.right);
    const [low, high] = [Number(plot.dataset.xLow), Number(plot.dataset.xHigh)];
    dragged.minutes = (low + ((x - box.left) / box.width) * (high - low)).toFixed(2);
    line.setAttribute("transform", `translate(${((x - dragged.x) / box.width) * svg.viewBox.baseVal.width})`);
    plot.querySelector(`.chart-label[data-marker=${name}]`).style.marginLeft = `${x - dragged.x}px`;
    form.elements[name].value = dragged.minutes;
  });

  for (const ending of ["pointerup", "pointercancel"]) {
    form.addEventListener(ending, () => {
      if (dragged?.minutes) form.elements[dragged.name].dispatchEvent(new Event("input", { bubbles: true }));
      dragged = null;
    });
  }
})();
