"""A page of headings, sentences and tables, which can be selected and copied."""

import tkinter as tk
from itertools import accumulate, groupby, zip_longest
from tkinter import font, ttk

from gidcompat.gui.messages import Failure, Page, PageHeading, Remark, Rows
from gidcompat.gui.widgets.theme import ACCENT, BODY, BOLD, FAINT, INK, PAPER, TONES

_PREFIXES = {"warning": "Warning: ", "error": "Error: "}


class TextPane(ttk.Frame):
    def __init__(self, parent: tk.Misc, when_empty: str = "", lines: int = 4) -> None:
        super().__init__(parent)
        self._when_empty = when_empty
        self.text = text = tk.Text(self, width=1, height=lines, font=BODY, wrap="word")
        text.configure(background=PAPER, foreground=INK, relief="flat", highlightthickness=0)
        text.configure(padx="8p", pady="4p", spacing1="1p", spacing3="1p", cursor="arrow")
        text.grid(row=0, column=0, sticky="nsew")
        self.rowconfigure(0, weight=1)
        self.columnconfigure(0, weight=1)
        down = _ShyScrollbar(self, orient="vertical", command=text.yview)
        across = _ShyScrollbar(self, orient="horizontal", command=text.xview)
        down.grid(row=0, column=1, sticky="ns")
        across.grid(row=1, column=0, sticky="ew")
        text.configure(yscrollcommand=down.set, xscrollcommand=across.set)
        text.bind("<Button-1>", lambda _: text.focus_set())  # or Ctrl-C would copy nothing
        text.tag_configure("heading", font=BOLD, foreground=ACCENT, spacing1="5p")
        text.tag_configure("header", font=BOLD, spacing1="5p")
        text.tag_configure("sentence", spacing1="3p")
        text.tag_configure("faint", foreground=FAINT)
        text.tag_configure("quotation", font="TkFixedFont", lmargin1="12p", lmargin2="12p")
        for tone, (colour, _) in TONES.items():
            text.tag_configure(tone, foreground=colour)
        self.show([])

    def show(self, page: Page, failure: Failure | None = None) -> None:
        text, top = self.text, self.text.index("@0,0")
        text.configure(state="normal")
        text.delete("1.0", "end")
        if failure:
            self._write(Remark(failure.text, "error"))
            text.insert("end", f"{failure.quotation}\n" * bool(failure.quotation), "quotation")
        elif not page:
            text.insert("end", self._when_empty, ("sentence", "faint"))
        for number, (_, run) in enumerate(groupby(page, _alignment)):
            parts = list(run)
            rows = [part for part in parts if isinstance(part, list)]
            text.tag_configure(f"table{number}", wrap="none", tabs=self._tab_stops(rows))
            for part in parts:
                self._write(part, f"table{number}")
        text.configure(state="disabled")
        text.yview(top)

    def _write(self, part: PageHeading | Remark | Rows, table_tag: str = "") -> None:
        if isinstance(part, PageHeading):
            self.text.insert("end", f"{part.text}\n", "heading")
        elif isinstance(part, Remark):
            prefix = _PREFIXES.get(part.tone, "")
            words = prefix + part.text if prefix else capitalised(part.text)
            self.text.insert("end", f"{words}\n", ("sentence", part.tone))
        else:
            header, *rows = ("\t".join(row) + "\n" for row in part)
            self.text.insert("end", header, (table_tag, "header"), "".join(rows), table_tag)

    def _tab_stops(self, tables: list[Rows]) -> list[int]:
        body, bold = font.nametofont(BODY, self), font.nametofont(BOLD, self)
        widths = (
            [(body if number else bold).measure(cell) for cell in row[:-1]]
            for rows in tables
            for number, row in enumerate(rows)
        )
        gap = self.winfo_pixels("9p")
        return list(accumulate(max(column) + gap for column in zip_longest(*widths, fillvalue=0)))


class _ShyScrollbar(ttk.Scrollbar):
    """Shown only when there is something to scroll to."""

    def set(self, first: float | str, last: float | str) -> None:
        (self.grid_remove if float(first) <= 0 and float(last) >= 1 else self.grid)()
        super().set(first, last)


def _alignment(part: PageHeading | Remark | Rows) -> object:
    """Neighbouring tables of names and values share their columns. Wider ones have their own."""
    is_narrow = isinstance(part, list) and all(len(row) <= 3 for row in part)
    return is_narrow or id(part)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
