"""A position in a long list, and the window of it that is on screen."""

from dataclasses import dataclass

WHEEL_ROWS = 3


@dataclass
class Cursor:
    index: int = 0
    top: int = 0

    def press(self, key: str, count: int, height: int) -> bool:
        """False if the key is not one that moves."""
        steps = {"up": -1, "down": 1, "pageup": -height, "pagedown": height, "home": -count, "end": count}
        if key in steps:
            self.index = max(min(self.index + steps[key], count - 1), 0)
        return key in steps

    def window(self, count: int, height: int) -> range:
        self.index = max(min(self.index, count - 1), 0)
        self.top = max(min(self.top, self.index, count - height), self.index - height + 1, 0)
        return range(self.top, min(self.top + height, count))


def scrollbar(row: int, top: int, count: int, height: int) -> str:
    if count <= height:
        return " "
    thumb = max(height * height // count, 1)
    start = round(top * (height - thumb) / (count - height))
    return "▐" if start <= row < start + thumb else " "
