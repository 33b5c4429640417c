// The live plane: one view for each picture, with zoom, pan, picking and dragging by pointer or keyboard.

const REST = 250; // milliseconds without a change before slow work may start
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// Keeps one move in flight and drops the stale ones, or the picture would trail the pointer.
function courier(model) {
  let busy = false;
  let queue = [];
  const next = () => {
    busy = queue.length > 0;
    if (busy) model.send(queue.shift());
  };
  return {
    post(message) {
      if (queue.at(-1)?.type === message.type) queue.pop();
      queue.push(message);
      if (!busy) next();
    },
    done: (message) => message.of !== "rest" && next(),
  };
}

class View {
  constructor(model, post) {
    Object.assign(this, { model, post, zoom: null, gesture: null, frame: null, size: {} });
    this.canvas = svg("svg", {
      tabindex: 0,
      role: "group",
      pointerdown: (event) => this.press(event),
      pointermove: (event) => this.move(event),
      pointerup: (event) => this.release(event),
      pointercancel: () => this.release(null),
      dblclick: () => this.look(null),
      keydown: (event) => this.key(event),
    });
    this.canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    const button = (text, name, click) => html("button", { "aria-label": name, title: name, click }, text);
    const tools = html(
      "div",
      { class: "rfunc-zoom" },
      button("+", "Zoom in", () => this.scale(1 / 1.6)),
      button("−", "Zoom out", () => this.scale(1.6)),
      button("fit", "Fit the view", () => this.look(null)),
    );
    this.node = html("div", { class: "rfunc-view" }, this.canvas, tools);
  }

  show(picture, hold) {
    this.picture = picture;
    this.held = hold && this.frame;
    const help = "Arrow keys pan, or move a focused point; plus and minus zoom; 0 fits.";
    this.canvas.setAttribute("aria-label", `${this.model.get("name")} plane: ${picture.ylabel} against ${picture.xlabel}. ${help}`);
    this.draw();
  }

  draw() {
    const { width, height } = this.size;
    if (!width || !height || !this.picture) return;
    const still = this.held || this.gesture?.id !== undefined;
    const limits = still ? this.frame.limits : (this.zoom ?? this.picture.limits);
    const frame = (this.frame = frameOf(this.picture, limits, width, height, (still || this.gesture) && this.frame.left));
    const box = [frame.left, frame.top, frame.right - frame.left, frame.bottom - frame.top];
    const focused = this.canvas.contains(document.activeElement) ? document.activeElement.dataset.id : undefined;
    const layers = this.picture.layers.map((layer) => drawLayer(layer, frame));
    this.canvas.replaceChildren(
      drawAxes(this.picture, frame, width, height),
      svg("svg", { x: box[0], y: box[1], width: box[2], height: box[3], viewBox: box.join(" ") }, ...layers),
    );
    if (focused !== undefined) (this.canvas.querySelector(`[data-id="${focused}"]`) ?? this.canvas).focus({ preventScroll: true });
  }

  look(limits) {
    const sound = (low, high) => Number.isFinite(high - low) && high - low > 1e-13 * Math.abs(high) + 1e-290;
    if (limits && !(sound(limits[0], limits[1]) && sound(limits[2], limits[3]))) return;
    this.zoom = limits && this.picture.rows ? [limits[0], limits[1], ...this.picture.limits.slice(2)] : limits;
    this.draw();
  }

  scale(factor, about) {
    const [x0, x1, y0, y1] = this.frame.limits;
    const [x, y] = about ? [this.frame.x(about[0]), this.frame.y(about[1])] : [(x0 + x1) / 2, (y0 + y1) / 2];
    this.look([x + (x0 - x) * factor, x + (x1 - x) * factor, y + (y0 - y) * factor, y + (y1 - y) * factor]);
  }

  pan(frame, across, down) {
    const [dx, dy] = [frame.x(across) - frame.x(0), frame.y(down) - frame.y(0)];
    this.look(frame.limits.map((limit, k) => limit + (k < 2 ? dx : dy)));
  }

