"""A school small enough to count its gaps by eye."""

from dataclasses import replace

import pytest

from tests.schools import Sketch

ADA = "<b>Ada&Co</b>"


@pytest.fixture
def gappy():
    """One day of five periods. Ada has three gaps, Bob has one, and Cy none. No class has any."""
    sketch = Sketch(days=1, periods=5)
    for group, teacher, period in (
        ("7A", ADA, 0),
        ("7B", ADA, 4),
        ("7C", "Bob", 1),
        ("7D", "Bob", 3),
        ("7E", "Cy", 2),
    ):
        sketch.place(sketch.course(group, teacher)[0], 0, period)
    return sketch


@pytest.fixture
def by_steps(monkeypatch):
    """The real Improve, in this process and ended by a count of steps. Gives the requests that it had."""
    from solver.search import improve

    real, requests = improve.improve, []

    def counted(plan, request, *hooks):
        requests.append(request)
        return real(plan, replace(request, workers=0, seconds=None, steps=4000), *hooks)

    monkeypatch.setattr(improve, "improve", counted)
    return requests
