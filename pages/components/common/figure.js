// Draws a Plotly figure, updates it in place, and makes its downloads in the browser.

const PRINT_COLOURS = { text: "#1F2933", paper: "#FFFFFF" };
const CONFIG = {
  displaylogo: false,
  scrollZoom: false,
  showSendToCloud: false,
  modeBarButtonsToRemove: ["toImage", "select2d", "lasso2d", "autoScale2d", "resetCameraDefault3d"],
};
const DOWNLOADS = {
  PNG: "Download as an image, on white, at print resolution",
  SVG: "Download as a vector image (a 3D scene inside it stays a bitmap)",
  HTML: "Download as an interactive page that works offline",
};

// Each figure gets its own copy of this module, so what they share lives on the window.
const shared = (window.spherefaFigures ??= { cameras: new Map() });

function loadPlotly(url) {
  return (shared.plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      shared.plotly = undefined;
      reject(new Error("The plotting script did not load. Reload the page."));
    };
    document.head.append(script);
  }));
}

// A scene glides on after Plotly has reported a drag, so ask it where it came to rest.
function noteRestingCameras(view) {
  const moves = shared.cameras.get(view.data.name) ?? {};
  for (const key of Object.keys(moves).filter((key) => key.endsWith(".camera"))) {
    moves[key] = view.plot._fullLayout?.[key.split(".")[0]]?._scene?.getCamera() ?? moves[key];
  }
}

function coloured(view, colours) {
  noteRestingCameras(view);
  const figure = JSON.parse(view.data.figure);
  const { layout } = figure;
  layout.font = { ...layout.font, color: colours.text };
  layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#828A95", activecolor: colours.text };
  layout.height = view.plot.clientHeight;
  layout.width = view.plot.clientWidth;
  for (const [key, value] of Object.entries(shared.cameras.get(view.data.name) ?? {})) {
    const [scene, setting] = key.split(".");
    if (layout[scene]) layout[scene][setting] = structuredClone(value);
  }
  return figure;
}

function forPrint(view) {
  const figure = coloured(view, PRINT_COLOURS);
  const { layout } = figure;
  delete layout.legend?.maxheight; // paper does not scroll
  layout.paper_bgcolor = PRINT_COLOURS.paper;
  view.plot.data.forEach((trace, index) => (figure.data[index].visible = trace.visible));
  for (const axis of Object.keys(view.plot.layout).filter((key) => /^[xy]axis\d*$/.test(key))) {
    const { range, autorange } = view.plot.layout[axis];
    if (autorange === false) layout[axis] = { ...layout[axis], range, autorange };
  }
  if (view.data.caveat) {
    const corner = { xref: "paper", yref: "paper", x: 1, y: 0, xanchor: "right", yanchor: "bottom" };
    (layout.annotations ??= []).push({ ...corner, text: view.data.caveat, showarrow: false, opacity: 0.7 });
  }
  return figure;
}

async function standalonePage(view) {
  const figure = forPrint(view);
  delete figure.layout.width;
  const json = JSON.stringify({ ...figure, config: { ...CONFIG, responsive: true } }).replaceAll("<", "\\u003c");
  const library = await (await fetch(view.data.script)).text();
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>SphereFA figure</title>
<div id="figure"></div><script>${library}</script><script>Plotly.newPlot("figure", ${json})</script></html>`;
}

async function download(view, kind) {
  const format = kind.toLowerCase();
  let file;
  if (kind === "HTML") {
    file = new Blob([await standalonePage(view)], { type: "text/html" });
  } else {
    const figure = forPrint(view);
    delete figure.layout.updatemenus;
    figure.config = { plotGlPixelRatio: 4 };
    const { width, height } = figure.layout;
    const image = await view.Plotly.toImage(figure, { format, width, height, scale: kind === "PNG" ? 3 : 1 });
    file = await (await fetch(image)).blob();
  }
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: `${view.data.name}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function listen(view) {
  view.plot.on("plotly_relayout", (changes) => {
    // An orthographic scene zooms by its aspect ratio.
    const moves = Object.entries(changes).filter(([key]) => /^scene\d*\.(camera|aspectratio)$/.test(key));
    shared.cameras.set(view.data.name, { ...shared.cameras.get(view.data.name), ...Object.fromEntries(moves) });
  });
  view.plot.on("plotly_click", ({ points: [point] }) => {
    if (view.data.clickable && point?.customdata != null) view.report("clicked", point.customdata);
  });
}

async function draw(view) {
  view.Plotly = await loadPlotly(view.data.script);
  if (!view.plot.clientWidth) return; // hidden: the size observer calls again when it shows
  const text = getComputedStyle(view.plot).getPropertyValue("--st-text-color").trim();
  const wanted = [view.data.figure, view.plot.clientHeight, view.plot.clientWidth, text].join();
  if (wanted === view.drawn) return;
  const first = !view.drawn;
  view.drawn = wanted;
  await view.Plotly.react(view.plot, { ...coloured(view, { text }), config: CONFIG });
  if (first) listen(view);
}

function redraw(view) {
  view.root.dataset.drawing = ++view.waiting;
  view.queue = view.queue
    .then(() => draw(view))
    .catch(console.error)
    .finally(() => (view.root.dataset.drawing = --view.waiting));
}

function mount(parent) {
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const root = element("div", { className: "spherefa-figure" });
  const view = { root, plot: element("div"), queue: Promise.resolve(), waiting: 0 };
  const buttons = element("div", { className: "spherefa-downloads" });
  for (const [kind, title] of Object.entries(DOWNLOADS)) {
    buttons.append(element("button", { textContent: kind, title, onclick: () => download(view, kind) }));
  }
  root.append(view.plot, buttons);
  parent.append(root);
  const sizes = new ResizeObserver(() => {
    if (root.isConnected) return redraw(view);
    sizes.disconnect();
    noteRestingCameras(view);
    view.queue.then(() => view.Plotly?.purge(view.plot)); // a browser has few WebGL contexts
  });
  sizes.observe(root);
  // A change of theme reaches us only as a change of colour: see the transition in page.css.
  root.addEventListener("transitionend", (event) => event.target === root && redraw(view));
  return (root.view = view);
}

export default function ({ parentElement, data, setTriggerValue }) {
  const view = parentElement.querySelector(".spherefa-figure")?.view ?? mount(parentElement);
  Object.assign(view, { data, report: setTriggerValue });
  // Up to 30% taller on a large screen. A 3D scene is scaled by its height, so it must not exceed its width.
  const height = `calc(${data.height} * clamp(1px, min(100vh / 800, 100vw / 1400), 1.3px))`;
  view.plot.style.height = data.spatial ? `min(${height}, 100cqw + 40px)` : height;
  redraw(view);
}
