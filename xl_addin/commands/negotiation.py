"""Negotiate: the price at which each option would win or lose."""

from dataclasses import asdict

from solver.configuration.analyses import negotiation
from xl_addin.commands.chain import chain_of, findings_of
from xl_addin.commands.outcome import Outcome, Run
from xl_addin.inputs.models import Models
from xl_addin.reports.decisions.negotiation import negotiation_sheet, negotiation_summary
from xl_addin.reports.decisions.vendor_pages import vendor_pages


def negotiate(models: Models, run: Run) -> Outcome:
    found = negotiation.negotiate(
        chain_of(models),
        time_limit=run.seconds_or_default(models),
        progress=run.counter("Finding break-even prices"),
        stop=run.stop,
    )
    data = {
        "status": found.status,
        "total_cost": found.best.total_cost,
        "options": [asdict(item) | {"other_changes": dict(item.other_changes)} for item in found.options],
    }
    findings = findings_of(models, found.best)
    sheets = [negotiation_sheet(findings, found), *vendor_pages(findings, found)] if run.draw else []
    return Outcome(negotiation_summary(findings, found), {"negotiation": data}, sheets)
