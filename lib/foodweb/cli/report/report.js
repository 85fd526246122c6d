// What a report does in the browser: it follows the reader's theme, and starts its explorers.

function follow(query, change) {
  const media = matchMedia(query);
  media.addEventListener("change", () => change(media.matches));
  change(media.matches);
}

follow("screen and (prefers-color-scheme: dark)", (dark) => {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
});
follow("screen and (min-width: 78rem)", (wide) => {
  document.querySelector("nav details")?.toggleAttribute("open", wide);
});

// An equation that is too wide shrinks to fit, as long as it stays legible; then it scrolls.
function fitEquations() {
  for (const math of document.querySelectorAll(".equation math")) {
    math.style.fontSize = "";
    const room = (math.parentElement.clientWidth - 8) / math.getBoundingClientRect().width;
    if (room > 0 && room < 1) math.style.fontSize = `${Math.max(room, 0.62)}em`;
  }
}
fitEquations();
addEventListener("resize", fitEquations);
addEventListener("toggle", fitEquations, true);

const stored = (root) => JSON.parse(root.querySelector(":scope > script").textContent);

// An explorer asks its widget's model for values, and to be told of changes.
function start(root, widget) {
  const { controls, data } = stored(root);
  const values = { controls, data: Uint8Array.from(atob(data), (c) => c.charCodeAt(0)) };
  const changes = new EventTarget();
  root.querySelectorAll(".fw-controls :is(input, select)").forEach((input, k) => {
    const index = () => input.selectedIndex ?? input.valueAsNumber;
    values[`index${k}`] = index();
    input.addEventListener("input", () => {
      values[`index${k}`] = index();
      if (input.nextSibling) input.nextSibling.textContent = controls[k].texts[index()];
      changes.dispatchEvent(new Event(`change:index${k}`));
    });
  });
  const model = { get: (name) => values[name], on: (name, call) => changes.addEventListener(name, call) };
  widget.render({ model, el: root.appendChild(document.createElement("div")) });
}

const code = document.getElementById("explorer-code");
if (code) {
  const { script, style } = stored(code);
  document.head.appendChild(document.createElement("style")).textContent = style;
  const module = await import(`data:text/javascript;charset=utf-8,${encodeURIComponent(script)}`);
  for (const root of document.querySelectorAll(".fw-explorer")) start(root, module.default);
}
