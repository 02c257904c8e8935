"""A genetic algorithm (S. Skrzypczak, 2013): keep an elite, pick parents by roulette, cross, repair.

As published, the roulette favours the worse timetables, and crossing lesson by lesson misses the clashes of
classes. Here the better have the larger shares, and each gene of a child is placed only where it fits.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solver.engine.packed import Floats, Ints, ints
from solver.search.methods.board import Board, Rank
from solver.search.methods.monte_carlo import RandomRooms

POPULATION, ELITE = 24, 4
MUTATIONS = 2
"""At most so many units of a child are given a random option, which the others then have to make way for."""


class Genes(NamedTuple):
    options: Ints
    """For each of `Board.units`; -1 in the tray."""
    rooms: Ints
    """The main room of each of `Board.lessons`, or -1."""


class Individual(NamedTuple):
    rank: Rank
    genes: Genes


Crossover = Callable[[Board, Genes, Genes], Genes]


def slots_and_rooms(board: Board, mother: Genes, father: Genes) -> Genes:
    """The slots of one parent with the rooms of the other."""
    return Genes(mother.options, father.rooms)


def lesson_by_lesson(board: Board, mother: Genes, father: Genes) -> Genes:
    """Each lesson, with its slot and its room, from either parent."""
    hers = board.dice.random(len(board.task.units)) < 0.5
    by_lesson = hers[np.asarray(board.task.ejector.unit_of)[board.lessons]]
    return Genes(
        np.where(hers[board.units], mother.options, father.options),
        np.where(by_lesson, mother.rooms, father.rooms),
    )


def build(board: Board, crossovers: Sequence[Crossover] = (slots_and_rooms, lesson_by_lesson)) -> None:
    """Each child comes from one of `crossovers`, drawn at random."""
    dice, rooms = board.dice, RandomRooms(board)
    population: list[Individual] = []
    while len(population) < POPULATION and board.wants_more():
        population.append(grow(board, Genes(np.full(len(board.units), -1, np.int32), rooms.draw())))
    while board.wants_more():
        parents, chances = population, shares([one.rank for one in population])
        population = sorted(parents, key=lambda one: one.rank)[:ELITE]
        while len(population) < POPULATION and board.wants_more():
            mother, father = (parents[at].genes for at in dice.choice(len(parents), 2, False, chances))
            child = crossovers[int(dice.integers(len(crossovers)))](board, mother, father)
            population.insert(0, grow(board, *_mutated(board, child, rooms)))  # It beats an equal elder.


def shares(ranks: Sequence[Rank]) -> Floats:
    """The roulette: a timetable's chance halves with each fourth of the population that is better."""
    better = np.array([sum(other < rank for other in ranks) for rank in ranks])
    fitness = 0.5 ** (4 * better / len(ranks))
    return fitness / fitness.sum()


def _mutated(board: Board, genes: Genes, rooms: RandomRooms) -> tuple[Genes, list[int]]:
    """And the positions of the mutants. Units in the tray are the likeliest."""
    dice, options, mutants = board.dice, genes.options.copy(), []
    for _ in range(dice.integers(MUTATIONS + 1)):
        waiting = np.flatnonzero(options < 0)
        at = int(
            dice.choice(waiting) if len(waiting) and dice.random() < 0.5 else dice.integers(len(options))
        )
        options[at] = dice.integers(board.task.ejector.options[board.units[at]])
        mutants.append(at)
    redrawn = dice.random(len(genes.rooms)) * len(genes.rooms) < 1
    return Genes(options, np.where(redrawn, rooms.draw(), genes.rooms)), mutants


def grow(board: Board, genes: Genes, first: Sequence[int] = ()) -> Individual:
    """Place the genes that fit, in random order after `first`. The repair puts the rest wherever they fit."""
    board.clear()
    fitter, units, options = board.fitter, ints(board.units), np.full(len(board.units), -1, np.int32)
    order: Ints = np.append(ints(first), board.dice.permutation(len(units))[: board.afford(len(units))])
    given = order[genes.options[order] >= 0]
    fitter.place_each(units[given], genes.options[given])
    placed = ~board.off()
    options[placed] = genes.options[placed]
    for at in order[~placed[order]].tolist():
        if options[at] < 0:  # A mutant is in the order twice.
            options[at] = fitter.place_anywhere(units[at])
    fitter.move_each(board.lessons, genes.rooms)
    rank = board.judge()
    return Individual(rank, Genes(options, np.asarray(board.state.rooms)[board.lessons, 0]))
