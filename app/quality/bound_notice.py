"""Adds to the notice after Fill or Improve how good a timetable can be at best, once a worker knows."""

from app.quality.bounds import AtBest, at_best
from app.session.scheduler import Urgency
from app.session.session import Session


def add_bound_to_notice(session: Session) -> None:
    """An edit before the answer comes drops the question."""
    banner = session.banners.shown.get("search")

    def take(found: AtBest) -> None:
        if banner and found.sentences and session.banners.shown.get("search") is banner:
            banner.add(" ".join(found.sentences))

    session.scheduler.stream(add_bound_to_notice, at_best(), take, Urgency.BACKGROUND)
