"""First fit (S. Skrzypczak, 2013): each lesson, in the school's order, takes the earliest place that fits."""

from solver.search.methods.board import Board


def build(board: Board) -> None:
    for unit in board.units:
        if not board.afford():
            return
        board.place_earliest(unit)
