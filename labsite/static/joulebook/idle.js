// When a login ends, covers the page with a login form. What was typed underneath stays as it is.
"use strict";

(() => {
  const { username, minutes, status: statusUrl, form: formUrl } = document.currentScript.dataset;
  const RENEW_MS = 20_000;
  // By the wall clock, as timers stop while a tablet sleeps.
  let endsAt = Date.now() + minutes * 60_000;
  let renewedAt = Date.now();
  let cover = null;
  let asking = false;

  // The server takes an htmx GET for polling, and any other request for activity.
  async function check({ renew = false } = {}) {
    if (asking) return;
    asking = true;
    try {
      const login = await (await fetch(statusUrl, { headers: renew ? {} : { "HX-Request": "true" } })).json();
      for (const input of document.querySelectorAll("[name=csrfmiddlewaretoken]")) input.value = login.csrf_token;
      if (login.username === username) {
        endsAt = Date.now() + (renew ? minutes * 60 : login.seconds_left) * 1000;
        uncover();
      } else if (!cover) {
        show(await (await fetch(formUrl)).text());
      }
    } catch {
      endsAt = Date.now() + RENEW_MS; // the server is out of reach
    } finally {
      asking = false;
    }
  }

  function show(html) {
    if (!cover) {
      cover = Object.assign(document.createElement("dialog"), { className: "login-again" });
      cover.setAttribute("aria-labelledby", "login-again-title");
      cover.addEventListener("close", () => cover?.showModal());
      cover.addEventListener("submit", logIn);
      document.body.append(cover);
      cover.showModal();
    }
    cover.innerHTML = html;
    Object.assign(cover.querySelector("[name=username]"), { value: username, readOnly: true });
    cover.querySelector("[name=password]").focus();
  }

  function uncover() {
    const dialog = cover;
    cover = null;
    dialog?.close();
    dialog?.remove();
  }

  async function logIn(event) {
    event.preventDefault();
    const response = await fetch(formUrl, { method: "POST", body: new FormData(event.target) });
    if (response.status === 200) show(await response.text());
    else await check();
  }

  function onActivity() {
    if (cover || Date.now() - renewedAt < RENEW_MS) return;
    renewedAt = Date.now();
    check({ renew: true });
  }

  for (const type of ["keydown", "pointerdown", "wheel"]) document.addEventListener(type, onActivity, { passive: true });
  document.addEventListener("visibilitychange", () => document.hidden || check());
  document.addEventListener("htmx:responseError", (event) => event.detail.xhr.status === 401 && !cover && check());
  setInterval(() => !cover && Date.now() >= endsAt && check(), 1000);
})();
