"""The annealer's moves that join two singles into a double, or split a double.

Like the other moves, each says whether it succeeded, and leaves its steps in the journal.
"""

from solver.search.core.unit_pools import UnitPools
from solver.search.improving.moves import Moves


class SplitMoves:
    """The moves that bring a unit which is not used into the timetable, in place of others of its pool."""

    def __init__(self, moves: Moves, pools: UnitPools) -> None:
        self.moves, self.pools = moves, pools
        self.ejector, self.state, self.rng = self.moves.ejector, self.moves.state, self.moves.rng

    def bring_in(self, unit: int, by_chain: bool) -> bool:
        """Make way by an ejection chain, or else by an exchange."""
        if self.pools.length(unit) == 2:
            stays = self._fellow(unit, 1, True, -1)
            comes = self._fellow(unit, 1, True, stays)
            if comes < 0:
                return False
            return self._join_by_chain(unit, stays, comes) if by_chain else self._join(unit, stays, comes)
        block, other = self._fellow(unit, 2, True, -1), self._fellow(unit, 1, False, unit)
        if block < 0 or other < 0:
            return False
        return self._split_by_chain(block, unit, other) if by_chain else self._split(block, unit, other)

    def _fellow(self, unit: int, length: int, placed: bool, but: int) -> int:
        """A random unit of the same pool, or -1. One with a room that was given by hand is passed over."""
        pools = self.pools
        turn = self.rng.below(pools.size(unit))
        for step in range(pools.size(unit)):
            other = pools.fellow(unit, turn + step)
            suits = pools.length(other) == length and (pools.start(other) >= 0) == placed
            if suits and other != but and not pools.keeps_room[other]:
                return other
        return -1

    def _join(self, block: int, stays: int, comes: int) -> bool:
        """Exchange one single into the period before or after the other, and hold the double there."""
        moves, start = self.moves, self.pools.start(stays) - self.rng.below(2)
        beside = start + 1 if start == self.pools.start(stays) else start
        if not self._allows(block, start):
            return False
        count = self.ejector.members.at[comes + 1] - self.ejector.members.at[comes]
        if beside != self.pools.start(comes):
            count = moves.gather(
                comes, beside - self.pools.start(comes), self.pools.start(comes) - beside, True
            )
            if count < 0 or moves.has_joined(stays):
                return False
        self._list(0, block, start, stays)
        self.ejector.take_off(stays)
        self.ejector.take_off(comes)
        return moves.put_all(count)

    def _split(self, block: int, stays: int, goes: int) -> bool:
        """Hold two singles where the double was, and exchange one of them to anywhere."""
        moves, start, side = self.moves, self.pools.start(block), self.rng.below(2)
        to = self.ejector.start_of(goes, self.rng.below(self.ejector.options[goes]), 0)
        if to == start + side or not self._allows(stays, start + side):
            return False
        size = self.ejector.members.at[goes + 1] - self.ejector.members.at[goes]
        room = self.state.rooms[self.pools.lesson(block), 0]
        self.ejector.take_off(block)
        self._put(stays, start + side)
        self._put(goes, start + 1 - side)
        count = (
            size
            if to == start + 1 - side
            else moves.gather(goes, to - (start + 1 - side), start + 1 - side - to, True)
        )
        if count < 0 or (count > size and moves.has_joined(stays)):
            return False
        self._list(0, goes, to, goes)
        self._list(count, stays, start + side, stays)
        if self.state.main_list[self.pools.lesson(stays)] == self.state.main_list[self.pools.lesson(block)]:
            moves.listed_rooms[count] = room
        return moves.put_all(count + size)

    def _allows(self, unit: int, start: int) -> bool:
        for at in range(self.ejector.members.at[unit], self.ejector.members.at[unit + 1]):
            lesson = self.ejector.members.items[at]
            if start < 0 or not self.moves.may_start[lesson, start]:
                return False
        return True

    def _put(self, unit: int, start: int) -> None:
        for at in range(self.ejector.members.at[unit], self.ejector.members.at[unit + 1]):
            self.state.put(self.ejector.members.items[at], start)

    def _list(self, position: int, unit: int, start: int, like: int) -> None:
        """Write a unit into the exchange's list. It tries first the room of the unit that it is `like`."""
        moves, model = self.moves, self.pools.lesson(like)
        for at in range(self.ejector.members.at[unit], self.ejector.members.at[unit + 1]):
            lesson = self.ejector.members.items[at]
            same_list = self.state.main_list[lesson] == self.state.main_list[model]
            moves.listed[position], moves.listed_starts[position] = lesson, start
            moves.listed_rooms[position] = self.state.rooms[model, 0] if same_list else -1
            position += 1

    def _join_by_chain(self, block: int, one: int, other: int) -> bool:
        self.ejector.take_off(one)
        self.ejector.take_off(other)
        return self._settle(block)

    def _split_by_chain(self, block: int, one: int, other: int) -> bool:
        self.ejector.take_off(block)
        return self._settle(one) and self._settle(other)

    def _settle(self, unit: int) -> bool:
        option = self.moves.cheapest(unit)
        return option >= 0 and self.moves.shift(unit, option)
