cimport cython
from libc.math cimport log

from solver.engine.bits cimport Mask
from solver.engine.monitor cimport Monitor
from solver.engine.state cimport State
from solver.engine.watch cimport Watch
from solver.search.ejector cimport NEVER, Dice, Ejector


@cython.final
cdef class Improver:
    cdef Ejector ejector
    cdef Watch watch
    cdef State state
    cdef Dice dice
    cdef readonly double cost, least, plain_cost
    cdef readonly long steps
    cdef readonly int[::1] best_start
    cdef readonly int[:, ::1] best_rooms
    cdef Mask[:, ::1] homes
    cdef int[::1] movable, _pending, _moved, _touched, _sore
    cdef double[::1] value, _fresh, _weights
    cdef long long[::1] _seen
    cdef long long _visit
    cdef int _chain, _changes, _sores

    cpdef void run(self, long steps, double temperature) noexcept
    cpdef bint mend(self, long steps, double temperature) noexcept
    @cython.locals(rooms_only=bint)
    cdef void _try(self, int unit, double temperature) noexcept
    cdef void _find_glaring(self) noexcept
    cdef int _pick(self, int odds) noexcept
    cdef void _find_sore(self) noexcept
    cdef bint _shift(self, int unit) noexcept
    cdef int _cheapest(self, int unit) noexcept
    cdef bint _change_room(self, int lesson) noexcept
    cdef bint _keeps_room_musts(self, int lesson) noexcept
    @cython.locals(at_home=bint)
    cdef double _own(self, int lesson) noexcept
    cdef double _difference(self) noexcept
    cdef double _revalue(self, int term) noexcept
    cdef void _accept(self, double difference) noexcept
    cdef void _keep_best(self) noexcept
