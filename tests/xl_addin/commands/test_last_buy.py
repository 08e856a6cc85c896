import openpyxl
import pytest

from tests.xl_addin.command_line import plain_workbook, run, solved
from xl_addin.examples.last_buy import DATA


def book(tmp_path, version=3, **sheets):
    return plain_workbook(tmp_path / "book.xlsx", DATA | sheets, Format_version=version)


def test_the_example_says_what_to_buy_what_it_ties_up_and_what_it_saves(tmp_path):
    data = solved(book(tmp_path), "-o", tmp_path / "out.xlsx")["parts"]
    later = [11_000, 9_000, 6_000, 3_000]
    [buy] = data["last_buys"]
    assert (buy["part"], buy["period"], buy["units"]) == ("Wren 64", "2028", sum(later))
    storage = sum(0.05 * 5.9 * sum(later[n:]) / 1.08 ** (n + 2) for n in range(4))
    total = 14_000 * 5.6 + (13_000 + sum(later)) * 5.9 / 1.08 + storage
    assert (data["total_cost"], buy["storage_cost"]) == pytest.approx((total, storage))
    out = openpyxl.load_workbook(tmp_path / "out.xlsx")
    summary, what_if = (
        " ".join(str(cell) for row in out[name].values for cell in row if cell)
        for name in ("Part summary", "Part what-if")
    )
    saving = data["comparisons"]["no_last_buy"]["total_cost"] - total
    assert "29,000 of Wren 64 in 2028, to last through 2032. That ties up 171,100" in summary
    assert f"costs {saving:,.0f}" in summary and "From stock" in summary
    assert "changes if demand rises above" in what_if


def test_an_older_format_names_the_last_buy_and_does_not_count_it(tmp_path):
    data = solved(book(tmp_path, 2))["parts"]
    assert [step["part"] for step in data["path"]] == ["Wren 64", "Swift 128"]
    assert any('"Last buy" is not counted' in warning["message"] for warning in data["warnings"])


def test_a_last_buy_is_matched_like_any_period_or_its_cell_is_named(tmp_path):
    header, _, other = DATA["Parts"]
    assert solved(book(tmp_path, Parts=[header, ("Wren 64", 64, 2028.0), other]))["parts"]["last_buys"]
    ran = run("solve", book(tmp_path, Parts=[header, ("Wren 64", 64, "June 2028"), other]))
    assert ran.status == 2 and "Parts!C2" in ran.err
