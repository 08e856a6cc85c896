"""The manual's examples run, and its links and lists are true."""

import json
import re
import shlex
from argparse import _SubParsersAction
from contextlib import chdir
from pathlib import Path

import pytest

import solver.configuration
import solver.parts
import xl_addin
from tests.xl_addin.command_line import run
from xl_addin.addin.registry import RIBBON
from xl_addin.cli import main
from xl_addin.cli.arguments import command_line
from xl_addin.shipped import EXAMPLES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def pages_with(pattern):
    """Each page that matches, with its matches."""
    found = {page: re.findall(pattern, text(page), re.MULTILINE | re.DOTALL) for page in PAGES}
    return [pytest.param(page, matches, id=page.name) for page, matches in found.items() if matches]


@pytest.mark.parametrize(("page", "blocks"), pages_with(r"^```python\n(.*?)^```"))
def test_python_examples_run_and_their_assertions_hold(page, blocks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(compile("\n".join(blocks), page, "exec"), {})


@pytest.mark.parametrize(("page", "commands"), pages_with(r"^    chainwright ([^\n]*)"))
def test_indented_commands_succeed(page, commands, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [main(shlex.split(command)) for command in commands] == [0] * len(commands)


@pytest.mark.parametrize(("page", "links"), pages_with(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)"))
def test_links_lead_somewhere(page, links):
    for name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text(PAGES[0])] == []


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^.*pytest.*$", text(PAGES[0]), re.MULTILINE)
    assert command in text(ROOT / ".ci" / "run").splitlines()


def page_named(name):
    return text(ROOT / "docs" / f"{name}.md")


def missing_from(name, words):
    """The words that the page has nowhere between backticks."""
    code = set(re.findall(r"[\w-]+", " ".join(re.findall(r"(?<!`)`([^`\n]+)`", page_named(name)))))
    return sorted(set(words) - code)


@pytest.mark.parametrize(
    ("package", "page"),
    [(solver.configuration, "python"), (solver.parts, "part-selection"), (xl_addin, "python")],
)
def test_every_public_name_is_in_the_manual(package, page):
    assert missing_from(page, package.__all__) == []


def commands_and_flags(parser):
    for action in parser._actions:
        yield from action.option_strings
        if isinstance(action, _SubParsersAction):
            for name, command in action.choices.items():
                yield name
                yield from commands_and_flags(command)


def test_every_command_flag_and_example_is_in_the_manual():
    assert missing_from("command-line", [*commands_and_flags(command_line()), *EXAMPLES]) == []


def test_every_button_is_in_the_manual():
    labels = [item.label for group in RIBBON.values() for item in group]
    assert [label for label in labels if label not in page_named("ribbon")] == []


def keys(data):
    """A name of the user's, such as a stage's, starts with a capital in the examples."""
    if isinstance(data, dict):
        yield from (key for key in data if key[0].islower())
    for item in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from keys(item)


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    """The JSON of each command for the buyer's example, and of a solve for the others."""
    found = {}
    with chdir(tmp_path_factory.mktemp("examples")):
        run("new", "book.xlsx", "--example", "espresso-machine")
        for command in ("solve", "negotiate", "strategies", "what-if", "scenarios", "simulate"):
            found[command] = json.loads(run(command, "book.xlsx", "--json").out)
        for example in ("tender", "last-buy", "handheld", "scanner-family", "controller-chain"):
            run("new", "book.xlsx", "--example", example)
            found[example] = json.loads(run("solve", "book.xlsx", "--json").out)
    return found


def test_every_json_key_is_in_the_manual(answers):
    found = {key.removesuffix("_error") for key in keys(list(answers.values()))}
    assert missing_from("command-line", found) == []


def test_the_figures_quoted_for_the_buyers_example_are_its_own(answers):
    housing = [row for row in answers["negotiate"]["negotiation"]["options"] if row["stage"] == "Housing"]
    (customer,) = answers["simulate"]["simulation"]["delivered"]
    curve = answers["what-if"]["what_if"]["sweeps"]["max_longest_path"]
    fastest = min(curve, key=lambda point: point["longest_path"])
    figures = [
        *(f"{row['break_even_price']:.2f} {row['currency']}" for row in housing),
        *(f"{customer[measure]:.1%}" for measure in ("on_time_periods", "fill_rate")),
        f"{fastest['longest_path']:g} days",
        f"{fastest['total_cost'] - answers['solve']['configuration']['total_cost']:,.0f}",
    ]
    assert [figure for figure in figures if figure not in " ".join(page_named("decisions").split())] == []
