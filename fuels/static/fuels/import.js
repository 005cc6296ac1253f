// The grid of an import's preview, which the server draws anew after each change.
const isCell = (element) => element?.id?.startsWith("cell_");

// A cell is sent only once it has been typed in: a long sheet has thousands.
document.addEventListener("input", ({ target }) => {
  if (isCell(target)) target.name = target.id;
});

// Enter ends a correction, as in a spreadsheet. It must not import the table.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("#preview input:not([type=checkbox], [type=radio])")) return;
  event.preventDefault();
  const column = event.target.id.replace(/[0-9]+$/, "");
  const cells = isCell(event.target) ? [...document.querySelectorAll("#sheet td input")].filter((cell) => cell.id.replace(/[0-9]+$/, "") === column) : [];
  const below = cells[cells.indexOf(event.target) + 1];
  if (!below) return event.target.blur();
  below.focus();
  below.select();
});

// What is being typed while the answer to the last change arrives is not lost, nor is the place in the grid.
let kept = {};
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.target.id !== "preview") return;
  const active = document.activeElement, sheet = document.getElementById("sheet");
  const isTyping = detail.target.contains(active) && active.selectionStart != null && active.value !== active.defaultValue;
  kept = { typed: isTyping && active, left: sheet?.scrollLeft, top: detail.requestConfig.elt.matches("button") ? 0 : sheet?.scrollTop };
});
document.addEventListener("htmx:afterSwap", ({ detail }) => {
  if (detail.target.id !== "preview") return;
  document.getElementById("sheet")?.scrollTo(kept.left ?? 0, kept.top ?? 0);
  const { typed } = kept, field = typed && document.getElementById(typed.id);
  if (!field || field.value === typed.value) return;
  Object.assign(field, { name: typed.name, value: typed.value });
  field.setSelectionRange(typed.selectionStart, typed.selectionEnd);
  field.addEventListener("blur", () => field.dispatchEvent(new Event("change", { bubbles: true })), { once: true });
});
