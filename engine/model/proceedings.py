"""What lies open between the operator and one firm, short of a sanction: inquiries, applications and invoices."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from engine.model.base import Command, Numbered, OperatorCommand, Query, Text
from engine.model.membership import Application, Cause, Standing
from engine.model.refusal import Citation

Ground = Literal["abuse", "conditions", "conduct"]
Turn = Literal["firm", "operator", "nobody"]


class Proceeding(Numbered, frozen=True):
    market: str
    firm: str
    about: str
    state: str  # in words
    turn: Turn
    deadline: datetime | None
    timeline: tuple[tuple[datetime, str], ...]
    citation: Citation

    sequence = "matter"
    noun: ClassVar[str]

    @property
    def title(self) -> str:
        return f"{self.noun.capitalize()} {self.id}"

    @property
    def due(self) -> datetime | None:
        """As in a sanction case, only a deadline that binds the firm moves the proceeding on."""
        return self.deadline if self.turn == "firm" else None


class Inquire(OperatorCommand, frozen=True, tag="inquire"):
    """Asks a firm for information. `reason` is the question."""

    market: str
    participant: str
    ground: Ground
    reason: Text
    suspend: bool = False  # until the inquiry is closed


class Explain(Command, frozen=True, tag="explain"):
    id: int
    message: Text

    trading = False


class CloseInquiry(OperatorCommand, frozen=True, tag="inquiry_close"):
    id: int
    satisfied: bool
    reason: Text = ""


class Inquiry(Proceeding, frozen=True, tag="inquiry"):
    ground: Ground = "conditions"
    answered: bool = False
    suspended: datetime | None = None  # the start of the suspension that it brought

    table = noun = "inquiry"

    def imposed(self, standing: Standing, cause: Cause) -> bool:
        """Whether the cause is this inquiry's own precaution."""
        # An older session's precaution does not name its inquiry.
        unnamed = standing.since == self.suspended and not standing.causes
        return cause.kind == "precaution" and (cause.number == self.id or (unnamed and cause.number is None))


class FileApplication(OperatorCommand, frozen=True, tag="application"):
    """A newcomer's application is complete, so the time to reply starts."""

    application: Application
    reason: Text = ""


class Apply(Command, frozen=True, tag="apply"):
    """A member asks for another role, or one that is barred to be let back in."""

    market: str
    role: str | None = None
    message: Text = ""

    trading = False


class AnswerApplication(OperatorCommand, frozen=True, tag="application_answer"):
    id: int
    accept: bool
    reason: Text = ""


class Applied(Proceeding, frozen=True, tag="applied"):
    """With neither a role nor papers, it asks for readmission."""

    role: str | None = None
    papers: Application | None = None
    accepted: bool = False

    table = "applied"
    noun = "application"


class RaiseInvoice(OperatorCommand, frozen=True, tag="invoice"):
    """`reason` says what the fee is for."""

    market: str
    participant: str
    amount: Annotated[int, Meta(gt=0, le=10**9)]
    reason: Text


class Pay(Command, frozen=True, tag="pay"):
    id: int

    trading = False


class Invoice(Proceeding, frozen=True, tag="invoice"):
    amount: int
    interest: Decimal | None = None  # once it is paid
    case: int | None = None  # whose costs these are

    table = noun = "invoice"


AnyProceeding = Inquiry | Applied | Invoice


class Proceedings(Query[list[AnyProceeding]], frozen=True, tag="matters"):
    by: str
