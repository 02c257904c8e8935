"""Improves a timetable by giving Fill's choices to other candidates. No lesson moves."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from random import Random

from solver.availability.candidates import ROUNDING, Part, joined
from solver.budget import Budget
from solver.editing.posts import Post, chosen_in, contracts_left, posts, staffed, unstaffed
from solver.model import MUST, Plan, School
from solver.model.busy_slots import BusySlots
from solver.quality.figures import figures
from solver.rules.check import check
from solver.rules.choices import choice_problems
from solver.search.choosing.teacher_costs import MINOR, TeacherCosts
from solver.search.core.found import Found, Show
from solver.search.job import Request
from solver.search.running.launch import Search

Move = Mapping[int, int]
"""The new teachers of some parts."""

SHARES = (0.05, 0.9, 0.7)
"""The share of what is left that each search for times gets. Hand-overs follow each."""
STEPS_A_MOVE = 10
EPSILON = 1e-3 * MINOR


def with_handovers(search: Search, plan: Plan, request: Request, budget: Budget, show: Show) -> Found:
    """Run a search that improves the times of `request.only`, in turn with hand-overs of those lessons."""
    best, free = None, frozenset(plan.placed() if request.only is None else request.only)
    for number, share in enumerate(SHARES):
        now, part = best.applied(plan) if best else plan, budget.share(share)

        def whole(found: Found, before: Found | None = best) -> Found:
            school = found.school or (before.school if before else None)
            shared = sum(one.cost for one in choice_problems(school or plan.school))
            return replace(found, school=school, cost=found.cost + shared, last=False)

        own = replace(request, only=free, seed=request.seed + number)
        took_long = part.halfway()
        found = whole(search(now, own, part, lambda one: show(whole(one))))
        is_settled = not took_long()
        if best is None or found.rank <= best.rank:
            best = found
        if best.missing:
            break
        after = best.applied(plan)
        lessons = after.school.lessons.keys()
        free = frozenset(lessons & free | lessons - now.school.lessons.keys())
        handovers = Handovers(after, free, own.seed)
        if handovers.run(budget.share(0.1 if share < 0.5 else 0.5)):
            cost, minor = handovers.costs
            show(best := replace(best, school=handovers.school, cost=cost, minor_cost=minor))
        elif is_settled:
            break
        if budget.over():
            break
    assert best
    return replace(best, last=True)


class Handovers:
    """A descent over hand-overs and swaps. `school` is the best so far, and `costs` are its two costs.

    Only parts whose lessons are all placed and `free` change hands. `TeacherCosts` finds the moves, and the
    plain check has the last word on them.
    """

    def __init__(self, plan: Plan, free: Collection[int], seed: int) -> None:
        self._plan, self.school, self._random = plan, plan.school, Random(seed)
        school, placed = plan.school, plan.placed()
        staffed_parts = list(_staffed_parts(school))
        self._parts = [part for part, _teacher in staffed_parts]
        self._teacher = [teacher for _part, teacher in staffed_parts]
        self._siblings: defaultdict[Post, list[int]] = defaultdict(list)
        for at, part in enumerate(self._parts):
            self._siblings[part.post].append(at)
        ready = {key for key in free if key in placed and not placed[key].allowed}
        self._loose = {at for at, part in enumerate(self._parts) if ready.issuperset(part.lessons)}
        times = BusySlots(Plan(unstaffed(school), plan.timetable))
        self._taken = {key: times.taken(key) for key in school.teachers}
        self._footprints = [joined(map(times.of_lesson, part.lessons)) for part in self._parts]
        self._held: dict[int, set[int]] = {key: set() for key in school.teachers}
        for at, teacher in enumerate(self._teacher):
            self._held[teacher].add(at)
        self._lessons = [[key for key in part.lessons if key in placed] for part in self._parts]
        self._refused: set[frozenset[tuple[int, int]]] = set()
        self.costs = (0.0, 0.0)

    def run(self, budget: Budget) -> bool:
        """Take moves until none gains. Gives whether the school has changed."""
        if budget.over() or all(len(self._parts[at].post.candidates) < 2 for at in self._loose):
            return False
        self._estimate, batch = TeacherCosts(self._plan), None
        self.costs, faults = _judged(self._plan)
        while made := list(islice(self._descent(budget), batch)):
            seats = {
                (key, part.post.position): teacher
                for part, teacher in zip(self._parts, self._teacher, strict=True)
                for key in part.lessons
            }
            school = staffed(self._plan.school, seats)
            costs, new_faults = _judged(Plan(school, self._plan.timetable))
            if costs < self.costs and new_faults <= faults:
                self.school, self.costs, faults = school, costs, new_faults
                continue
            for _move, back in reversed(made):
                self._make(back)
            batch = max(1, len(made) // 2)
            if len(made) == 1:
                self._refused.add(frozenset(made[0][0].items()))
        return self.school is not self._plan.school

    def _descent(self, budget: Budget) -> Iterator[tuple[Move, Move]]:
        """One sweep. It makes each move that seems to gain, and gives it with the move that takes it back."""
        for at in self._random.sample(sorted(self._loose), len(self._loose)):
            for move in self._moves(at):
                if not budget.take(STEPS_A_MOVE):
                    return
                if frozenset(move.items()) not in self._refused and (back := self._try(move)):
                    yield move, back
                    break

    def _blocks(self, at: int) -> list[list[int]]:
        """All that a part's teacher has of its post, where it is the first of those, and the part alone."""
        own = [one for one in self._siblings[self._parts[at].post] if self._teacher[one] == self._teacher[at]]
        return [own, [at]] if len(own) > 1 and own[0] == at else [[at]]

    def _moves(self, at: int) -> Iterator[Move]:
        """Another candidate takes a block, and gives back what is in its way, or any block, or nothing."""
        giver = self._teacher[at]
        for block in self._blocks(at):
            takes = joined(self._footprints[one] for one in block).takes
            for taker in self._parts[at].post.candidates:
                if taker == giver or takes & self._taken[taker] or not self._loose.issuperset(block):
                    continue
                held = sorted(self._held[taker])
                met = {one for one in held if takes & self._footprints[one].blocks}
                swaps = [met, *(set(own) for one in held for own in self._blocks(one) if met < set(own))]
                for back in swaps:
                    if all(one in self._loose and giver in self._parts[one].post.candidates for one in back):
                        yield dict.fromkeys(block, taker) | dict.fromkeys(back, giver)

    def _try(self, move: Move) -> Move | None:
        """Make a move if it seems to gain, and give the one that takes it back."""
        back = {at: self._teacher[at] for at in move}
        teachers = {*move.values(), *back.values()}
        if any(self._clashes(at, move) for at in move) or any(self._overloads(key, move) for key in teachers):
            return None
        before = self._cost(teachers, move)
        self._make(move)
        if self._cost(teachers, move) < before - EPSILON:
            return back
        self._make(back)
        return None

    def _clashes(self, at: int, move: Move) -> bool:
        takes, teacher = self._footprints[at].takes, move[at]
        staying = (one for one in self._held[teacher] if one not in move)
        return bool(takes & self._taken[teacher]) or any(
            takes & self._footprints[one].blocks for one in staying
        )

    def _overloads(self, teacher: int, move: Move) -> bool:
        more = sum(self._parts[at].workload * (1 if new == teacher else -1) for at, new in move.items())
        if more <= ROUNDING:
            return False
        load = sum(self._parts[at].workload for at in self._held[teacher])
        return load + more > contracts_left(self._plan.school)[teacher] + ROUNDING

    def _cost(self, teachers: Collection[int], parts: Collection[int]) -> float:
        """Of these teachers' weeks, and of the sharing of these parts' posts."""
        given = {key: [lesson for at in self._held[key] for lesson in self._lessons[at]] for key in teachers}
        return sum(self._estimate.of(key, own) for key, own in given.items()) + sum(
            post.weight / MUST * len({self._teacher[at] for at in self._siblings[post]})
            for post in {self._parts[at].post for at in parts}
        )

    def _make(self, move: Move) -> None:
        for at, teacher in move.items():
            self._held[self._teacher[at]].remove(at)
            self._held[teacher].add(at)
            self._teacher[at] = teacher


def _staffed_parts(school: School) -> Iterator[tuple[Part, int]]:
    """Each part with its teacher. One that was shared out by hand counts as one for each teacher."""
    chosen = chosen_in(school)
    for post in posts(school):
        for lessons in post.parts:
            for teacher in dict.fromkeys(chosen[key, post.position] for key in lessons):
                own = tuple(key for key in lessons if chosen[key, post.position] == teacher)
                if teacher is not None:
                    yield Part(post, own, school.periods_a_week(own)), teacher


def _judged(plan: Plan) -> tuple[tuple[float, float], Counter[str]]:
    """The cost of the wishes and of the minor aims, and the broken musts."""
    problems = check(plan)
    found = figures(plan, problems)
    faults = Counter(one.message for one in problems if one.severity.breaks_must)
    return (round(found.cost, 6), round(found.minor_cost, 6)), faults
