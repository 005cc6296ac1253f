// Moves about the worksheet as in a spreadsheet, and spreads a pasted block over its cells.
"use strict";

(() => {
  const form = document.getElementById("worksheet");
  if (!form) return;
  const rows = [...form.querySelector("tbody").rows];
  const shown = (row) => [...(row?.cells ?? [])].filter((cell) => !cell.hidden);
  const cellAt = (row, column) => shown(rows[row])[column]?.querySelector("[data-cell]");
  const placeOf = (cell) => [cell.closest("tr").sectionRowIndex, shown(cell.closest("tr")).indexOf(cell.closest("td"))];
  const forward = document.dir === "rtl" ? -1 : 1;

  // Passes over cells that a sample does not have.
  function move(cell, down, across) {
    let [row, column] = placeOf(cell);
    do [row, column] = [row + down, column + across];
    while (shown(rows[row])[column] && !cellAt(row, column));
    return cellAt(row, column);
  }

  function topOfNextColumn(cell) {
    const column = placeOf(cell)[1] + 1;
    return rows.map((_, row) => cellAt(row, column)).find(Boolean);
  }

  function tick(cell, state) {
    const box = cell.closest("tr").querySelector("[name=ticked]");
    if (!box) return;
    box.checked = state ?? !box.checked;
    box.dispatchEvent(new Event("change", { bubbles: true }));
  }

  function target(event) {
    const cell = event.target;
    const all = cell.selectionEnd - cell.selectionStart === cell.value.length;
    if (event.key === "Enter") {
      return event.shiftKey ? move(cell, -1, 0) : move(cell, 1, 0) ?? topOfNextColumn(cell) ?? form.elements.submit;
    }
    if (event.shiftKey) return null;
    if (event.key === "ArrowDown") return move(cell, 1, 0);
    if (event.key === "ArrowUp") return move(cell, -1, 0);
    if (event.key === "ArrowLeft" && (all || cell.selectionEnd === 0)) return move(cell, 0, -forward);
    if (event.key === "ArrowRight" && (all || cell.selectionStart === cell.value.length)) return move(cell, 0, forward);
    return null;
  }

  form.addEventListener("keydown", (event) => {
    const command = event.ctrlKey || event.metaKey;
    if (command && event.key === "Enter") {
      event.preventDefault();
      form.requestSubmit(form.elements.submit);
    } else if (event.target.matches("[data-cell]")) {
      const next = command ? null : target(event);
      if (command && event.code === "Space") tick(event.target);
      else if (!next && event.key !== "Enter") return;
      event.preventDefault();
      next?.focus();
      next?.select?.();
    }
  });

  form.addEventListener("input", (event) => event.target.matches("[data-cell]") && tick(event.target, true));

  // The column of temperatures is there while densities are observed ones, or while it holds any.
  form.elements.density_temperature_unit?.addEventListener("change", (event) => {
    const inUse = [...form.querySelectorAll("[data-temperatures] input")].some((input) => input.value.trim());
    for (const cell of form.querySelectorAll("[data-temperatures]")) cell.hidden = !event.target.value && !inUse;
  });

  form.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    if (!event.target.matches("[data-cell]") || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const [top, left] = placeOf(event.target);
    text.split(/\r?\n/).forEach((line, down) =>
      line.split("\t").forEach((value, across) => {
        const cell = cellAt(top + down, left + across);
        if (!cell) return;
        cell.value = value.trim();
        cell.dispatchEvent(new Event("input", { bubbles: true }));
      }),
    );
  });

  // A head's unit or method goes to the rows that have no saved value yet.
  form.addEventListener("input", ({ target }) => {
    for (const row of target.dataset.sets && target.value ? rows : []) {
      const own = row.querySelector(`[data-part=${target.dataset.sets}]`);
      if (own && [...row.querySelectorAll("[data-part=value]")].every((cell) => !cell.defaultValue)) own.value = target.value;
    }
  });

  if (!form.querySelector("[aria-invalid=true]")) [...form.querySelectorAll("[data-cell]")].find((c) => !c.value && c.checkVisibility())?.focus();
})();
