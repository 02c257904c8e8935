cimport cython

from solver.engine.bits cimport Mask, bit
from solver.engine.evaluator cimport Evaluator
from solver.engine.monitor cimport Monitor
from solver.engine.state cimport Rows, State
from solver.search.core.score cimport IncrementalScore
from solver.search.improving.moves cimport Moves


@cython.final
cdef class Readers:
    cdef Rows by_track, by_start, others
    cdef Mask[::1] days


@cython.final
cdef class Preview:
    cdef Moves moves
    cdef IncrementalScore score
    cdef Evaluator evaluator
    cdef State state
    cdef Readers musts, wishes, minors
    cdef Rows tracks
    cdef int[::1] _old, _touched, _terms
    cdef Mask[:, ::1] _flips
    cdef Mask[::1] _days
    cdef long long[::1] _seen
    cdef long long _visit
    cdef int _changed

    @cython.locals(passes=bint)
    cdef bint may_pass(self, int count, double limit, bint keeps_wishes) noexcept
    @cython.locals(first=int, day=int)
    cdef inline void _locate(self, int lesson, int slot) noexcept
    cdef bint _keeps_musts_of_starts(self, int count) noexcept
    @cython.locals(touched=int, covers=Mask, old=Mask, days=Mask, day=int, old_day=int, track=int, at=int)
    cdef void _flip(self, int count) noexcept
    cdef void _flip_back(self) noexcept
    cdef bint _keeps_musts_of_tracks(self) noexcept
    @cython.locals(change=double, cost=double)
    cdef bint _is_cheap(self, int count, double limit, bint keeps_wishes) noexcept
    @cython.locals(terms=int, term=int, at=int, lessons=int)
    cdef double _least_change(self, Readers index, int count, double change, double limit) noexcept
