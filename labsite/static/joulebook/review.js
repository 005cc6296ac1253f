// Returning one line takes the supervisor to another page. What they had ticked is still ticked when they come back.
// A tick names its test's version, so one that has changed meanwhile comes back unticked.
"use strict";

{
  const queue = document.querySelector("[data-ticks-of]");
  const key = `ticks-of-${queue?.dataset.ticksOf}`;
  const boxes = all("[name=approve]:not(:disabled), [name=acknowledge]:not(:disabled)");
  const kept = JSON.parse(sessionStorage.getItem(key) ?? "[]");
  sessionStorage.removeItem(key);
  for (const box of boxes) box.checked ||= kept.includes(box.value);
  followTicks();

  queue?.addEventListener("click", (event) => {
    if (!event.target.closest("[data-keep-ticks]")) return;
    const returned = event.target.closest("[id^=test-]");
    const ticked = boxes.filter((box) => box.checked && !returned.contains(box));
    sessionStorage.setItem(key, JSON.stringify(ticked.map((box) => box.value)));
  });
}
