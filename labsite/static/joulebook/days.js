// The calendar of every date field. It only writes text into the field, which the server reads as if it were typed.
"use strict";

const calendars = (() => {
  // A day is counted from 1970-01-01, and is handed to Intl in UTC, so that no time zone shifts it.
  const MS_A_DAY = 86400000;

  function reader(calendar, timeZone) {
    const format = new Intl.DateTimeFormat("en-u-nu-latn", { calendar, timeZone, year: "numeric", month: "numeric", day: "numeric" });
    return (ms) => {
      const parts = format.formatToParts(ms);
      return ["year", "month", "day"].map((type) => parseInt(parts.find((part) => part.type === type).value, 10));
    };
  }

  // `years` are those that the server reads as this calendar's. `middle` is any day in the middle of a month.
  function calendar(name, { years, separator, firstWeekday, middle }) {
    let read;
    const partsOf = (day) => (read ??= reader(name, "UTC"))(day * MS_A_DAY);
    // A month may run over: 13 is the next year's first.
    function first(year, month) {
      const day = middle(year, month) / MS_A_DAY;
      return day - partsOf(day)[2] + 1;
    }
    const length = (year, month) => first(year, month + 1) - first(year, month);
    const has = (year) => year >= years[0] && year <= years[1];
    const dayOf = (year, month, day) =>
      has(year) && month >= 1 && month <= 12 && day >= 1 && day <= length(year, month) ? first(year, month) + day - 1 : null;
    const text = (day) => partsOf(day).map((part) => String(part).padStart(2, "0")).join(separator);
    return { name, years, firstWeekday, partsOf, first, length, has, dayOf, text };
  }

  const gregorian = calendar("gregory", { years: [1920, 2120], separator: "-", firstWeekday: 1, middle: (year, month) => Date.UTC(year, month - 1, 15) });
  // A Jalali month begins between the 19th and the 24th of a Gregorian one, so the next 5th lies well within it.
  const jalali = calendar("persian", { years: [1300, 1499], separator: "/", firstWeekday: 6, middle: (year, month) => Date.UTC(year + 621, month + 2, 5) });

  function today(zone) {
    try {
      return gregorian.dayOf(...reader("gregory", zone)(Date.now()));
    } catch {
      return today(undefined); // a zone that this browser does not know
    }
  }

  // Either calendar, told apart by the year. It only decides where the calendar opens.
  function typedDay(text) {
    const digits = text.replace(/\p{Cf}/gu, "").replace(/[۰-۹٠-٩]/g, (digit) => digit.charCodeAt(0) % 16);
    const [a, b, c] = (digits.match(/\d+/g) ?? []).map(Number);
    const dayOf = (...parts) => jalali.dayOf(...parts) ?? gregorian.dayOf(...parts);
    return dayOf(a, b, c) ?? dayOf(c, b, a) ?? dayOf(c, a, b);
  }

  const name = (day, options) =>
    new Intl.DateTimeFormat(document.documentElement.lang, { timeZone: "UTC", numberingSystem: "latn", ...options }).format(day * MS_A_DAY);

  return { gregorian, jalali, today, typedDay, name, weekday: (day) => new Date(day * MS_A_DAY).getUTCDay() };
})();

