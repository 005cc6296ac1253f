// Sets of readings are kept in this browser until the server has them, so a dropped connection loses nothing.
// The set being typed is the draft. Saving moves it to the outbox first, and only the server's answer takes it out.
"use strict";

(() => {
  const RETRY_MS = 4000;
  const PATIENCE_MS = 8000;
  const form = document.getElementById("set");
  const memory = {};

  // Storage may be switched off or full: the page then still holds everything for as long as it is open.
  function recall(name, fallback) {
    try {
      return memory[name] ?? JSON.parse(localStorage.getItem(name)) ?? fallback;
    } catch {
      return fallback;
    }
  }

  function keep(name, value) {
    try {
      if (value === null) localStorage.removeItem(name);
      else localStorage.setItem(name, JSON.stringify(value));
      delete memory[name];
    } catch {
      memory[name] = value;
    }
  }

  // Before the test is submitted: point to any rate for which this browser still holds sets.
  for (const warning of document.querySelectorAll("[data-unsent]")) {
    warning.hidden = !recall(`outbox:${warning.dataset.unsent}`, []).length;
    if (!warning.hidden) document.querySelector("button[name=submit]").disabled = true;
  }
  if (!form) return;

  const status = document.getElementById("set-status");
  const waiting = document.getElementById("waiting");
  const boxes = [...form.querySelectorAll("input[type=text]")];
  const correcting = form.dataset.correcting !== undefined;
  const OUTBOX = `outbox:${form.dataset.store}`;
  const DRAFT = `draft:${form.dataset.store}:${correcting ? form.elements.key.value : ""}`;
  const outbox = () => recall(OUTBOX, []);
  const typed = () => Object.fromEntries([...new FormData(form)].filter(([name]) => name !== "csrfmiddlewaretoken"));
  const isBlank = () => boxes.every((box) => !box.value.trim());
  const newKey = () => [...crypto.getRandomValues(new Uint8Array(8))].map((b) => b.toString(16).padStart(2, "0")).join("");
  let sending = false;

  function replace(key, entry) {
    const entries = outbox();
    const at = entries.findIndex((one) => one.fields.key === key);
    entries.splice(at < 0 ? entries.length : at, 1, ...(entry ? [entry] : []));
    keep(OUTBOX, entries.length ? entries : null);
    drawWaiting();
  }

  function fill(fields, errors = {}) {
    form.querySelectorAll(".invalid-feedback, .alert").forEach((message) => message.remove());
    for (const box of boxes) {
      box.value = fields[box.name] ?? "";
      box.classList.remove("is-invalid");
      box.removeAttribute("aria-invalid");
      box.removeAttribute("aria-describedby");
    }
    form.elements.key.value = fields.key ?? newKey();
    form.elements.revision.value = fields.revision ?? 0;
    for (const [name, messages] of Object.entries(errors)) {
      const box = boxes.find((one) => one.name === name);
      const message = Object.assign(document.createElement("div"), { id: `error_${name}`, textContent: messages.join(" ") });
      message.className = box ? "invalid-feedback" : "alert alert-danger";
      message.setAttribute("role", "alert");
      box?.classList.add("is-invalid");
      box?.setAttribute("aria-invalid", "true");
      box?.setAttribute("aria-describedby", message.id);
      if (box) box.closest("[id^=div_]").append(message);
      else form.prepend(message);
    }
    keep(DRAFT, isBlank() ? null : typed());
    form.querySelector("[aria-invalid]")?.focus();
  }

  function takeBack(entry) {
    fill(entry.fields, entry.errors);
    replace(entry.fields.key, null);
  }

  function drawWaiting() {
    const lines = outbox().map((entry) => {
      const line = document.getElementById(entry.errors ? "refused-set" : "unsent-set").content.cloneNode(true);
      line.querySelector("[data-values]").textContent = boxes.map((box) => entry.fields[box.name]).filter(Boolean).join(" · ");
      if (entry.errors) {
        line.querySelector("[data-message]").textContent = Object.values(entry.errors).flat().join(" ");
        line.querySelector("button").addEventListener("click", () => {
          if (isBlank()) takeBack(entry);
          else status.textContent = form.dataset.busy;
        });
      }
      return line;
    });
    waiting.replaceChildren(...lines);
  }

  async function ask(options = {}) {
    const headers = { "HX-Request": "true" };
    const response = await fetch(form.dataset.url, { headers, signal: AbortSignal.timeout(PATIENCE_MS), ...options });
    document.getElementById("logged-out").hidden = response.status !== 401;
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }

  function answered(entry, { errors, live }) {
    if (Object.keys(errors).length) {
      status.textContent = "";
      if (isBlank()) takeBack({ ...entry, errors });
      else replace(entry.fields.key, { ...entry, errors });
      return;
    }
    replace(entry.fields.key, null);
    if (correcting && entry.fields.key === form.dataset.correcting) location.assign(form.dataset.url);
    const panel = document.getElementById("live");
    const open = [...panel.querySelectorAll("details")].map((details) => details.open);
    panel.innerHTML = live;
    panel.querySelectorAll("details").forEach((details, i) => (details.open = open[i] ?? false));
    panel.querySelector(".boiler-sets")?.scrollTo(0, 1e6);
    status.textContent = `${form.dataset.saved} ${entry.fields.time ?? ""}`;
  }

  // In the order typed. The server knows each set by its key, so one whose answer was lost is safely sent again.
  async function send() {
    const next = () => outbox().find((entry) => !entry.errors);
    if (sending || !next()) return;
    sending = true;
    try {
      const { token } = await ask(); // logging in again changes it
      for (let entry = next(); entry; entry = next()) {
        const body = new URLSearchParams({ ...entry.fields, csrfmiddlewaretoken: token });
        answered(entry, await ask({ method: "POST", body }));
      }
    } catch {
      status.textContent = form.dataset.offline;
    } finally {
      sending = false;
    }
  }

  form.addEventListener("input", (event) => {
    const time = form.elements.time;
    const first = boxes.filter((box) => box.value).length === 1 && event.target.value.length === 1;
    if (first && event.target !== time && !correcting) time.value = new Date().toTimeString().slice(0, 5);
    keep(DRAFT, isBlank() ? null : typed());
  });

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (isBlank()) return;
    replace(form.elements.key.value, { fields: typed() });
    fill({});
    boxes[1].focus();
    send();
  });

  document.getElementById("clear-set").addEventListener("click", () => {
    fill({});
    if (correcting) location.assign(form.dataset.url);
  });
  window.addEventListener("beforeunload", (event) => Object.values(memory).some(Boolean) && event.preventDefault());
  window.addEventListener("online", send);
  setInterval(send, RETRY_MS);

  const draft = recall(DRAFT, null);
  if (draft) fill(draft);
  // Another tab, or the Back button, may bring up a new set whose key has been used since.
  if (!correcting && form.elements.revision.value === "0") form.elements.key.value = newKey();
  drawWaiting();
  send();
})();
