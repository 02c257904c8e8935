"""Monte Carlo (S. Skrzypczak, 2013): build many random timetables, and keep the best."""

import numpy as np

from solver.engine.packed import Ints, ints
from solver.search.methods.board import Board


def build(board: Board) -> None:
    rooms = RandomRooms(board)
    while board.wants_more():
        board.clear()
        for unit in board.dice.permutation(board.units)[: board.afford(len(board.units))].tolist():
            board.fitter.place_anywhere(unit)
        board.fitter.move_each(board.lessons, rooms.draw())
        board.judge()


class RandomRooms:
    def __init__(self, board: Board) -> None:
        at, rows = np.asarray(board.state.room_lists.at), np.asarray(board.state.main_list)[board.lessons]
        self._dice, self._first, self._sizes = board.dice, at[rows], at[rows + 1] - at[rows]
        self._rooms = np.append(board.state.room_lists.items, ints([-1]))

    def draw(self) -> Ints:
        """For each of `Board.lessons` a main room of its list, or -1 where that is empty."""
        chosen = self._first + (self._dice.random(len(self._sizes)) * self._sizes).astype(np.int32)
        return self._rooms[np.where(self._sizes > 0, chosen, -1)]
