cimport cython

from solver.engine.bits cimport Mask, lowest, popcount
from solver.engine.monitor cimport Monitor, PairMonitor


cdef class InRooms(Monitor):
    cdef int[::1] listed


cdef class RoomsFree(Monitor):
    cdef int[::1] listed
    cdef Mask[::1] within


cdef class FewRooms(Monitor):
    cdef int[::1] used
    cdef int most


cdef class Changes(Monitor):
    cdef int[::1] place
    cdef int a_day, a_week

    @cython.locals(periods=Mask)
    cdef int _on(self, int day) noexcept


cdef class TimeToChange(PairMonitor):
    cdef int[::1] place
    cdef int least
