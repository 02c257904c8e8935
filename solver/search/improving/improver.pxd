cimport cython

from solver.engine.bits cimport Mask, lowest
from solver.engine.monitor cimport Monitor
from solver.engine.rng cimport Rng
from solver.engine.state cimport Rows, State
from solver.engine.evaluator cimport Evaluator
from solver.search.core.ejector cimport Ejector
from solver.search.improving.move_mix cimport (
    CHAIN, DAY_EXCHANGE, EXCHANGE, LONG_EXCHANGE, RESPLIT, ROOM, ROTATION, MoveMix
)
from solver.search.improving.moves cimport Moves
from solver.search.improving.preview cimport Preview
from solver.search.improving.split_moves cimport SplitMoves
from solver.search.core.score cimport IncrementalScore


@cython.final
cdef class Improver:
    cdef Ejector ejector
    cdef Evaluator evaluator
    cdef State state
    cdef Rows _steering
    cdef Rng rng
    cdef readonly IncrementalScore score
    cdef Moves moves
    cdef SplitMoves split_moves
    cdef public double away_price, ceiling, violating_share, stress, stress_pace
    cdef readonly MoveMix mix
    cdef Preview _preview
    cdef bint _previews
    cdef double _limit
    cdef double[::1] _chances
    cdef public int most_away
    cdef public bint away_first, keeps_wishes
    cdef readonly double least, least_plain, least_minor, least_severity, worst_severity
    cdef double _worst
    cdef readonly int least_away
    cdef readonly long long steps
    cdef readonly int[::1] best_start
    cdef readonly int[:, ::1] best_rooms
    cdef int[::1] movable, _is_movable, _violating, _stale, _is_stale
    cdef int _violating_count, _unsaved

    cpdef void run(self, long long steps, double temperature) noexcept
    @cython.locals(severity=double)
    cpdef bint run_on_severe(self, long long steps, double temperature) noexcept
    @cython.locals(more=double, kind=int, unit=int)
    cdef void _try(self, double violating_share, double temperature) noexcept
    cdef inline bint _is_spare(self, int unit) noexcept
    @cython.locals(by=int, way=int)
    cdef bint _move(self, int unit, int kind) noexcept
    @cython.locals(is_new=bint)
    cdef bint _change_room(self, int unit) noexcept
    @cython.locals(limit=double)
    cdef bint _exchange(self, int unit, int by, int back, bint is_long) noexcept
    @cython.locals(day=int)
    cdef int _an_old_start(self, int lesson) noexcept
    @cython.locals(movable=bint, times=double, total=double)
    cdef double _find_severe(self) noexcept
    @cython.locals(severity=double, own=int)
    cdef double _severity(self, int lesson, double stress) noexcept
    cdef void _find_violating(self) noexcept
    cdef int _pick(self, double violating_share) noexcept
    cdef void _accept(self) noexcept
    cdef bint _is_better(self) noexcept
    cpdef void keep_best(self) noexcept
    cpdef void go_back(self) noexcept
