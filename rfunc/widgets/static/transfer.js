// Uploads in small pieces, each acknowledged before the next, and downloads from memory.

const PIECE = 2 ** 20; // bytes in a message
const TYPES = { csv: "text/csv", json: "application/json", pdf: "application/pdf", png: "image/png", svg: "image/svg+xml" };

// On the model rather than on a view, so that a widget shown twice downloads once.
function initialize({ model }) {
  return listen(model, "msg:custom", (message, buffers) => {
    if (message.type !== "download") return;
    const url = URL.createObjectURL(new Blob(buffers, { type: TYPES[message.name.split(".").pop()] }));
    html("a", { href: url, download: message.name }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60000);
  });
}

function render({ model, el }) {
  let acknowledge = () => {};
  const ask = (message, buffers = []) =>
    new Promise((resolve) => {
      acknowledge = resolve;
      model.send(message, undefined, buffers);
    });

  async function upload(files) {
    if (!(await ask({ type: "begin", files: files.map((file) => [file.name, file.size]) }))) return;
    const total = files.reduce((sum, file) => sum + file.size, 0);
    let [indices, buffers, pending, sent] = [[], [], 0, 0];
    const flush = async () => {
      await ask({ type: "chunks", files: indices }, buffers);
      [indices, buffers, pending, sent] = [[], [], 0, sent + pending];
      button.textContent = `Sending ${Math.round((100 * sent) / (total || 1))} %`;
    };
    for (const [index, file] of files.entries()) {
      for (let start = 0; start < file.size; start += PIECE) {
        indices.push(index);
        buffers.push(await file.slice(start, start + PIECE).arrayBuffer());
        if ((pending += buffers.at(-1).byteLength) >= PIECE) await flush();
      }
    }
    await flush();
    button.textContent = "Reading…";
    await ask({ type: "end" });
  }

  let busy = false;
  const chooser = html("input", {
    type: "file",
    multiple: true,
    hidden: true,
    change: async () => {
      if (!chooser.files.length) return;
      busy = true;
      try {
        await upload([...chooser.files]);
      } catch (error) {
        await ask({ type: "failed", reason: error.message });
      }
      [busy, chooser.value, button.textContent] = [false, "", model.get("text")];
    },
  });
  const button = html("button", { class: "jupyter-widgets jupyter-button widget-button", click: () => busy || chooser.click() }, model.get("text"));
  el.append(button, chooser);
  return listen(model, "msg:custom", (message) => message.type === "ready" && acknowledge(message.go_on));
}

export default { initialize, render };
