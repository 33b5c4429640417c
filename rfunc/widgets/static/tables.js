// Editable tables. Cells are kept between updates, so that typing and focus survive them.

function render({ model, el }) {
  const root = html("div", { class: "rfunc-tables", "data-lm-suppress-shortcuts": true });
  el.append(root);
  let shape;
  let lastRow = {}; // for each table, the repeat that last had the focus

  const send = (type, sheet, more = {}) => model.send({ type, sheet: sheet.id, ...more });
  const control = (key) => root.querySelector(`[data-key="${key}"]`);

  function cell(sheet, row, column, label) {
    const where = { row: row.id, column };
    const commit = () => {
      if (!input.dataset.dirty) return;
      delete input.dataset.dirty;
      input.dataset.typed = input.value;
      send("edit", sheet, { ...where, text: input.value });
    };
    const input = html("input", {
      type: "text",
      "aria-label": label,
      "data-key": [sheet.id, row.id, column],
      spellcheck: false,
      autocomplete: "off",
      input: () => (input.dataset.dirty = input.value === input.dataset.shown && !input.ariaInvalid ? "" : "yes"),
      change: commit,
      blur: commit,
      focus: () => {
        lastRow[sheet.id] = row.id;
        if (JSON.parse(model.get("sheets")).chosen !== sheet.columns[column]) send("choose", sheet, where);
      },
      paste: (event) => {
        const text = event.clipboardData.getData("text/plain");
        if (!/[\t\n\r]/.test(text.trim())) return;
        event.preventDefault();
        delete input.dataset.dirty;
        send("paste", sheet, { ...where, text });
      },
      keydown: (event) => {
        const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
        if (event.key === "Escape") {
          delete input.dataset.dirty;
          input.value = input.dataset.shown;
          send("cancel", sheet);
        } else if (step) {
          commit();
          const next = control([sheet.id, row.id + step, column]);
          next?.focus();
          next?.select();
        } else return;
        event.preventDefault();
        event.stopPropagation();
      },
    });
    return input;
  }

  function build(sheet) {
    const hasRepeats = sheet.pages !== undefined;
    const button = (key, text, name, click) => html("button", { "data-key": [sheet.id, key], "aria-label": name, title: name, click }, text);
    const head = html("div", { class: "rfunc-sheet-head" }, html("b", {}, sheet.title), html("span", { "data-key": [sheet.id, "where"] }));
    if (hasRepeats) {
      const remove = () => {
        const row = sheet.rows.some(({ id }) => id === lastRow[sheet.id]) ? lastRow[sheet.id] : sheet.rows.at(-1).id;
        delete lastRow[sheet.id];
        send("remove", sheet, { row });
      };
      head.append(
        button("add", "add", `Add a repeat to ${sheet.title}`, () => send("add", sheet)),
        button("remove", "remove", `Remove the selected or last repeat of ${sheet.title}`, remove),
      );
    }
    if (sheet.pages > 1) {
      const turn = (by) => () => send("page", sheet, { page: (sheet.page + by + sheet.pages) % sheet.pages });
      head.append(button("back", "‹", "Earlier repeats", turn(-1)), `${sheet.page + 1} / ${sheet.pages}`, button("on", "›", "Later repeats", turn(1)));
    }
    const rows = sheet.rows.map((row) => {
      const use = html("input", {
        type: "checkbox",
        "aria-label": `Use reading ${row.head} of ${sheet.title}`,
        title: "Untick to leave this repeat out",
        "data-key": [sheet.id, row.id, "use"],
        change: () => send("use", sheet, { row: row.id, used: use.checked }),
      });
      const cells = row.cells.map((item, column) => html("td", {}, item ? cell(sheet, row, column, item[1]) : ""));
      return html("tr", {}, html("th", { scope: "row" }, html("label", {}, hasRepeats ? use : "", row.head)), ...cells);
    });
    const header = html("tr", {}, ...["", ...sheet.columns].map((name) => html("th", { scope: "col" }, name)));
    return html("div", { class: "rfunc-sheet" }, head, html("table", {}, html("thead", {}, header), html("tbody", {}, ...rows)));
  }

  function fill(sheet, node, refused) {
    node.querySelector("span").textContent = sheet.where;
    const lines = node.querySelector("tbody").rows;
    const widths = sheet.columns.map((_, column) => Math.max(5, ...sheet.rows.map((row) => row.cells[column]?.[0].length ?? 0)));
    sheet.rows.forEach((row, k) => {
      lines[k].classList.toggle("rfunc-left-out", row.used === false);
      if (row.used !== undefined) lines[k].querySelector("input").checked = row.used;
      row.cells.forEach((item, column) => {
        if (!item) return;
        const input = lines[k].cells[column + 1].firstChild;
        const wrong = String(refused) === input.dataset.key;
        input.ariaInvalid = wrong ? "true" : null;
        input.dataset.shown = item[0];
        input.style.width = `${widths[column]}ch`;
        const text = (wrong ? input.dataset.typed : undefined) ?? item[0];
        if (!input.dataset.dirty && input.value !== text) {
          const selected = input === document.activeElement && input.selectionEnd > input.selectionStart;
          input.value = text;
          if (selected) input.select(); // The user is about to type over it.
        }
      });
    });
  }

  function update() {
    const { sheets, refused } = JSON.parse(model.get("sheets"));
    const wanted = JSON.stringify(sheets.map((s) => [s.id, s.title, s.columns, s.page, s.pages, s.rows.map((row) => row.head)]));
    if (wanted !== shape) {
      const focused = root.contains(document.activeElement) && document.activeElement.dataset.key;
      shape = wanted;
      root.querySelectorAll("[data-dirty]").forEach((input) => delete input.dataset.dirty);
      root.replaceChildren(...sheets.map(build));
      if (focused) control(focused)?.focus();
    }
    sheets.forEach((sheet, k) => fill(sheet, root.children[k], refused));
  }

  update();
  return listen(model, "change:sheets", afterPaint(update));
}

export default { render };