(() => {
  const words = document.currentScript.dataset;
  const isRtl = document.dir === "rtl";
  const TIME = /[0-9۰-۹٠-٩]{1,2}:.*$/;
  const range = (count, from = 0) => Array.from({ length: count }, (_, at) => from + at);
  let open = null;

  function element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) if (value !== null) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  function button(label, text, act) {
    const made = element("button", { type: "button", class: "btn btn-outline-secondary btn-sm", "aria-label": label }, text);
    made.addEventListener("click", act);
    return made;
  }

  function close(refocus) {
    if (!open) return;
    const { box, input } = open;
    open = null;
    if (refocus) input.focus();
    box.remove();
  }

  // A time that was typed stays. None is made up: the cursor waits where it goes.
  function pick(day) {
    const { input, calendar } = open;
    const time = input.matches("[data-with-time]") ? ` ${input.value.match(TIME)?.[0] ?? ""}` : "";
    input.value = calendar.text(day) + time;
    close(true);
    for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
  }

  function monthsOn(count) {
    const { calendar, at } = open;
    const [year, month, day] = calendar.partsOf(at);
    return calendar.first(year, month + count) + Math.min(day, calendar.length(year, month + count)) - 1;
  }

  function show(day, focus = false) {
    const { calendar, grid, months, years, today, chosen } = open;
    const [year, month] = calendar.partsOf(day);
    if (!calendar.has(year)) return;
    open.at = day;
    [months.value, years.value] = [month, year];
    const [first, length] = [calendar.first(year, month), calendar.length(year, month)];
    const start = first - ((calendars.weekday(first) - calendar.firstWeekday + 7) % 7);
    const title = `${months.selectedOptions[0].text} ${year}`;
    const cell = (own) => {
      const number = own - first + 1;
      if (number < 1 || number > length) return element("td");
      const state = { "aria-selected": own === chosen, "aria-current": own === today ? "date" : null };
      return element("td", { "data-day": own, tabindex: own === day ? 0 : -1, "aria-label": `${number} ${title}`, ...state }, number);
    };
    const head = (own) => {
      const label = calendars.name(own, { weekday: "long" });
      return element("th", { scope: "col", "aria-label": label, title: label }, calendars.name(own, { weekday: isRtl ? "narrow" : "short" }));
    };
    grid.setAttribute("aria-label", title);
    // Always six weeks, so that the buttons stay under the pointer from month to month.
    const weeks = range(6).map((week) => element("tr", {}, ...range(7, start + 7 * week).map(cell)));
    grid.replaceChildren(element("thead", {}, element("tr", {}, ...range(7, start).map(head))), element("tbody", {}, ...weeks));
    if (focus) grid.querySelector("[tabindex='0']").focus({ preventScroll: true });
  }

  function place() {
    const { box, input } = open;
    const [field, view] = [input.getBoundingClientRect(), document.documentElement];
    const wanted = isRtl ? field.right - box.offsetWidth : field.left;
    const isAbove = field.bottom + box.offsetHeight > view.clientHeight && field.top > box.offsetHeight;
    box.style.left = `${scrollX + Math.max(8, Math.min(wanted, view.clientWidth - box.offsetWidth - 8))}px`;
    box.style.top = `${scrollY + (isAbove ? field.top - box.offsetHeight - 4 : field.bottom + 4)}px`;
  }

  function openFor(field) {
    close();
    const input = field.querySelector("input");
    if (input.readOnly) return;
    const calendar = calendars[field.dataset.calendar];
    const [today, chosen] = [calendars.today(field.dataset.zone), calendars.typedDay(input.value)];
    const select = (label, values, text) =>
      element("select", { class: "form-select form-select-sm", "aria-label": label }, ...values.map((value) => new Option(text(value), value)));
    const [from, to] = calendar.years;
    const months = select(words.month, range(12, 1), (month) => calendars.name(calendar.first(to, month), { calendar: calendar.name, month: "long" }));
    const years = select(words.year, range(to - from + 1, from), String);
    const grid = element("table", { role: "grid" });
    // The two signs mirror by themselves in right-to-left text.
    const top = element("div", {}, button(words.previous, "‹", () => show(monthsOn(-1))), months, years, button(words.next, "›", () => show(monthsOn(1))));
    const now = button(null, words.today, () => pick(today));
    const box = element("div", { class: "calendar", role: "dialog", tabindex: -1, "aria-label": input.labels[0]?.textContent.trim() || words.title }, top, grid, now);
    open = { box, input, calendar, grid, months, years, today, chosen };
    top.addEventListener("change", () => {
      const [year, month] = calendar.partsOf(open.at);
      show(monthsOn((years.value - year) * 12 + (months.value - month)));
    });
    grid.addEventListener("click", ({ target }) => target.dataset.day && pick(Number(target.dataset.day)));
    box.addEventListener("keydown", onKey);
    document.body.append(box);
    const start = chosen !== null && calendar.has(calendar.partsOf(chosen)[0]) ? chosen : today;
    show(start, true);
    place();
    box.scrollIntoView({ block: "nearest", behavior: "instant" });
  }

  function dayFor({ key, shiftKey }) {
    const intoWeek = (calendars.weekday(open.at) - open.calendar.firstWeekday + 7) % 7;
    const steps = { ArrowLeft: isRtl ? 1 : -1, ArrowRight: isRtl ? -1 : 1, ArrowUp: -7, ArrowDown: 7, Home: -intoWeek, End: 6 - intoWeek };
    const months = { PageUp: -1, PageDown: 1 }[key];
    if (months) return monthsOn(months * (shiftKey ? 12 : 1));
    return key in steps ? open.at + steps[key] : null;
  }

  function onKey(event) {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    // Whoever starts to type is typing into the field.
    if (/^(\p{Nd}|Backspace|Delete)$/u.test(key) && !target.matches("select")) return close(true);
    const stops = [...open.box.querySelectorAll("button, select, [tabindex='0']")];
    const isOnDay = target.matches("[data-day]");
    if (key === "Escape") close(true);
    else if (key === "Tab") stops.at((stops.indexOf(target) + (event.shiftKey ? -1 : 1)) % stops.length).focus();
    else if (isOnDay && (key === "Enter" || key === " ")) pick(open.at);
    else if (isOnDay && dayFor(event) !== null) show(dayFor(event), true);
    else return;
    event.preventDefault();
  }

  // On the document, so that a field which htmx or a script adds needs no wiring.
  document.addEventListener("click", ({ target }) => {
    if (!target.matches(".day > button")) return;
    if (open?.input.parentElement === target.parentElement) close(true);
    else openFor(target.parentElement);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowDown" || event.shiftKey || event.defaultPrevented || !event.target.matches(".day > input")) return;
    event.preventDefault();
    openFor(event.target.parentElement);
  });
  for (const name of ["pointerdown", "focusin"]) {
    document.addEventListener(name, ({ target }) => open && !open.box.contains(target) && target !== open.input.nextElementSibling && close());
  }
  document.addEventListener("htmx:afterSwap", () => open && (open.input.isConnected ? place() : close()));
  window.addEventListener("resize", () => open && place());
})();
