"""The table that ends each paper's notebook, and that the scorecard is made from."""

from dataclasses import asdict, astuple, dataclass, field

MIME_TYPE = "application/vnd.bearcap.claims+json"
REPRODUCED, DIFFERS, UNCHECKABLE = "reproduced", "differs", "cannot be checked"


@dataclass(frozen=True)
class Claim:
    item: str
    claim: str
    paper: str
    ours: str
    verdict: str
    why: str


@dataclass
class Claims:
    """One paper's claims. `item` is where the paper makes each: "Fig. 3", "Table 1" or "Text"."""

    citation: str
    rows: list[Claim] = field(default_factory=list)

    def judge(self, item: str, claim: str, *, paper: str, ours: str, holds: bool, why: str) -> None:
        """Record a claim whose test gave `holds`. `why` is shown only if it does not hold."""
        verdict, reason = (REPRODUCED, "") if holds else (DIFFERS, why)
        self._record(Claim(item, claim, paper, ours, verdict, reason))

    def unchecked(self, item: str, claim: str, *, paper: str, why: str, ours: str = "") -> None:
        self._record(Claim(item, claim, paper, ours, UNCHECKABLE, why))

    def _record(self, new: Claim) -> None:
        # A cell that is run again replaces its claims.
        self.rows = [row for row in self.rows if (row.item, row.claim) != (new.item, new.claim)]
        self.rows.append(new)

    def markdown(self) -> str:
        header = [("Where", "Claim", "Paper", "Ours", "Verdict", "Why"), ("---",) * 6]
        rows = [[text.replace("|", r"\|") for text in astuple(row)] for row in self.rows]
        return "\n".join(f"| {' | '.join(row)} |" for row in [*header, *rows])

    def _repr_mimebundle_(self, **_: object) -> dict[str, object]:
        return {
            "text/markdown": self.markdown(),
            "text/plain": self.citation,
            MIME_TYPE: asdict(self),
        }
