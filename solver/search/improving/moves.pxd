cimport cython

from solver.engine.monitor cimport Monitor
from solver.engine.displacement cimport NEVER
from solver.engine.rng cimport Rng
from solver.engine.state cimport Rows, State
from solver.engine.evaluator cimport Evaluator
from solver.search.core.ejector cimport Ejector


@cython.final
cdef class Moves:
    cdef Ejector ejector
    cdef Evaluator evaluator
    cdef State state
    cdef Rng rng
    cdef int[::1] _pending, _moved, _by, listed, listed_starts, listed_rooms
    cdef unsigned char[:, ::1] may_start
    cdef int[::1] day_of
    cdef double[::1] _weights
    cdef long long[::1] _joined, _checked
    cdef long long _visit
    cdef int _chain, _longest
    cdef bint _wraps

    cdef bint exchange(self, int unit, int by) noexcept
    cdef bint has_joined(self, int unit) noexcept
    @cython.locals(count=int, done=int, slot=int, room=int, both=int, at=int, member=int)
    cdef int gather(self, int unit, int by, int back, bint is_long) noexcept
    @cython.locals(lesson=int, track=int, slot=int)
    cdef bint _meets_its_like(self, int unit, int by) noexcept
    cdef inline bint _join_owners(self, int track, int lesson, int start, int by) noexcept
    cdef bint _join_met(self, int track, int lesson, int start, int by) noexcept
    @cython.locals(slot=int, slots=int)
    cdef int _wrapped(self, int lesson, int by) noexcept
    cdef inline int _shifted(self, int lesson, int by) noexcept
    @cython.locals(slot=int)
    cdef inline bint _join(self, int unit, int by) noexcept
    @cython.locals(roomed=bint)
    cdef bint put_all(self, int count) noexcept
    cdef bint _keep_musts(self, int count, bint by_room) noexcept
    @cython.locals(pending=int, size=int, longest=int)
    cdef bint shift(self, int unit, int option) noexcept
    cdef int cheapest(self, int unit) noexcept
    @cython.locals(count=int, other=int)
    cdef bint change_room(self, int lesson, int room) noexcept
