"""The panes that a layout can name. They show what the venue answers and hold no market rule."""

from mtstui.panes import book, charts, details, directories, log, quotes, statistics, trades
from mtstui.panes.base import Pane

PANES: dict[str, type[Pane]] = {
    "best": book.BestPane,
    "depth": book.DepthPane,
    "tape": book.TapePane,
    "quotes": quotes.QuotesPane,
    "trades": trades.TradesPane,
    "positions": trades.PositionsPane,
    "risk": trades.RiskPane,
    "statistics": statistics.StatisticsPane,
    "chart": charts.ChartPane,
    "curve": charts.CurvePane,
    "bond": details.DetailsPane,
    "instruments": directories.InstrumentsPane,
    "participants": directories.ParticipantsPane,
    "rules": directories.RulesPane,
    "rule": directories.RulePane,
    "log": log.LogPane,
}
