// Gives the browser's history one step for each thing that the visitor does, however often the URL then changes,
// and tells the server which parameters Back or Forward has dropped.

function guard() {
  const shared = {};
  let acted = false;
  let last = new URL(location.href);
  for (const kind of ["pointerdown", "keydown", "click"]) addEventListener(kind, () => (acted = true), true);
  addEventListener("popstate", () => {
    const now = new URL(location.href);
    const dropped = [...last.searchParams.keys()].filter((key) => !now.searchParams.has(key));
    if (now.pathname === last.pathname && dropped.length) shared.report("dropped", dropped);
    [acted, last] = [false, now];
  });
  const [push, replace] = [history.pushState.bind(history), history.replaceState.bind(history)];
  history.replaceState = (...step) => {
    replace(...step);
    last = new URL(location.href);
  };
  history.pushState = (state, title, url) => {
    const otherPage = new URL(url, location.href).pathname !== location.pathname;
    (acted || otherPage ? push : replace)(state, title, url);
    [acted, last] = [false, new URL(location.href)];
  };
  return shared;
}

export default function ({ data: waiting, setTriggerValue }) {
  (window.spherefaHistory ??= guard()).report = setTriggerValue;
  if (waiting) setTriggerValue("ready", true);
}
