"""Works an explorer through the messages and controls that a browser would use."""

import html
import json
import re
from unittest import mock

import ipywidgets as ipw

from rfunc.widgets.components import Plane, Tables, Transfer


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


class Driver:
    def __init__(self, explorer):
        self.explorer = explorer

    def all(self, kind, **traits):
        widgets = (widget for widget in descendants(self.explorer) if isinstance(widget, kind))
        return [widget for widget in widgets if all(getattr(widget, key) == value for key, value in traits.items())]

    def send(self, widget, buffers=(), **message):
        widget._handle_custom_msg(message, list(buffers))

    def table(self, kind, sheet=0, **message):
        self.send(self.all(Tables)[sheet < 0], type=kind, sheet=sheet, **message)

    def type(self, text, row=0, column=0, sheet=0):
        self.table("edit", sheet, row=row, column=column, text=text)

    def paste(self, text, row=0, column=0, sheet=0):
        self.table("paste", sheet, row=row, column=column, text=text)

    def plane(self, name, **message):
        self.send(self.all(Plane, name=name)[0], **message)

    def rest(self):
        assert self.scene()["wake"], "the browser would not call"
        self.plane("Result", type="rest")

    def click(self, text, which=0):
        self.all(ipw.Button, description=text)[which].click()

    def choose(self, description, label, which=0):
        self.all(ipw.Dropdown, description=description)[which].label = label

    def set(self, description, value):
        self.all(ipw.ValueWidget, description=description)[0].value = value

    def tab(self, title):
        tabs = self.all(ipw.Tab)[0]
        tabs.selected_index = tabs.titles.index(title)

    def upload(self, files, button="Open files"):
        transfer, contents = (
            self.all(Transfer, text=button)[0],
            [c if isinstance(c, bytes) else c.encode() for c in files.values()],
        )
        self.send(transfer, type="begin", files=list(zip(files, map(len, contents), strict=True)))
        self.send(transfer, contents, type="chunks", files=list(range(len(files))))
        self.send(transfer, type="end")

    def download(self, button):
        with mock.patch.object(Transfer, "download") as download:
            self.click(button)
        assert download.called, self.text
        return download.call_args.args[1]

    def scene(self, name="Result"):
        return json.loads(self.all(Plane, name=name)[0].scene)

    def legend(self, name="Result"):
        return [layer["label"] for layer in self.scene(name)["pictures"][0]["layers"] if layer["label"]]

    @property
    def sheets(self):
        return json.loads(self.all(Tables)[0].sheets)

    @property
    def markup(self):
        return " ".join(widget.value for widget in self.all(ipw.HTML))

    @property
    def text(self):
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", self.markup)).split())
