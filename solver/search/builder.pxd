cimport cython

from solver.engine.state cimport State
from solver.search.ejector cimport NEVER, Dice, Ejector


@cython.final
cdef class Builder:
    cdef Ejector ejector
    cdef State state
    cdef Dice dice
    cdef public double decay, repeat_price, newest_share, raise_by, victim_raise
    cdef public int decay_every, pick
    cdef readonly long steps, missing, fewest
    cdef readonly int waiting
    cdef readonly int[::1] queue, worth, home, tried_at, fought, best_start
    cdef readonly int[:, ::1] best_rooms
    cdef readonly double[::1] floor, tried
    cdef double[::1] _price, _extra
    cdef int[::1] _stage
    cdef bint _unsaved
    cdef long _since_decay

    cpdef void run(self, long steps) noexcept
    cpdef void keep_best(self) noexcept
    cdef int _next(self) noexcept
    cdef void _step(self) noexcept
    @cython.locals(final=bint)
    cdef int _place(self, int unit) noexcept
    cdef void _fade(self) noexcept
