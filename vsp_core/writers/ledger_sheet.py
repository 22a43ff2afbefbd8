"""The workbook's ledger, whose formulas follow the rates at its top."""

from xlsxwriter.utility import xl_rowcol_to_cell

from vsp_core.i18n import _
from vsp_core.model.ledger import LINE_RATES, Ledger
from vsp_core.model.money import RATES
from vsp_core.model.result import Result
from vsp_core.reporting.ledger import LINES, TOTAL
from vsp_core.writers.spreadsheet import Spreadsheet


def add_ledger(spreadsheet: Spreadsheet, result: Result) -> None:
    """Each formula is written with its value, for programs that don't calculate."""
    settings, (plan, today) = result.settings, result.ledger
    sheet = spreadsheet.book.add_worksheet(_("Ledger"))
    sheet.set_column(0, 0, 34)
    sheet.set_column(1, 5, 20, spreadsheet.amount)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)

    spreadsheet.write(sheet, 0, [_("Your costs"), settings.currency or ""], spreadsheet.header)
    rate_cells = {}
    for row, name in enumerate(RATES, start=1):
        spreadsheet.write(sheet, row, [str(settings.declared()[name].label)])
        sheet.write_number(row, 1, getattr(settings, name), spreadsheet.editable)
        rate_cells[name] = xl_rowcol_to_cell(row, 1, row_abs=True, col_abs=True)

    sides: dict[str, Ledger] = ({_("Today"): today} if today else {}) | {_("Plan"): plan}
    quantities = [_("{side}, a day", side=side) for side in sides]
    headers = [_("Cost a year"), *sides, *[_("Saved")] * bool(today), *quantities]
    top = len(RATES) + 2
    spreadsheet.write(sheet, top, headers, spreadsheet.header)
    total_row = top + len(plan.lines) + 1

    def formula(row: int, column: int, text: str, value: float) -> None:
        style = spreadsheet.total if row == total_row else spreadsheet.money
        sheet.write_formula(row, column, f"={text}", style, value)

    for row, name in enumerate(plan.lines, start=top + 1):
        spreadsheet.write(sheet, row, [str(LINES[name])])
        for at, ledger in enumerate(sides.values()):
            column, cost = len(headers) - len(sides) + at, ledger.cost(name)
            factors = [xl_rowcol_to_cell(row, column)]
            quantity = (ledger.lines[name].quantity or 0) if name in LINE_RATES else cost
            if name != "buses":
                quantity, factors = quantity / (settings.days or 1), [*factors, rate_cells["days"]]
            if name in LINE_RATES:
                factors.append(rate_cells[LINE_RATES[name]])
            sheet.write_number(row, column, quantity)
            formula(row, 1 + at, "*".join(factors), cost)
        if today:
            formula(row, 3, f"B{row + 1}-C{row + 1}", result.ledger.saved(name))

    spreadsheet.write(sheet, total_row, [str(TOTAL)], spreadsheet.total)
    totals = [*(ledger.total for ledger in sides.values()), *[result.saved or 0] * bool(today)]
    for column, total in enumerate(totals, start=1):
        lines = xl_rowcol_to_cell(top + 1, column), xl_rowcol_to_cell(total_row - 1, column)
        formula(total_row, column, f"SUM({':'.join(lines)})", total)
    note = _(
        "Change a cost above to see this same plan at that cost. To plan anew with it, change it on "
        "the settings sheet or in the dashboard."
    )
    spreadsheet.write(sheet, total_row + 2, [note])
