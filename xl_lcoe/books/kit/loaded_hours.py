"""What `fill` noted about a template's hours. It counts only while they stay as it loaded them."""

from ...editing.hourly import FINGERPRINT, HOURLY_RANGES, HOURS_NOTE
from ...xlsx.cells import Area
from . import style
from .book import Book
from .columns import Column, text_column
from .page import Page
from .references import F

_NOTE_LINES = 5


def add_hours_note(book: Book, page: Page, row: int) -> None:
    """Show the note across a page, at that row or below. Formulas may then use `[as_loaded]`."""
    ranges = HOURLY_RANGES[book.template]
    # Each hour has another weight, so that moving the values changes the sum too.
    sums = [F(f"SUMPRODUCT([{name}],[hourly.day]+[hourly.hour]^2)") for name in ranges]
    is_same = F('IF([loaded]="",1,IFERROR(1*(ABS([now]-[loaded])<=ABS([now])/10^11),0))')
    columns = [
        text_column("label", "Hours", ranges),
        Column("now", "Check sum", sums, format=style.GENERAL),
        Column("loaded", "As loaded", [None], "", style.GENERAL, "input", name=FINGERPRINT),
        Column("same", "The same?", is_same, format=style.WHOLE),
    ]
    book.backing.heading("Are the hours those that fill loaded?", len(columns))
    book.backing.table("sums", columns)
    support = book.support
    as_loaded = F(f"(COUNT([{FINGERPRINT}])>0)*MIN([sums.same])")
    support.figure("as_loaded", "The hours are as fill loaded them", as_loaded, "", style.WHOLE)
    support.figure(
        HOURS_NOTE, f"Its note, shown on the sheet {page.name}", None, "", ";;;", "input"
    )
    page.move(max(page.row, row))
    # It has a format of its own, so as not to inherit the one that hides the input.
    shown = page.put(page.row, 1, F(f'IF([as_loaded]=1,[{HOURS_NOTE}]&"","")'), "note", style.WHOLE)
    book.references.add("hours_shown", shown, public=True)
    page.sheet.merge_cells(str(Area.at(page.row, 1, 1, len(page.widths))))
    page.heighten(page.row, _NOTE_LINES)
    page.row += 1
