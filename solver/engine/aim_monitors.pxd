cimport cython

from solver.engine.bits cimport Mask, block, highest, lowest, popcount
from solver.engine.monitor cimport Monitor


cdef class Gaps(Monitor):
    cdef Mask[::1] open

    @cython.locals(busy=Mask, gaps=int)
    cpdef int excess(self) noexcept


cdef class DayByDay(Monitor):
    cdef int on(self, int day) noexcept


cdef class RoomChanges(DayByDay):
    @cython.locals(followed=Mask, slot=int, changes=int)
    cdef int on(self, int day) noexcept


cdef class SubjectOrder(DayByDay):
    cdef int[::1] subject
    cdef int[:, ::1] points

    @cython.locals(periods=Mask, slot=int, last=int, last_slot=int, points=int)
    cdef int on(self, int day) noexcept


cdef class EvenPeriods(Monitor):
    cdef int[::1] least


cdef class EvenLessons(Monitor):
    cdef int[::1] least, loads


cdef class RoomDays(Monitor):
    pass


cdef class RoomRanks(Monitor):
    cdef int[:, ::1] ranks
