"""Choosing the winner, and runners-up that really differ from it and from each other."""

from bisect import bisect
from collections.abc import Iterable, Sequence

from core.search.trial import SAME_COST, Finished, Trial

RUNNERS_UP = 5
_COARSE_ERROR = 1e-3  # by which the fine model may reorder two trials
_MOST_RIVALS = 3


def contenders(trials: Sequence[Trial], runners_up: bool) -> list[Trial]:
    """The feasible trials worth verifying: all that may win, and the likely runners-up."""
    if not trials:
        return []
    cheapest = min(trials, key=lambda trial: trial.merit)
    close = [t for t in trials if t.merit <= cheapest.merit + SAME_COST + _COARSE_ERROR]
    rivals = sorted(close, key=lambda trial: trial.score)[:_MOST_RIVALS]
    return list(
        {
            t.key: t for t in (*_podium(trials)[: None if runners_up else 1], cheapest, *rivals)
        }.values()
    )


def rank(finished: Sequence[Finished]) -> list[Finished]:
    best = {item.trial.key: item for item in sorted(finished, key=lambda item: -item.trial.merit)}
    return [best[trial.key] for trial in _podium([item.trial for item in best.values()])]


def _podium(trials: Sequence[Trial]) -> list[Trial]:
    """Each shape's best comes first. Other wirings of the same units fill what room is left."""
    ordered = sorted(trials, key=lambda trial: (trial.merit, trial.key))
    if not ordered:
        return []
    tied = [trial for trial in ordered if trial.merit <= ordered[0].merit + SAME_COST]
    chosen = [min(tied, key=lambda trial: trial.complexity)]
    plain = [t for t in without_embellished(ordered, SAME_COST) if t.merit > tied[-1].merit]
    plain = [trial for trial in plain if not (trial.slight or is_split_in_vain(trial, ordered))]
    for same_shape_allowed in (False, True):
        for trial in plain:
            repeats = any(
                trial.shape == other.shape
                and (not same_shape_allowed or abs(trial.merit - other.merit) <= SAME_COST)
                for other in chosen
            )
            if not repeats and len(chosen) <= RUNNERS_UP:
                chosen.append(trial)
    return [chosen[0], *sorted(chosen[1:], key=lambda trial: trial.merit)]


def is_split_in_vain(trial: Trial, others: Iterable[Trial]) -> bool:
    """Whether it has a split stage, and gains nothing on a layout that lacks only a stage."""
    return trial.has_split_stage and any(
        other.stages < trial.stages
        and other.inline_shape == trial.inline_shape
        and other.merit <= trial.merit + SAME_COST
        for other in others
    )


def without_embellished(trials: Sequence[Trial], tolerance: float = 1e-4) -> list[Trial]:
    """Where a simpler layout costs just the same, the other's extra parts do nothing."""
    ordered = sorted(trials, key=lambda trial: trial.merit)
    merits = [trial.merit for trial in ordered]

    def alike(trial: Trial) -> list[Trial]:
        return ordered[
            bisect(merits, trial.merit - tolerance) : bisect(merits, trial.merit + tolerance)
        ]

    return [t for t in trials if all(other.complexity >= t.complexity for other in alike(t))]
