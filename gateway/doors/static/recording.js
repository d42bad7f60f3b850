// A recording's page: the player's controls, and the transcript that follows the sound.
const root = document.querySelector(".recording");
const one = (selector) => root.querySelector(selector);
const all = (selector, within = root) => [...within.querySelectorAll(selector)];
const span = (element) => [Number(element.dataset.start), Number(element.dataset.end)];
const STEP_SECONDS = 5;

function clock(seconds) {
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  const hours = Math.floor(seconds / 3600);
  const minutes = Math.floor(seconds / 60) % 60;
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`;
}

function withChosenTiers(address) {
  const url = new URL(address);
  url.searchParams.delete("show");
  if (one(".tiers input[type=checkbox]:not(:checked)")) {
    for (const value of new FormData(one(".tiers")).getAll("show")) url.searchParams.append("show", value);
  }
  return url;
}

function showChosenTiers() {
  const hidden = new Set(all(".tiers input[type=checkbox]:not(:checked)").map((box) => box.value));
  for (const line of all(".line")) line.hidden = hidden.has(line.dataset.tier);
  for (const row of all(".words")) row.hidden = !row.querySelector(".line:not([hidden])");
  for (const link of all(".margin a[href*='?'], .parts a")) link.href = withChosenTiers(link.href);
}

function setUpPlayer(player) {
  const media = one("audio, video");
  const [button, slider, follow] = [one(".controls .play"), one(".timeline input"), one(".follow")];
  const warning = player.querySelector(".notice");
  let sentences = [];
  let chosen = null; // the sentence or word that is playing alone
  let marked = [];
  let waiting = 0; // where to begin, until the browser has loaded the recording
  let fetching = null; // the address of the part that was last asked for
  let timer;

  const now = () => (media.readyState ? media.currentTime : waiting);

  function seek(seconds) {
    waiting = seconds;
    if (media.readyState) media.currentTime = seconds;
    draw();
  }

  function play() {
    if (!warning.hidden) media.load();
    warning.hidden = true;
    media.play().catch(() => {}); // the error events report a failure
  }

  function choose(element) {
    const press = (state) => chosen?.querySelector(".play")?.setAttribute("aria-pressed", state);
    press(false);
    chosen = element;
    press(true);
  }

  function playAlone(element) {
    if (element === chosen && !media.paused) return media.pause();
    choose(element);
    seek(span(element)[0]);
    play();
  }

  // timeupdate comes four times a second, which is too seldom to stop between two words.
  function tick() {
    clearTimeout(timer);
    if (media.paused) return;
    const left = chosen ? (span(chosen)[1] - now()) / media.playbackRate : Infinity;
    if (left <= 0.005) return media.pause();
    draw();
    timer = setTimeout(tick, Math.min(left * 1000, 40));
  }

  function draw() {
    const [at, length] = [now(), Number(slider.max)];
    slider.value = at;
    slider.setAttribute("aria-valuetext", clock(at));
    slider.parentElement.style.setProperty("--at", `${length ? Math.min(100, (100 * at) / length) : 0}%`);
    one(".now").textContent = clock(at);
    const url = withChosenTiers(location.href);
    url.searchParams.delete("part");
    url.searchParams.set("t", at.toFixed(2));
    url.hash = "";
    one(".here").href = url;
    mark(at);
  }

  function mark(at) {
    const holds = (element) => span(element)[0] <= at + 0.002 && at + 0.002 < span(element)[1];
    const spoken = chosen ? [chosen.closest(".sentence")] : sentences.filter(holds);
    const words = spoken.flatMap((each) => all(".word[data-start]", each).filter(holds));
    const current = [...spoken, ...(media.paused ? [] : words)];
    for (const each of marked) each.classList.toggle("current", current.includes(each));
    const entered = spoken.findLast((each) => !marked.includes(each));
    for (const each of current) each.classList.add("current");
    marked = current;
    if (follow?.checked && !chosen && !media.paused) {
      const calm = matchMedia("(prefers-reduced-motion)").matches;
      entered?.scrollIntoView({ block: "nearest", behavior: calm ? "auto" : "smooth" });
      if (!spoken.length) turnTo(at);
    }
  }

  // A long transcript comes in parts. The one that holds this moment replaces the present one.
  function turnTo(at) {
    const links = all(".parts a[data-start]");
    const link = links.findLast((each) => span(each)[0] <= at + 0.002) ?? links[0];
    if (link && !link.hasAttribute("aria-current") && link.href !== fetching) return fetchPart(link);
  }

  async function fetchPart(link) {
    const address = (fetching = link.href);
    const html = await fetch(address).then((reply) => reply.text(), () => "");
    const part = new DOMParser().parseFromString(html, "text/html").getElementById("part");
    if (!part || fetching !== address) return;
    one("#part").replaceWith(part);
    showChosenTiers();
    takeUpSentences();
  }

  function takeUpSentences() {
    sentences = all(".sentence[data-start]");
    marked = all(".current");
    for (const word of all(".word[data-start]:not(:has(.word[data-start]))")) {
      word.setAttribute("role", "button");
      word.tabIndex = -1; // reached with the arrow keys, so that Tab goes from sentence to sentence
    }
  }

  function showState() {
    if (player.classList.contains("playing") === media.paused) {
      player.classList.toggle("playing");
      const label = button.getAttribute("aria-label");
      button.setAttribute("aria-label", button.dataset.otherLabel);
      button.dataset.otherLabel = label;
    }
  }

  function fail() {
    waiting = now();
    warning.hidden = false;
    media.pause();
    choose(null);
    showState();
  }

  function jump(seconds) {
    choose(null);
    seek(seconds);
    turnTo(seconds);
  }

  async function goToNamedMoment() {
    const named = /^#t=(?:npt:)?([\d:.]+)/.exec(location.hash)?.[1];
    const sentence = /^#s\d+$/.test(location.hash) && one(`${location.hash}[data-start]`);
    const seconds = named?.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
    const place = sentence || one(".parts a[data-start] ~ a[data-start][aria-current]");
    const at = seconds || Number(player.dataset.moment) || (place ? span(place)[0] : 0);
    if (!at) return;
    await turnTo(at);
    seek(at);
    marked[0]?.scrollIntoView({ block: "nearest" });
  }

  button.addEventListener("click", () => (media.paused ? play() : media.pause()));
  slider.addEventListener("input", () => jump(Number(slider.value)));
  slider.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (step) jump(Math.min(Math.max(0, now() + step * STEP_SECONDS), Number(slider.max)));
    if (event.key === " ") button.click();
    if (step || event.key === " ") event.preventDefault();
  });
  one(".options select").addEventListener("change", (event) => {
    media.defaultPlaybackRate = media.playbackRate = Number(event.target.value);
  });
  root.addEventListener("change", draw);
  root.addEventListener("click", (event) => {
    const link = event.target.closest(".here, .sentence[data-start] .margin a");
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      history.replaceState(null, "", link.href);
      if (link.closest(".sentence")) jump(span(link.closest(".sentence"))[0]);
      else navigator.clipboard?.writeText(link.href).then(() => (one(".copied").hidden = false), () => {});
    } else if (event.target.closest(".sentence .play")) {
      playAlone(event.target.closest(".sentence"));
    } else if (event.target.closest(".said") && getSelection().isCollapsed) {
      const timed = event.target.closest("[data-start]");
      if (timed) playAlone(timed);
    }
  });
  root.addEventListener("keydown", (event) => {
    const sentence = event.target.closest(".sentence");
    if (!sentence || event.altKey || event.metaKey) return;
    const stops = all(".play, .word[role]", sentence);
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) stops[stops.indexOf(event.target) + step]?.focus();
    if (event.target.matches(".word") && ["Enter", " "].includes(event.key)) {
      event.preventDefault();
      playAlone(event.target);
    }
  });

  media.addEventListener("loadedmetadata", () => {
    if (Number.isFinite(media.duration)) {
      slider.max = media.duration;
      one(".total").textContent = clock(media.duration);
    }
    if (waiting || media.currentTime) media.currentTime = waiting;
  });
  media.addEventListener("play", () => {
    one(".copied").hidden = true;
    showState();
    tick();
  });
  media.addEventListener("pause", () => {
    if (media.paused) choose(null);
    for (const word of all(".word.current")) word.classList.remove("current");
    showState();
  });
  media.addEventListener("seeked", () => {
    if (chosen && (now() < span(chosen)[0] - 0.1 || now() > span(chosen)[1])) choose(null);
    draw();
  });
  media.addEventListener("error", fail);
  all("source").at(-1).addEventListener("error", fail);
  addEventListener("hashchange", goToNamedMoment);

  media.controls = media.tagName === "VIDEO"; // for its captions and its full screen
  one(".controls").hidden = false;
  takeUpSentences();
  goToNamedMoment();
}

root.classList.add("scripted");
one(".tiers")?.addEventListener("change", () => {
  showChosenTiers();
  history.replaceState(null, "", withChosenTiers(location.href));
});
addEventListener("pageshow", showChosenTiers); // browsers restore the boxes after going back
all(".player").forEach(setUpPlayer);
