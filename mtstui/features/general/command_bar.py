"""The command bar. It says what it understood before Enter sends anything."""

from collections.abc import Sequence

from engine.model.refusal import InputError
from engine.model.wording import did_you_mean
from mtstui.desk.desk import Desk
from mtstui.desk.slips import doubt_about
from mtstui.desk.ticket import Ticket
from mtstui.desk.verbs import Plan, verbs_of
from mtstui.widgets.fields import Field, TextField
from mtstui.widgets.spans import Line, Span


class CommandBar(Ticket):
    def __init__(self, desk: Desk, action_titles: dict[str, str], example: str) -> None:
        self._line = TextField("", "", 70, example)
        self._actions = action_titles
        self._recalled = len(desk.typed)
        super().__init__(desk, "Command", [[self._line]])

    def key_hints(self) -> list[tuple[str, str]]:
        return [("↑↓", "History")]

    async def preview(self) -> Sequence[Line | str]:
        if not self._line.text.strip():
            return [[Span("Type a command in a trader's shorthand. ? lists them.", "dim")]]
        plan = await self._plan()
        doubt = await self._doubt(plan)
        warning = [Span(doubt, "warn")] if doubt else plan.warning
        return [plan.meaning, *([warning] if warning else [])]

    async def submit(self) -> None:
        if text := self._line.text.strip():
            self.desk.typed += [] if self.desk.typed[-1:] == [text] else [text]
            self._recalled = len(self.desk.typed)
            plan = await self._plan()
            self._second_look.check(text, await self._doubt(plan))
            await plan.run()

    def step(self, field: Field, direction: int) -> bool:
        typed = [*self.desk.typed, ""]
        self._recalled = max(min(self._recalled - direction, len(typed) - 1), 0)
        self._line.set("")
        self._line.insert(typed[self._recalled])
        return True

    async def _doubt(self, plan: Plan) -> str:
        return plan.doubt or (await doubt_about(self.desk, plan.command) if plan.command else "")

    async def _plan(self) -> Plan:
        verb, _, rest = self._line.text.strip().partition(" ")
        verb, rest = verb.lower(), rest.strip()
        planners = verbs_of(self.desk)
        if not rest and verb in self._actions:
            return Plan(f"{self._actions[verb]}.", lambda: self.desk.shell.run_action_named(verb))
        if verb not in planners and verb in self._actions:
            raise InputError(f'"{verb}" takes no more words. Type it alone.')
        if verb not in planners:
            hint = did_you_mean(verb, [*planners, *self._actions]) or " Press ? for the list."
            raise InputError(f'There is no command "{verb}".{hint}')
        return await planners[verb](self.desk, verb, rest)
