// The server turns away an outsize form unread, which a browser may show as a lost connection. So say it first.
"use strict";

document.addEventListener("submit", (event) => {
  const input = event.target.querySelector("[data-most-bytes]");
  if (!input) return;
  const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
  input.setCustomValidity(bytes > Number(input.dataset.mostBytes) ? input.dataset.tooLarge : "");
  if (!input.validity.customError) return;
  event.preventDefault();
  event.stopPropagation();
  input.reportValidity();
}, true);
