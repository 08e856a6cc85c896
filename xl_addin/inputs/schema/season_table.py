"""The Seasons sheet."""

from dataclasses import replace

from xl_addin.inputs.schema.declarations import Column, Kind, Table
from xl_addin.inputs.schema.shared_columns import STAGE

SEASONS = Table(
    "Seasons",
    "seasons",
    "How demand rises and falls through the year. A stage's rows, in order, cut the year into equal parts.",
    (
        replace(
            STAGE, tip="A stage with demand. Blank serves every demand that has no rows.", required=False
        ),
        Column(
            "Season",
            "season",
            Kind.NAME,
            "Its name, such as a month.",
            required=True,
            fallbacks=("Month", "Quarter", "Week", "Period"),
        ),
        Column(
            "Index",
            "index",
            Kind.NUMBER,
            "Its demand against the others, such as 1.4.",
            required=True,
            synonyms=("Seasonal index", "Seasonality index"),
            fallbacks=("Seasonality", "Seasonal factor", "Factor", "Multiplier"),
        ),
    ),
    required=False,
    since=3,
)
