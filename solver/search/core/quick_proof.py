"""The checks that show at little cost that a week cannot be completed."""

from solver.budget import Budget
from solver.model import Plan, Problem, Timetable


def quick_proof(plan: Plan, budget: Budget) -> tuple[Problem, ...]:
    """Why the week cannot be completed around its pins, where the checks show that within the budget."""
    from solver.diagnosis.checks import diagnose

    found = () if budget.over() else diagnose(Plan(plan.school, Timetable(plan.pins())), budget.over).findings
    return tuple(one for one in found if not one.loose)
