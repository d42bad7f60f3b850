// The Share box works without this: it suggests people and groups as one types.
"use strict";

const shareForm = document.getElementById("share");
if (shareForm) {
  const box = shareForm.elements.who;
  const list = document.getElementById("share-suggestions");
  const source = document.getElementById("share-source").href;
  let timer, request;

  // The text from the last separator up to the cursor.
  const beingTyped = () => box.value.slice(0, box.selectionStart).match(/[^,;\n\t]*$/)[0];

  const suggest = async () => {
    request?.abort();
    request = new AbortController();
    const text = beingTyped().trim();
    if (text.length < 2 || /[@<]/.test(text)) return list.replaceChildren();
    try {
      const reply = await fetch(`${source}?${new URLSearchParams({ q: text })}`, { signal: request.signal });
      list.innerHTML = reply.ok ? await reply.text() : "";
    } catch {
      // Overtaken by a newer search, or offline. A whole name still works.
    }
  };

  box.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(suggest, 150);
  });

  list.addEventListener("click", (event) => {
    const chosen = event.target.closest("button");
    if (!chosen) return;
    const end = box.selectionStart;
    box.setRangeText(`${chosen.value}, `, end - beingTyped().trimStart().length, end, "end");
    list.replaceChildren();
    box.focus();
  });
}
