// The pages work without this: it searches as one types, and sends on a SAML form.
"use strict";

document.querySelector("form#onward")?.submit();

const form = document.getElementById("find-institution");
if (form) {
  const box = form.elements.q;
  const list = document.getElementById("choices");
  const links = () => [...list.querySelectorAll("a")];
  let shown = box.value;
  let timer, request;

  const search = async () => {
    clearTimeout(timer);
    request?.abort();
    request = new AbortController();
    const text = box.value;
    const query = new URLSearchParams(new FormData(form));
    try {
      const reply = await fetch(`${form.dataset.choices}?${query}`, { signal: request.signal });
      if (!reply.ok) return;
      list.innerHTML = await reply.text();
      shown = text;
      document.getElementById("choices-status").textContent =
        list.querySelector("[data-summary]").textContent;
    } catch {
      // Overtaken by a newer search, or offline. The Search button still works.
    }
  };

  box.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, 120);
  });

  form.addEventListener("submit", (event) => {
    if (shown === box.value && links().length === 1) {
      event.preventDefault();
      links()[0].click();
    }
  });

  document.addEventListener("keydown", (event) => {
    const stops = [...document.querySelectorAll("#last-used a"), box, ...links()];
    const at = stops.indexOf(document.activeElement);
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (at < 0 || event.isComposing) return;
    if (step) {
      event.preventDefault();
      stops[at + step]?.focus();
    } else if (event.key === "Escape") {
      box.focus();
    }
  });
}
