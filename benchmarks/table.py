"""Results as a Markdown table, a row at a time."""


def heading(*titles: str) -> None:
    row(*titles)
    print("|---" * len(titles) + "|", flush=True)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def ms(seconds: float) -> str:
    return f"{seconds * 1e3:.{0 if seconds >= 0.1 else 1}f} ms"


def beside(seconds: float, baseline: float) -> str:
    return f"{ms(seconds)}, {seconds / baseline:.2f}×"
