"""Requests made from the types alone, so that an op added later is tried without a word here."""

from msgspec import inspect

_INTEGERS = [0, -1, 1, 2, 7, 999, 1_000_001, -5_000_000, 2**31, 10**15, 10**18 - 1, -(10**18) + 1]
_DECIMALS = ["0", "-0", "-1", "0.001", "1e-30", "100", "101.1", "101.1000001", "-100", "-36000", "9999"]
_DECIMALS += ["1e14", "-1e14", "999999999999999.999999999999999", "101." + "0" * 90]
_DATES = ["1950-01-01", "2027-01-01", "2027-01-28", "2027-01-30", "2027-02-01", "2027-02-03"]
_DATES += ["2028-01-31", "2034-07-01", "2199-12-31"]
_TIMES = ["00:00:00", "08:59:00", "12:00:00", "19:00:00", "23:59:59.999999", "10:00:00Z", "20:00:00+05:00"]
_TEXTS = [
    "",
    " ",
    "IT",
    "OPS",
    "CCP",
    "anon",
    "[/b]{0}%s",
    "é漢🙂",
    "x" * 64,
    "1W",
    "ON",
    "99M",
    "0W",
    "1",
    "²",
]
_JUNK = [None, True, 1.5, "", [], {}, [[]], "\x00", 10**30]
_POOLS = {
    inspect.BoolType: [True, False],
    inspect.IntType: _INTEGERS,
    inspect.DecimalType: _DECIMALS,
    inspect.DateType: _DATES,
    inspect.TimeType: _TIMES,
    inspect.DateTimeType: [f"{day}T{time}" for day, time in zip(_DATES, _TIMES[::-1] * 2, strict=False)],
}


class OddValues:
    def __init__(self, draw, plausible):
        """`plausible(name)` is a fitting value for a field of that name, or None."""
        self._draw = draw
        self._plausible = plausible

    def request(self, op, kind, oddness):
        return {"op": op} | self._value(inspect.type_info(kind), "", oddness)

    def spoil(self, value, shape, name=""):
        """The same, with one part changed, however deep."""
        draw = self._draw
        shape = inspect.type_info(shape) if isinstance(shape, type) else shape
        if isinstance(shape, inspect.UnionType):
            shape = shape.types[0]
        if isinstance(shape, inspect.StructType) and isinstance(value, dict):
            field = draw.choice(shape.fields)
            name = field.encode_name
            return value | {name: self.spoil(value.get(name), field.type, name)}
        if isinstance(shape, inspect.VarTupleType) and isinstance(value, list) and value:
            rest, last = value[:-1], value[-1]
            return draw.choice([rest, [*value, last], [*rest, self.spoil(last, shape.item_type, name)]])
        return draw.choice(_JUNK) if draw.random() < 0.1 else self._value(shape, name, 0.7)

    def variants(self, value, shape, name=""):
        """The same, with each part in turn given each odd value of its type."""
        shape = inspect.type_info(shape) if isinstance(shape, type) else shape
        match shape:
            case inspect.UnionType():
                yield from (None, *self.variants(value, shape.types[0], name))
            case inspect.StructType():
                value = value if isinstance(value, dict) else self._value(shape, name, 0)
                for field in shape.fields:
                    name = field.encode_name
                    yield from (
                        value | {name: one} for one in self.variants(value.get(name), field.type, name)
                    )
            case inspect.VarTupleType():
                first = value[0] if value else self._value(shape.item_type, "", 0)
                yield from ([], [first] * 50, *([one] for one in self.variants(first, shape.item_type)))
            case inspect.LiteralType():
                yield from shape.values
            case _:
                yield from _POOLS.get(type(shape), _TEXTS)

    def _value(self, shape, name, oddness):
        draw = self._draw
        if draw.random() >= oddness and (fitting := self._plausible(name)) is not None:
            return fitting
        match shape:
            case inspect.StructType():
                given = (field for field in shape.fields if field.required or draw.random() < 0.5)
                return {f.encode_name: self._value(f.type, f.encode_name, oddness) for f in given}
            case inspect.UnionType():
                return self._value(shape.types[0], name, 1 if name in ("to", "dealers") else oddness)
            case inspect.VarTupleType() | inspect.ListType():
                return [self._value(shape.item_type, name[:-1], oddness) for _ in range(draw.randrange(4))]
            case inspect.TupleType():
                return [self._value(item, "", oddness) for item in shape.item_types]
            case inspect.DictType():
                return {draw.choice(_TEXTS): self._value(shape.value_type, "", oddness)}
            case inspect.LiteralType():
                return draw.choice(shape.values)
        return draw.choice(_POOLS.get(type(shape), _TEXTS))
