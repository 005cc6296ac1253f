// What the worksheet and the page of a sample's tests share, and that page's keys.
"use strict";

(() => {
  const form = document.querySelector("#bench, #worksheet");
  if (!form) return;
  const every = (selector) => [...form.querySelectorAll(selector)];

  document.addEventListener("htmx:afterSettle", () => {
    const faulty = every("[data-faulty]").flatMap((result) => result.dataset.faulty.split(" "));
    for (const cell of every("[data-cell], [data-part]")) cell.setAttribute("aria-invalid", faulty.includes(cell.name));
  });

  // A second determination that is typed stays in sight, as it counts.
  const seconds = form.querySelector("[data-show-seconds]");
  function followSeconds() {
    seconds.checked ||= every("[data-seconds] input").some((input) => input.value.trim());
    for (const cell of every("[data-seconds]")) cell.hidden = !seconds.checked;
  }
  seconds?.addEventListener("change", followSeconds);
  if (seconds) followSeconds();

  if (form.id !== "bench") return;
  const stops = () => every("[data-next-on-enter]").filter((stop) => stop.checkVisibility());

  // Unlike site.js, this also leads on from a unit or a method.
  form.addEventListener("keydown", (event) => {
    const { target } = event;
    if (event.key !== "Enter") return;
    const side = (place) => stops().filter((stop) => target.compareDocumentPosition(stop) & place);
    if (event.ctrlKey || event.metaKey) form.requestSubmit(form.elements.submit);
    else if (!target.matches("[data-part]")) return;
    else {
      const next = event.shiftKey ? side(Node.DOCUMENT_POSITION_PRECEDING).at(-1) : side(Node.DOCUMENT_POSITION_FOLLOWING)[0] ?? form.elements.submit;
      next?.focus();
      next?.select?.();
    }
    event.preventDefault();
    event.stopPropagation();
  });

  // A test that was sent back is ticked by typing in it.
  form.addEventListener("input", ({ target }) => {
    const box = target.matches("[data-part]") && target.closest("tbody").querySelector("[name=ticked]");
    if (box && !box.checked) box.click();
  });

  if (!form.querySelector("[aria-invalid=true]")) (stops().find((stop) => !stop.value) ?? stops()[0])?.focus();
})();
