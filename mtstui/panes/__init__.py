"""The panes that a layout can name. They show what the venue answers and hold no market rule."""

from pkgutil import resolve_name

from mtstui.panes.base import Pane

# By module and class, so that a desk starts without loading the panes of every other page and role.
PANES = {
    "best": "book:BestPane",
    "depth": "book:DepthPane",
    "tape": "book:TapePane",
    "quotes": "quotes:QuotesPane",
    "trades": "trades:TradesPane",
    "positions": "trades:PositionsPane",
    "risk": "trades:RiskPane",
    "statistics": "statistics:StatisticsPane",
    "chart": "charts:ChartPane",
    "curve": "charts:CurvePane",
    "bond": "details:DetailsPane",
    "instruments": "directories:InstrumentsPane",
    "participants": "directories:ParticipantsPane",
    "rules": "rules:RulesPane",
    "rule": "rules:RulePane",
    "log": "log:LogPane",
    "mids": "bondvision:MidsPane",
    "pages": "bondvision:PagesPane",
    "inventory": "bondvision:InventoryPane",
    "shown": "bondvision:ShownPane",
    "rfq": "live_rfq:LiveRfqPane",
    "inbox": "requests:InboxPane",
    "legs": "requests:RequestPane",
    "blotter": "requests:BlotterPane",
    "proposals": "requests:ProposalsPane",
    "mandate": "mandate:MandatePane",
    "rate_grid": "rates:RateGridPane",
    "contracts": "rates:ContractsPane",
    "repo_depth": "rates:RepoDepthPane",
    "repo_quotes": "rates:RepoQuotesPane",
    "repos": "repos:ReposPane",
    "ladder": "repos:LadderPane",
    "mid_prices": "mid_price:MidPricesPane",
    "mid_orders": "mid_price:MidOrdersPane",
    "credit": "prime:CreditPane",
    "drop_copy": "prime:DropCopyPane",
    "client_quotes": "prime:ClientQuotesPane",
    "periods": "prime:PeriodsPane",
    "cases": "cases:CasesPane",
    "sanctions": "cases:SanctionsPane",
    "case": "cases:CasePane",
    "commitments": "commitments:CommitmentsPane",
    "standing": "commitments:ScorePane",
    "markets": "supervision:MarketsPane",
    "alerts": "supervision:AlertsPane",
    "breakers": "supervision:BreakersPane",
    "register": "supervision:RegisterPane",
    "audit": "supervision:AuditPane",
    "settlements": "settlement:SettlementsPane",
    "instruction": "settlement:InstructionPane",
    "iso15022": "settlement:MessagePane",
    "public": "public:PublicPane",
    "comparison": "public:ComparisonPane",
    "reports": "reports:ReportsPane",
    "preview": "reports:PreviewPane",
    "debrief": "debrief:DebriefPane",
    "leaderboard": "classroom:LeaderboardPane",
    "seat": "classroom:SeatPane",
    "firms": "firms:FirmsPane",
    "algorithms": "firms:AlgorithmsPane",
}


def pane_named(name: str) -> type[Pane]:
    kind: type[Pane] = resolve_name(f"{__name__}.{PANES[name]}")
    return kind
