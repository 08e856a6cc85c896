"""What a check adds to reading: the size of each model, and whether any plan meets the limits."""

from solver.configuration import Problem, Progress, solve
from solver.errors import InfeasibleError, NoPlanError
from xl_addin.inputs.models import Models
from xl_addin.reports.chain.features import most_sources
from xl_addin.reports.omissions import Omissions
from xl_addin.reports.phrases import count, listed

_SECONDS = 10


def review(models: Models) -> list[str]:
    """Sentences on models that were read without fault. Raises `InputError` if no plan meets the limits."""
    lines = []
    if chain := models.configuration:
        options = {(option.stage, option.name) for option in chain.options}
        sizes = _counted(
            stage=len({stage for stage, _ in options}), option=len(options), link=len(chain.links)
        )
        lead = f"Supply chain: {sizes}."
        if models.formats.get("configuration", 1) > 2 and not chain.links:
            vendors = {option.vendor for option in chain.options if option.vendor}
            lead = (
                f"Tender: {_counted(item=len(chain.network.nodes), bid=len(options), vendor=len(vendors))}."
            )
        lines += [lead, *_terms(chain), *_said_back(chain), *models.conversions]
        try:
            _find_any_plan(chain)
        except InfeasibleError as error:
            raise models.locate(error) from error
        except NoPlanError:
            lines.append(f"A search of {_SECONDS} seconds did not show whether any plan meets your limits.")
    if parts := models.parts:
        products = {"product": len(parts.products)} if parts.is_family else {}
        periods = len({period.name for period in parts.periods})
        lines.append(f"Part selection: {_counted(**products, part=len(parts.parts), period=periods)}.")
    left_out = dict.fromkeys(str(each) for each in models.not_counted if not each.descriptive)
    return lines + Omissions(tuple(left_out)).warnings


def _terms(chain: Problem) -> list[str]:
    """What else was read, so that a user can see that it counts."""
    counts = {
        "further price break": len(chain.options) - len({(row.stage, row.name) for row in chain.options}),
        "exchange rate": sum(currency.rate != 1 for currency in chain.currencies),
        "vendor or origin rule": sum(rule.cell.table in ("vendors", "origins") for rule in chain.terms.rules),
        "rebate tier": len(chain.rebates),
    }
    found = [count(number, noun) for noun, number in counts.items() if number]
    if splits := sum(most_sources(node) > 1 for node in chain.network.nodes):
        found.append(f"{count(splits, 'stage')} that may be split")
    return [f"It has {listed(found)}."] if found else []


def _said_back(chain: Problem) -> list[str]:
    """Each row of Rules, in every strategy."""
    lines, own = [], chain.terms.own
    stage, option = ("stage", "option") if chain.links else ("item", "bid")
    for row in chain.rules:
        bids = {(chain.options[n].stage, chain.options[n].name) for n in own.bids.touched(row)}
        reach = f"{count(len({name for name, _ in bids}), stage)} and {count(len(bids), option)}"
        label = f'Rule "{row.name}"' if row.name else "Rule"
        label += f', only in the strategy "{row.strategy}"' if row.strategy else ""
        said = own.said(row)
        lines.append(f"{label}: t{said[1:]}. It touches {reach if bids else f'no {option}'}.")
    return lines


def _counted(**counts: int) -> str:
    return ", ".join(count(number, noun) for noun, number in counts.items())


def _find_any_plan(chain: Problem) -> None:
    found = False

    def note(progress: Progress) -> None:
        nonlocal found
        found = progress.total_cost is not None

    if chain.terms.rules:
        solve(chain, time_limit=_SECONDS, progress=note, stop=lambda: found)
