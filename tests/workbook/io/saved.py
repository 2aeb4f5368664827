"""Tables saved in the ways that people and programs save them."""

import csv
import io
from pathlib import Path

import openpyxl

from mcmc_workbook.io import NamedFile

CASES = Path(__file__).parent / "cases"  # simulated, in the layouts of real programs


def text(content, encoding="utf-8", name="data.csv"):
    return NamedFile(name, content.encode(encoding))


def delimited(rows, **dialect):
    stream = io.StringIO()
    csv.writer(stream, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    stream = io.BytesIO()
    book.save(stream)
    return NamedFile("data.xlsx", stream.getvalue())


def with_cells(rows, change):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def above(*preamble):
    return lambda rows: text(delimited([*preamble, *rows]))


def below(*ending):
    return lambda rows: text(delimited([*rows, *ending]))


def among(*inserted):
    return lambda rows: text(delimited([*rows[:3], *inserted, *rows[3:]]))


def joined(separator):
    return lambda rows: text("".join(separator.join(map(str, row)) + "\n" for row in rows))


def spelt(change, delimiter=","):
    return lambda rows: text(delimited(with_cells(rows, change), delimiter=delimiter))


def decimal_comma(cell):
    return f"{cell:.4f}".replace(".", ",")


def full_width(cell):
    return "".join(chr(ord(character) + 0xFEE0) for character in str(cell))


# Each turns a list of rows, headings first, into a file that must read as the plain one does.
FORMS = {
    "plain": above(),
    "byte-order mark": lambda rows: text(delimited(rows), "utf-8-sig"),
    "UTF-16": lambda rows: text(delimited(rows), "utf-16"),
    "UTF-16 with no mark": lambda rows: text(delimited(rows), "utf-16-be"),
    "UTF-32": lambda rows: text(delimited(rows), "utf-32"),
    "Excel's Unicode text": lambda rows: text(delimited(rows, dialect="excel-tab"), "utf-16"),
    "code page in a title": lambda rows: text("Données brutes\n\n" + delimited(rows), "cp1252"),
    "CRLF": lambda rows: text(delimited(rows, lineterminator="\r\n")),
    "CR": lambda rows: text(delimited(rows, lineterminator="\r")),
    "CR CR LF": lambda rows: text(delimited(rows, lineterminator="\r\r\n")),
    "mixed line ends": lambda rows: text(delimited(rows).replace("\n", "\r\n", 3)),
    "no final line end": lambda rows: text(delimited(rows).rstrip()),
    "blank rows below": below([], []),
    "bare separators below": below(["", ""], ["", ""]),
    "blank row": among([]),
    "row of spaces": among(["   "]),
    "row of separators": among(["", ""]),
    "comment": among(["# checked, twice"]),
    "code fence": lambda rows: text(f"```csv\n{delimited(rows)}```\n"),
    "title": above(["Results for 2024"], []),
    "padded title": above(["Results", ""], ["", ""]),
    "title with a comma": above(["Results", "final"], []),
    "title just above": above(["Results"]),
    "year as a title": above([2024], []),
    "export details": above(["Exported", "2024-06-03"], ["Rows", 12], []),
    "details as comments": above(["# Exported: 2024-06-03"], ["# Source: a survey"]),
    "group names": lambda rows: above(["Values"] * len(rows[0]))(rows),
    "units": lambda rows: text(delimited([rows[0], ["(units)"] * len(rows[0]), *rows[1:]])),
    "capitals": lambda rows: text(delimited(rows).upper()),
    "spaces in headings": lambda rows: text(delimited([[f" {h} " for h in rows[0]], *rows[1:]])),
    "columns reversed": lambda rows: text(delimited(row[::-1] for row in rows)),
    "rows reversed": lambda rows: text(delimited([rows[0], *rows[:0:-1]])),
    "empty last column": lambda rows: text(delimited([*row, ""] for row in rows)),
    "empty first column": lambda rows: text(delimited(["", *row] for row in rows)),
    "semicolons": joined(";"),
    "tabs": joined("\t"),
    "bars": joined("|"),
    "spaces": joined("   "),
    "comma and space": joined(", "),
    "quotes": lambda rows: text(delimited(rows, quoting=csv.QUOTE_ALL)),
    "sep line": lambda rows: text("sep=;\n" + delimited(rows, delimiter=";")),
    "exponents": spelt(lambda cell: f"{cell:.9E}"),
    "decimal points": spelt(lambda cell: f"{cell:.4f}"),
    "decimal commas": spelt(decimal_comma, ";"),
    "quoted decimal commas": spelt(decimal_comma),
    "thousands commas": spelt(lambda cell: f"{cell:,.4f}"),
    "thousands points": spelt(lambda c: f"{c:,.4f}".translate(str.maketrans(",.", ".,")), ";"),
    "thousands spaces": spelt(lambda c: f"{c:,.4f}".translate(str.maketrans(",.", "\xa0,")), ";"),
    "true minus": spelt(lambda cell: str(cell).replace("-", "−")),
    "full-width digits": spelt(full_width),
    "R's write.csv": lambda rows: text(delimited([i or "", *row] for i, row in enumerate(rows))),
    "R's write.table": lambda rows: joined(" ")(
        [[f'"{h}"' for h in rows[0]], *([f'"{i}"', *row] for i, row in enumerate(rows[1:], 1))]
    ),
    "pandas, saved twice": lambda rows: text(
        delimited([["", "Unnamed: 0", *rows[0]], *([i, i, *r] for i, r in enumerate(rows[1:]))])
    ),
    "NumPy's savetxt": lambda rows: text("# " + joined(" ")(rows).content.decode()),
    "workbook": lambda rows: workbook(data=rows),
    "workbook of text": lambda rows: workbook(data=with_cells(rows, str)),
    "workbook with notes": lambda rows: workbook(notes=[["Read me"], ["Version", 2]], data=rows),
    "workbook, table offset": lambda rows: workbook(
        data=[["Results"], [], *([None, *row] for row in rows)]
    ),
    "workbook named .csv": lambda rows: NamedFile("data.csv", workbook(data=rows).content),
}
