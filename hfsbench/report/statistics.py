"""Tests of whether solvers differ, paired by instance. A failed run ranks last."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from hfsbench.report.measuring import Floats
from hfsbench.report.scores import Scores
from hfsbench.report.ties import equalised, rounding_error
from hfsbench.shop.arrays import Ints

SIGNIFICANCE = 0.05
BOOTSTRAP_SEED = 2012


@dataclass(frozen=True, kw_only=True)
class Pair:
    """How `first` fares against `second`. `ahead` says whom the signed ranks favour."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    ahead: bool
    p: float
    adjusted_p: float = 1.0

    @property
    def significant(self) -> bool:
        return self.adjusted_p < SIGNIFICANCE


@dataclass(frozen=True, kw_only=True)
class Standing:
    """One solver's result. The mean and its interval are NaN if it has no shared instance."""

    solver: str
    column: int
    mean: float
    low: float
    high: float
    rank: float
    failures: int


class Contest:
    """The solvers that took part, on the instances that all of them completed or failed on."""

    def __init__(self, scores: Scores, labels: list[str]) -> None:
        self.scores = scores
        costs = np.where(scores.failed, np.inf, scores.sign * scores.values)
        self._columns = np.flatnonzero(scores.competing & ~np.isnan(costs).all(axis=0))
        costs = costs[:, self._columns]
        rows = ~np.isnan(costs).any(axis=1) & bool(len(self._columns))
        self.costs = costs[rows]
        self.solvers = [labels[column] for column in self._columns]
        self.instances = len(self.costs)
        self.has_failures = bool(np.isinf(self.costs).any())
        self.all_tied = bool((self.costs == self.costs[:, :1]).all())

    @cached_property
    def standings(self) -> list[Standing]:
        """Best first: by mean, or by mean rank if runs failed, since a mean leaves those out."""
        from scipy.stats import rankdata

        if not self.instances:
            return []
        ranks = rankdata(self.costs, axis=1).mean(axis=0)
        means = self.scores.means()
        lows, highs = bootstrap_intervals(self.scores.values[self.scores.shared])
        standings = [
            Standing(
                solver=self.solvers[place],
                column=int(column),
                mean=means[column],
                low=lows[column],
                high=highs[column],
                rank=ranks[place],
                failures=int(np.isinf(self.costs[:, place]).sum()),
            )
            for place, column in enumerate(self._columns)
        ]
        return sorted(standings, key=self.merit)

    def merit(self, standing: Standing) -> tuple[float, float]:
        cost = np.inf if np.isnan(standing.mean) else self.scores.sign * standing.mean
        return (standing.rank, cost) if self.has_failures else (cost, standing.rank)

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every pair, the better-placed solver first, with Holm's correction over all of them."""
        costs = dict(zip(self._columns.tolist(), self.costs.T, strict=True))
        pairs = [
            _compare(one.solver, other.solver, costs[one.column], costs[other.column])
            for one, other in combinations(self.standings, 2)
        ]
        adjusted = holm(np.array([pair.p for pair in pairs]))
        return [replace(pair, adjusted_p=p) for pair, p in zip(pairs, adjusted, strict=True)]

    @cached_property
    def friedman_p(self) -> float | None:
        """None with fewer than three solvers or two instances, where the test says nothing."""
        from scipy.stats import friedmanchisquare, rankdata

        if len(self._columns) < 3 or self.instances < 2:
            return None
        if self.all_tied:
            return 1.0
        return float(friedmanchisquare(*rankdata(self.costs, axis=1).T).pvalue)


def holm(p_values: Floats) -> Floats:
    """Adjust p-values so that all tests together keep the significance level (Holm 1979)."""
    order = np.argsort(p_values)
    adjusted = np.empty_like(p_values)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def bootstrap_intervals(values: Floats) -> tuple[Floats, Floats]:
    """The 95 % percentile interval of each column's mean, resampling the rows."""
    from scipy.stats import bootstrap

    rows, columns = values.shape
    if rows < 2:
        return np.full(columns, np.nan), np.full(columns, np.nan)

    def means(drawn: Ints, axis: int) -> Floats:
        # Counting how often each row was drawn serves all columns at once.
        samples = np.atleast_2d(drawn)
        places = samples + rows * np.arange(len(samples))[:, None]
        draws = np.bincount(places.ravel(), minlength=places.size).reshape(places.shape)
        totals: Floats = np.nan_to_num(values).T @ draws.T
        return totals.reshape(columns, *drawn.shape[:-1]) / rows

    low, high = bootstrap(
        (np.arange(rows),),
        means,
        n_resamples=9999 if rows <= 2000 else 999,
        batch=max(1, 2**20 // rows),
        method="percentile",
        rng=np.random.default_rng(BOOTSTRAP_SEED),
    ).confidence_interval
    missing = np.isnan(values).any(axis=0)
    return np.where(missing, np.nan, low), np.where(missing, np.nan, high)


def _compare(first: str, second: str, costs: Floats, other_costs: Floats) -> Pair:
    from scipy.stats import rankdata

    differ = costs != other_costs
    both = np.column_stack((costs, other_costs))[differ]
    gains = both[:, 1] - both[:, 0]
    sizes = equalised(np.abs(gains)[None], rounding_error(both).T)[0]
    signed_ranks = np.sign(gains) * rankdata(sizes)
    return Pair(
        first=first,
        second=second,
        wins=int((gains > 0).sum()),
        ties=int((~differ).sum()),
        losses=int((gains < 0).sum()),
        ahead=bool(signed_ranks.sum() >= 0),
        p=_wilcoxon(signed_ranks),
    )


def _wilcoxon(signed_ranks: Floats) -> float:
    """The two-sided p-value. SciPy's default method, but without its slow path for few ties."""
    from scipy.stats import permutation_test, wilcoxon

    if len(signed_ranks) < 2:
        return 1.0
    if len(signed_ranks) > 13:
        return float(wilcoxon(signed_ranks).pvalue)
    return float(permutation_test((signed_ranks,), np.sum, permutation_type="samples").pvalue)
