"""The table that ends each paper's notebook, and that the scorecard is made from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field

MIME_TYPE = "application/vnd.bearcap.claims+json"
REPRODUCED, DIFFERS, QUALITATIVE = "reproduced", "differs", "qualitative"
DRAWN_ONLY, UNCHECKABLE = "drawn only", "cannot be checked"
VERDICTS = (REPRODUCED, DIFFERS, QUALITATIVE, DRAWN_ONLY, UNCHECKABLE)

SIGNIFICANCE = 0.05
# Within these, another sample of the paper's size may well give the other verdict.
BORDERLINE_SHARES, BORDERLINE_P_VALUES = (0.05, 0.95), (0.01, 0.1)


@dataclass(frozen=True)
class Claim:
    item: str
    claim: str
    paper: str
    ours: str
    verdict: str
    note: str
    borderline: bool = False


@dataclass
class Claims:
    """One paper's claims. `item` is where the paper makes each: "Fig. 3", "Table 1" or "Text".

    `why` explains a difference, and is shown only where there is one.
    """

    citation: str
    rows: list[Claim] = field(default_factory=list)

    def judge(self, item: str, claim: str, *, paper: str, ours: str, holds: bool, why: str) -> None:
        """A claim with nothing random in it, and with no threshold but the paper's own."""
        self._decide(item, claim, paper, ours, holds=holds, why=why, borderline=False)

    def by_frequency(
        self, item: str, claim: str, *, paper: str, ours: str, share: float, size: int, why: str
    ) -> None:
        """A random claim that holds in this `share` of our samples of the paper's `size`."""
        low, high = BORDERLINE_SHARES
        ours = f"holds in {share:.0%} of samples of {size:,}; {ours}"
        self._decide(
            item, claim, paper, ours, holds=share >= 0.5, why=why, borderline=low < share < high
        )

    def by_p_value(
        self, item: str, claim: str, *, paper: str, ours: str, p: float, why: str
    ) -> None:
        """Statistics of the paper's that a share `p` of our samples of its size lie beyond."""
        low, high = BORDERLINE_P_VALUES
        ours += "; p < 0.001" if p < 0.001 else f"; p = {p:.2g}"
        self._decide(
            item, claim, paper, ours, holds=p >= SIGNIFICANCE, why=why, borderline=low < p < high
        )

    def qualitative(self, item: str, claim: str, *, paper: str, ours: str, note: str = "") -> None:
        """A claim in words, which only a threshold of ours could decide. The reader judges."""
        self.rows.append(Claim(item, claim, paper, ours, QUALITATIVE, note))

    def drawn(self, item: str, what: str) -> None:
        """A sketch, or something that holds by construction."""
        self.rows.append(Claim(item, what, "", "", DRAWN_ONLY, ""))

    def unchecked(self, item: str, claim: str, *, paper: str, why: str, ours: str = "") -> None:
        self.rows.append(Claim(item, claim, paper, ours, UNCHECKABLE, why))

    def _decide(
        self,
        item: str,
        claim: str,
        paper: str,
        ours: str,
        *,
        holds: bool,
        why: str,
        borderline: bool,
    ) -> None:
        verdict, note = (REPRODUCED, "") if holds else (DIFFERS, why)
        self.rows.append(Claim(item, claim, paper, ours, verdict, note, bool(borderline)))

    def counts(self) -> list[str]:
        """Of each of `VERDICTS`, with how many of them are borderline."""
        every = Counter(row.verdict for row in self.rows)
        close = Counter(row.verdict for row in self.rows if row.borderline)
        return [
            f"{every[verdict]}" + f" ({close[verdict]} borderline)" * bool(close[verdict])
            for verdict in VERDICTS
        ]

    def markdown(self) -> str:
        lines = ["| Where | Claim | Paper | Ours | Verdict |", "|:--|:--|:--|:--|:--|"]
        for row in self.rows:
            verdict = f"**{row.verdict}**" + ", borderline" * row.borderline
            verdict += f". {row.note}" * bool(row.note)
            lines.append(table_row([row.item, row.claim, row.paper, row.ours, verdict]))
        return "\n".join(lines)

    def _repr_mimebundle_(self, **_: object) -> dict[str, object]:
        tally = zip(VERDICTS, self.counts(), strict=True)
        summary = "; ".join(f"{verdict}: {count}" for verdict, count in tally).capitalize()
        return {
            "text/markdown": f"{summary}.\n\n{self.markdown()}",
            "text/plain": f"{self.citation}. {summary}",
            MIME_TYPE: asdict(self),
        }


def table_row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def as_printed(ours: float, printed: str) -> bool:
    """Whether a number is the paper's, to one unit in the last digit that the paper prints."""
    decimals = len(printed.partition(".")[2])
    return abs(ours - float(printed)) <= 10.0**-decimals


def span(values: Iterable[float], form: str = ".2f") -> str:
    listed = list(values)
    return f"{min(listed):{form}} to {max(listed):{form}}"
