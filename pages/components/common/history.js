// Gives the browser's history one step for each thing that the visitor does, however often the URL then changes.

function guard() {
  let acted = false;
  for (const kind of ["pointerdown", "keydown", "click"]) addEventListener(kind, () => (acted = true), true);
  addEventListener("popstate", () => (acted = false));
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const otherPage = new URL(url, location.href).pathname !== location.pathname;
    if (acted || otherPage) push(state, title, url);
    else history.replaceState(state, title, url);
    acted = false;
  };
  return true;
}

export default function ({ data: waiting, setTriggerValue }) {
  window.spherefaGuardsHistory ??= guard();
  if (waiting) setTriggerValue("ready", true);
}
