"""Tiny, cramped schools, and their least costs by trying every split, every teacher and every time."""

import random
from collections import Counter
from dataclasses import replace
from itertools import count, product
from math import prod

from solver.bounds.least import EPSILON, lower_bound
from solver.budget import Budget
from solver.editing.pools import pools
from solver.editing.resplitting import resplit, with_doubles
from solver.model import MUST, Placement, Plan, TeacherChoice, Timetable
from solver.model.choices import with_choices
from solver.quality.figures import figures
from solver.rules import KINDS
from solver.rules.aim import Aim
from solver.rules.check import bindings, check, judged
from solver.rules.doubles import Doubles
from solver.rules.room_needs import room_needs
from tests.schools import solver_school
from tests.solver.availability.brute_force import begun, candidates, completions, time_for
from tests.solver.open_teachers import staffings

CHOICES = ("times", "doubles", "teachers", "both")
"""What Fill may choose in a school."""


def cramped(seed, choice):
    """A school with a few musts and many wishes, in which all but some lessons are pinned."""
    rng = random.Random(seed)
    time, courses = time_for(rng.randrange(7)) if rng.random() < 0.5 else (), rng.randint(2, 5)
    bare = solver_school(seed, 0, None, courses, time=time)
    kinds = [
        one for one in KINDS.values() if one is not Doubles and (not one.needs or one.needs.met_by(bare))
    ]
    school = solver_school(seed, 20, kinds, courses, 0.06, time)
    slots, (ada, *teachers) = list(school.week.slots()), school.teachers
    if school.cycle.single:
        closed = frozenset(rng.sample(slots, max(0, len(slots) - rng.randint(5, 12))))
        if rng.random() < 0.5:
            school = replace(school, week=replace(school.week, breaks=closed))
        else:
            school = school.put([KINDS["keep_free"](id=school.next_id, slots=closed)])
    changed = []
    for course in school.courses.values():
        course = replace(course, teachers=(ada,)) if rng.random() < 0.6 else course
        course = replace(course, room_needs=()) if rng.random() < 0.6 else course
        if choice in ("teachers", "both") and rng.random() < 0.4:
            post = TeacherChoice(among=(ada, rng.choice(teachers)), weight=rng.choice([MUST, MUST, 50.0]))
            course = with_choices(course, [post], ())
        changed.append(course)
    if choice in ("doubles", "both"):
        least, weight = rng.randint(0, 1), rng.choice([MUST, 30.0])
        changed.append(Doubles(id=school.next_id, least=least * (weight < MUST), most=1, weight=weight))
    school = school.put(changed)
    placed = begun(seed, school, rng.randint(1, 4)).timetable
    return Plan(school, placed.with_pins(placed.placements))


def _places(school, lesson):
    """The candidates, also with each room that is only wished for."""
    needs, found = room_needs(school)[lesson], candidates(school, lesson)
    rooms = () if needs.required else [key for key in needs.main if not school.rooms[key].parts]
    return found + [Placement(where.start, (room,)) for where in found for room in rooms]


def _schools(plan):
    """The school under every split, and then under every choice of teachers."""
    found = pools(plan)
    for counts in product(*(range(pool.least, pool.most + 1) for pool in found)):
        blocks = [(pool, with_doubles(plan, pool, own)) for pool, own in zip(found, counts, strict=True)]
        yield from staffings(resplit(plan, blocks).school)


def timetables(plan, most):
    """Every valid plan that keeps the pins, or none where there are more than `most` ways to try."""
    pins, ways = plan.pins(), []
    for school in _schools(plan):
        ways.append((school, {key: _places(school, key) for key in school.lessons if key not in pins}))
        if (most := most - max(5, prod(map(len, ways[-1][1].values())))) < 0:
            return
    for school, options in ways:
        for placed in completions(school, pins, options):
            problems = check(found := Plan(school, Timetable(placed)))
            if not any(one.severity.breaks_must or one.kind == "no_room" for one in problems):
                yield found, problems


def _costs(given, plan, problems):
    found = figures(plan, problems)
    costs = Counter({"wishes": found.cost, "minor": found.minor_cost})
    for aim in found.aims:
        costs["aim", aim.kind], costs["figure", aim.kind] = aim.cost, aim.amount
    for problem in problems:
        costs["rule", problem.rule] += problem.cost
    for at, (rule, case) in enumerate(bindings(plan.school) if plan.school is given else ()):
        amount = sum(one.amount for one in judged(plan.school, at, plan.placed()) if not one.firm)
        costs["case", at] = rule.weight / MUST * case.share * rule.growth.of(amount)
    return costs


def _claims(bound, with_cases):
    named = {"aim": bound.aims, "figure": bound.figures, "rule": bound.rules}
    named |= {"case": bound.cases} if with_cases else {}
    claims = {(name, key): least for name, found in named.items() for key, least in found.items()}
    return claims | {"wishes": bound.wishes, "minor": bound.minor}


def assert_sound(seed, choice, most=300):
    """Returns what was bounded above 0 and how, or `None` where the school has no timetable or too many."""
    plan = cramped(seed, choice)
    found = list(timetables(plan, most))
    if not found:
        return None
    every = [_costs(plan.school, *one) for one in found]
    same = all(one.school is plan.school for one, _problems in found)
    counted, solved = (
        _claims(lower_bound(plan, budget=budget, in_detail=True), same) for budget in (None, Budget())
    )
    met = Counter(schools=1)
    for key, claim in (*counted.items(), *solved.items()):
        assert claim <= min(costs[key] for costs in every) + EPSILON, (seed, choice, key)
    if (least := min(costs["wishes"] for costs in every)) > EPSILON:
        met.update(costly=1, reached=solved["wishes"] > least - EPSILON)
        met.update(raised=solved["wishes"] > counted["wishes"] + EPSILON)
    rules = plan.school.rules
    for key in solved.keys() - {"wishes", "minor"}:
        if key[0] in ("rule", "aim"):
            met[
                key[1].kind if isinstance(key[1], type) and issubclass(key[1], Aim) else rules[key[1]].kind
            ] = 1
    return met


def tally(choice, schools, first=0, most=300):
    """`assert_sound` for so many schools that have a timetable."""
    met, seeds = Counter(), count(first)
    while met["schools"] < schools:
        met.update(assert_sound(next(seeds), choice, most) or ())
    return met
