"""Reading and setting how strongly a school pursues each aim."""

from dataclasses import replace

from solver.model import Plan, School
from solver.rules.aim import WEIGHTS, Aim, Strength
from solver.rules.pursuit import STANDING, aims_of, default


def aim_of(school: School, kind: type[Aim]) -> Aim:
    """The school's strongest aim of a kind. Its id is `STANDING` where that is the default."""
    order = list(Strength)
    return max(
        (aim for aim in aims_of(school) if type(aim) is kind), key=lambda aim: order.index(aim.strength)
    )


def at_strength(aim: Aim, strength: Strength) -> Aim:
    """A copy of an aim with the weight that this word stands for."""
    weight = WEIGHTS.get(strength, aim.minor_weight)
    return replace(aim, weight=weight, minor=strength not in WEIGHTS, active=strength is not Strength.OFF)


def set_strength(plan: Plan, kind: type[Aim], strength: Strength) -> Plan:
    """The plan with an aim at this strength: the same plan where it already is."""
    aim = aim_of(plan.school, kind)
    return plan if aim.strength is strength else set_aim(plan, at_strength(aim, strength))


def set_aim(plan: Plan, aim: Aim) -> Plan:
    """The plan with `aim` as its one aim of that kind. An aim that is the default is not stored."""
    school = plan.school
    old = [one for one in aims_of(school) if type(one) is type(aim) and one.id != STANDING]
    kept = school.without(old)
    if replace(aim, id=STANDING) != default(type(aim)):
        kept = kept.put([replace(aim, id=old[0].id if old else school.next_id)])
    return Plan(kept, plan.timetable)
