"""Choosing the winner, and runners-up that really differ from it and from each other."""

from collections.abc import Sequence

from core.search.trial import SAME_COST, Finished, Trial

RUNNERS_UP = 5
_COARSE_ERROR = 1e-3  # by which the fine model may reorder two trials
_MOST_RIVALS = 5


def contenders(trials: Sequence[Trial], runners_up: bool) -> list[Trial]:
    """The feasible trials worth verifying: all that may win, and the likely runners-up."""
    if not trials:
        return []
    cheapest = min(trials, key=lambda trial: trial.merit)
    close = [t for t in trials if t.merit <= cheapest.merit + SAME_COST + _COARSE_ERROR]
    rivals = sorted(close, key=lambda trial: trial.score)[:_MOST_RIVALS]
    return list({t.key: t for t in (*_podium(trials)[: None if runners_up else 1], cheapest, *rivals)}.values())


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
    plain = [t for t in ordered if t not in tied and not _is_embellished(t, ordered)]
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


def _is_embellished(trial: Trial, others: Sequence[Trial]) -> bool:
    """A simpler layout costs just the same, so this one's extra parts do nothing."""
    return any(
        other.complexity < trial.complexity and abs(other.merit - trial.merit) <= SAME_COST
        for other in others
    )