  place(event) {
    const box = this.canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  // A dragged value keeps only the digits that a pixel can resolve.
  drag(id, px, py) {
    const rounded = (scale, at) => {
      const place = Math.floor(Math.log10(Math.abs(scale(1) - scale(0))));
      return Number(`${Math.round(scale(at) / 10 ** place)}e${place}`);
    };
    this.post({ type: "drag", id, x: rounded(this.frame.x, px), y: rounded(this.frame.y, py) });
  }

  wheel(event) {
    event.preventDefault();
    this.scale(Math.exp(Math.max(-1, Math.min(1, event.deltaY * (event.deltaMode ? 0.05 : 0.002)))), this.place(event));
  }

  press(event) {
    if (event.button !== 0 || !this.frame) return;
    const id = event.target.dataset.id;
    this.gesture = { id: id && Number(id), start: this.place(event), frame: this.frame, moved: false };
    this.canvas.setPointerCapture(event.pointerId);
  }

  move(event) {
    const gesture = this.gesture;
    if (!gesture) return;
    const [px, py] = this.place(event);
    gesture.moved ||= Math.hypot(px - gesture.start[0], py - gesture.start[1]) > 3;
    if (!gesture.moved) return;
    if (gesture.id !== undefined) this.drag(gesture.id, px, py);
    else this.pan(gesture.frame, gesture.start[0] - px, gesture.start[1] - py);
  }

  release(event) {
    const gesture = this.gesture;
    this.gesture = null;
    if (gesture?.moved && gesture.id !== undefined) this.post({ type: "drop" });
    else if (gesture && event && !gesture.moved && this.model.get("picks")) this.post({ type: "pick", x: this.frame.x(this.place(event)[0]) });
  }

  key(event) {
    const { id, x, y } = event.target.dataset;
    const arrow = ARROWS[event.key]?.map((sign) => sign * (event.shiftKey ? 20 : 5));
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow && id !== undefined) {
      this.drag(Number(id), this.frame.px(Number(x)) + arrow[0], this.frame.py(Number(y)) + arrow[1]);
      this.post({ type: "drop" });
    } else if (arrow) this.pan(this.frame, 4 * arrow[0], 4 * arrow[1]);
    else if (event.key === "+" || event.key === "=") this.scale(1 / 1.6);
    else if (event.key === "-") this.scale(1.6);
    else if (event.key === "0") this.look(null);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}

function render({ model, el }) {
  const grid = html("div", { class: "rfunc-views" });
  const legend = html("div", { class: "rfunc-legend" });
  const root = html("div", { class: "rfunc-plane", "data-name": model.get("name"), "data-lm-suppress-shortcuts": true }, grid, legend);
  el.append(root);
  // Without this on the whole widget, JupyterLab takes the arrow keys and letters from its other controls too.
  requestAnimationFrame(() => el.closest(".rfunc")?.setAttribute("data-lm-suppress-shortcuts", true));

  // But saving the notebook must still work, so for that one key the attribute is lifted.
  function letSave(event) {
    const widget = el.closest(".rfunc");
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey) || !widget?.contains(event.target)) return;
    const muted = [widget, ...widget.querySelectorAll("[data-lm-suppress-shortcuts]")];
    muted.forEach((node) => node.removeAttribute("data-lm-suppress-shortcuts"));
    setTimeout(() => muted.forEach((node) => node.setAttribute("data-lm-suppress-shortcuts", true)));
  }
  window.addEventListener("keydown", letSave, true);

  const mail = courier(model);
  let views = [];
  let subject;
  let timer;

  function update() {
    const scene = JSON.parse(model.get("scene"));
    if (views.length !== scene.pictures.length) {
      views = scene.pictures.map(() => new View(model, mail.post));
      grid.replaceChildren(...views.map((view) => view.node));
      resizes.disconnect();
      views.forEach((view) => resizes.observe(view.node));
      el.classList.toggle("rfunc-several", views.length > 1);
    }
    if (scene.subject !== subject) views.forEach((view) => (view.zoom = null));
    subject = scene.subject;
    legend.replaceChildren(...(views.length ? legendOf(scene.pictures[0]) : []));
    views.forEach((view, k) => view.show(scene.pictures[k], scene.hold));
    clearTimeout(timer);
    if (scene.wake) timer = setTimeout(() => model.send({ type: "rest" }), REST);
  }

  // Sizes are remembered, since asking for them at every redraw would force a layout of the whole notebook.
  const resizes = new ResizeObserver(() => {
    for (const view of views) view.size = { width: view.node.clientWidth, height: view.node.clientHeight };
    views.forEach((view) => view.draw());
  });
  const later = afterPaint(update);
  const changed = () => (model.get("name") === "Repeats" && !views[0]?.gesture ? later() : update());
  const stops = [listen(model, "change:scene", changed), listen(model, "msg:custom", mail.done)];
  update();
  return () => {
    stops.forEach((stop) => stop());
    window.removeEventListener("keydown", letSave, true);
    resizes.disconnect();
    clearTimeout(timer);
  };
}

export default { render };
