cimport cython

from solver.engine.bits cimport Mask
from solver.engine.monitor cimport Monitor
from solver.engine.state cimport Rows, State
from solver.engine.evaluator cimport Evaluator


@cython.final
cdef class IncrementalScore:
    cdef Evaluator evaluator
    cdef State state
    cdef Rows wishes, minors
    cdef readonly double cost, plain, minor
    cdef readonly int away
    cdef double _units, mended, more_value, more_cost, more_plain, more_minor
    cdef int more_away, moves, _changes
    cdef Mask[:, ::1] old_starts
    cdef int[:, ::1] old_rooms
    cdef int[::1] moved, _touched, _away, _fresh_away, _is_minor
    cdef readonly double[::1] term_cost
    cdef double[::1] value, stress, _age, _plain, _weight
    cdef double[:, ::1] _fresh
    cdef long long[::1] _seen
    cdef long long _visit

    cdef void weigh(self) noexcept
    @cython.locals(value=double, cost=double)
    cdef void weigh_minor(self) noexcept
    cdef void accept(self) noexcept
    cdef void restress(self, double goal, double share, bint minor) noexcept
    cdef void add_stress(self, int term, double amount) noexcept
    @cython.locals(excess=int, units=double)
    cdef double value_of(self, int index) noexcept
    cdef bint is_away(self, int lesson) noexcept
    cdef void _begin(self) noexcept
    @cython.locals(start=int, plain=double, surcharge=double, value=double, cost=double)
    cdef void _weigh_lesson(self, int lesson) noexcept
    cdef inline void _note_wish(self, int term, double value, double cost, double plain) noexcept
    cdef inline void _note(self, int term, double value, double cost, double plain) noexcept
