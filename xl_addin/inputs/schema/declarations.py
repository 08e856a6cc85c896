"""How an input table is declared. Reading, checks, templates and the column reference derive from this."""

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

FORMAT = 3


class Kind(Enum):
    """What a cell holds. It decides which spellings and units are accepted."""

    NAME = auto()
    YES_NO = auto()
    CHOICE = auto()
    NUMBER = auto()
    WHOLE = auto()
    MONEY = auto()
    TIME = auto()  # in periods
    WHOLE_TIME = auto()
    SECONDS = auto()
    TERMS = auto()  # days until payment
    DATE = auto()
    RATE = auto()  # a percentage that may pass 100%
    LEVEL = auto()  # a percentage from 50%
    SHARE = auto()  # a percentage for which a bare 1 means all
    DISCOUNT = auto()  # a percentage for which a bare 1 may well mean 1%
    SURCHARGE = auto()  # the same, but it may pass 100%
    RATIO = auto()  # a percentage of some other figure, around 100%

    @property
    def is_number(self) -> bool:
        return self not in (Kind.NAME, Kind.YES_NO, Kind.CHOICE, Kind.DATE)

    @property
    def is_percentage(self) -> bool:
        return self in (Kind.RATE, Kind.LEVEL, Kind.SHARE, Kind.DISCOUNT, Kind.SURCHARGE, Kind.RATIO)


@dataclass(frozen=True, eq=False)
class Column:
    """A column, or one setting. Its values go to the attribute `field` of the solver's data.

    `default` is what a blank means, as a user would enter it. `unit` may follow the header in brackets;
    "per period", "per year" and "per unit" are checked against any unit that the user states. `within` bounds
    a number that the solver never sees; the solver checks all others itself.

    A header is read as this column if it is one of:

    - `synonyms`, which mean the same, or `format_2_synonyms`, which format 1 left to the user's own columns;
    - `fallbacks`, where no other column has the meaning;
    - `ambiguous`, from format 2 on, if its cells bear that out. For a column that tells `tiers` apart, they
      do if rows with the same names differ in it.

    `lookalikes` are not read, but earn a warning where this column is absent. `choices` maps each label to
    the solver's value, and `choice_synonyms` maps other words to a label.

    Columns with the same `names` ("stage", "part") share one spelling of each name. The one that `defines`
    them must be read first. A blank in a column that `fills_down` repeats the name above. A
    `measured` column may state a unit of goods, as in "Quantity (g)".

    `since` is the first format that counts it. A template folds an empty column away if it has a `group`.
    """

    header: str
    field: str
    kind: Kind
    tip: str
    required: bool = False
    default: str | float | None = None
    unit: str = ""
    synonyms: Sequence[str] = ()
    fallbacks: Sequence[str] = ()
    lookalikes: Sequence[str] = ()
    choices: Mapping[str, str] = dataclasses.field(default_factory=dict)
    choice_synonyms: Mapping[str, str] = dataclasses.field(default_factory=dict)
    names: str | None = None
    defines: bool = False
    fills_down: bool = False
    within: tuple[float, float] | None = None
    since: int = 1
    group: str = ""
    format_2_synonyms: Sequence[str] = ()
    ambiguous: Sequence[str] = ()
    tiers: bool = False
    measured: bool = False

    @property
    def label(self) -> str:
        """The header with its unit, for a template."""
        # Such a price may be for any number of units, as its row says.
        plain = not self.unit or (self.measured and self.kind is Kind.MONEY) or "Annual" in self.header
        return self.header if plain else f"{self.header} ({self.unit})"

    @property
    def drop_down(self) -> list[str]:
        return ["Yes", "No"] if self.kind is Kind.YES_NO else list(self.choices)


def new_in(version: int, *columns: Column, group: str = "") -> tuple[Column, ...]:
    return tuple(dataclasses.replace(column, since=version, group=group) for column in columns)


@dataclass(frozen=True)
class Caution:
    """Why `headers` are not read, and what to do instead.

    If it `stops`, an answer without the column could be far out, `unless` the sheet has that other column.
    """

    headers: Sequence[str]
    reason: str
    fix: str
    stops: bool = False
    unless: str = ""


@dataclass(frozen=True)
class Grid:
    """Further columns, one for each name of `across`, whose cells each hold a `value`."""

    across: Column
    value: Column


@dataclass(frozen=True, eq=False)
class Table:
    """One input sheet. Its rows become the problem's `collection`.

    With no collection it is a list of settings: each of `columns` is then a row under Setting and Value.
    `since` is the first format that counts the sheet, and `version` the one that it is being read in. A
    `dispensable` sheet is required only where the model turns out to need it.
    """

    sheet: str
    collection: str | None
    tip: str
    columns: Sequence[Column]
    required: bool = True
    grid: Grid | None = None
    since: int = 1
    version: int = FORMAT
    dispensable: bool = False
    cautions: Sequence[Caution] = ()
    # What people call such a sheet. One so named is not read, but is reported if it holds the table.
    other_names: Sequence[str] = ()
    # A second name under which the sheet is read, from format 3 on.
    alias: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        """Those under which its sheet is read, in its format."""
        return (self.sheet, self.alias) if self.alias and self.version > 2 else (self.sheet,)

    @property
    def is_settings(self) -> bool:
        return self.collection is None

    @property
    def headers(self) -> Sequence[Column]:
        """The columns as they stand on the sheet."""
        return (SETTING, VALUE) if self.is_settings else self.columns

    @functools.cache  # noqa: B019 (tables are constants)
    def in_format(self, version: int) -> "Table":
        """The table without the columns that came later."""
        columns = tuple(column for column in self.columns if column.since <= version)
        return dataclasses.replace(self, columns=columns, version=version)


SETTING = Column(
    "Setting",
    "setting",
    Kind.NAME,
    "The name of the setting.",
    required=True,
    fallbacks=("Parameter", "Name", "Key", "Item", "Assumption", "Input"),
)
VALUE = Column(
    "Value", "value", Kind.NAME, "Its value.", required=True, fallbacks=("Amount", "Setting value", "Entry")
)
FORMAT_VERSION = Column(
    "Format version",
    "format_version",
    Kind.WHOLE,
    "The layout that this workbook follows. Leave it as it is.",
    default=1,
)
