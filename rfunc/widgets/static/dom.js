// Building elements. Text always goes in as text nodes, never as markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined && value !== null) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Calls back on a model's event, and returns the function that stops that.
function listen(model, event, callback) {
  model.on(event, callback);
  return () => model.off(event, callback);
}

// Puts work off until the next frame is painted, so that the result's plane never waits for it.
function afterPaint(work) {
  let waiting = false;
  const run = () => {
    waiting = false;
    work();
  };
  return () => {
    if (!waiting) requestAnimationFrame(() => setTimeout(run));
    waiting = true;
  };
}
