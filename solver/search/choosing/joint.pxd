cimport cython
from libc.math cimport log

from solver.engine.bits cimport Mask
from solver.engine.rng cimport Rng
from solver.engine.state cimport Rows, State
from solver.search.choosing.dealing cimport Dealer
from solver.search.core.ejector cimport Ejector
from solver.search.improving.moves cimport Moves


@cython.final
cdef class JointAnnealer:
    cdef Ejector ejector
    cdef State state
    cdef Rng rng
    cdef Moves moves
    cdef Dealer dealer
    cdef Rows lessons, parts
    cdef Mask[:, :, ::1] takes, blocks
    cdef int[::1] kind, _faulty, _shifted
    cdef long long[::1] _seen
    cdef long long _steps
    cdef int _faults
    cdef double[::1] sharing
    cdef readonly int fewest
    cdef readonly double least
    cdef readonly int[::1] best_start, best_teacher
    cdef readonly int[:, ::1] best_rooms

    @cython.locals(limit=double, focused=bint, part=int)
    cpdef void run(self, long long steps, double heat) noexcept
    @cython.locals(cost=double, size=int)
    cdef void _move_in_time(self, int part, double limit) noexcept
    cdef bint _move(self, int lesson) noexcept
    @cython.locals(count=int)
    cdef int _list_shifted(self) noexcept
    @cython.locals(takes=Mask, blocks=Mask)
    cdef void _locate(self, int part) noexcept
    @cython.locals(faults=int, clashes=bint, over=bint, teacher=int)
    cdef void _review(self) noexcept
    @cython.locals(found=double, first=int, other=int)
    cdef double _shared(self) noexcept
