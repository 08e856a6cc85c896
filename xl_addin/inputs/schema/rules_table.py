"""The Rules sheet."""

from xl_addin.inputs.schema.declarations import Column, Kind, Table

RULES = Table(
    "Rules",
    "rules",
    "Your rules for the award, one on each row.",
    (Column("Measure", "measure", Kind.NAME, "What the rule measures.", required=True),),
    required=False,
    since=3,
)
