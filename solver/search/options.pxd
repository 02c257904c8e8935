cimport cython

from solver.engine.bits cimport Mask, lowest
from solver.engine.monitor cimport Monitor
from solver.engine.state cimport State
from solver.engine.watch cimport Watch


@cython.final
cdef class OptionFinder:
    cdef Watch watch
    cdef State state
    cdef Mask[:, ::1] allowed
    cdef int[::1] members, after
    cdef list found
    cdef long room, tries

    @cython.locals(starts=Mask)
    cdef void _extend(self, int depth)
    cpdef bint keeps_musts(self, int lesson) noexcept
    cdef bint _can_be_housed(self, int lesson) noexcept
