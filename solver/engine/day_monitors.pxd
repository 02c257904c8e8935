cimport cython

from solver.engine.bits cimport Mask, block, highest, lowest, popcount
from solver.engine.monitor cimport Monitor
from solver.engine.window_table cimport WindowTable


cdef class DayShapeMonitor(Monitor):
    cdef WindowTable windows
    cdef Mask[::1] open
    cdef public int gaps_a_week, gaps_a_day, late_days, least_a_day, least_on_free_day, least_days
    cdef public bint one_of_two

    cdef bint _ends_a_free_day(self, int window) noexcept


cdef class SlotsMonitor(Monitor):
    cdef WindowTable windows
    cdef int most


cdef class PeriodsMonitor(Monitor):
    cdef WindowTable windows
    cdef int least, most
    cdef bint may_be_empty, distinct

    @cython.locals(periods=Mask, over=int, short=int, there=int)
    cpdef int excess(self) noexcept


cdef class StartsMonitor(Monitor):
    cdef WindowTable windows
    cdef int[::1] started
    cdef int most


cdef class WindowsUsedMonitor(Monitor):
    cdef WindowTable windows
    cdef int least, most

    @cython.locals(fewest=int, taken=int)
    cdef double remoteness(self, int excess) noexcept


cdef class RunMonitor(Monitor):
    cdef WindowTable windows
    cdef int most

    @cython.locals(beyond=Mask)
    cpdef int excess(self) noexcept


cdef class SpanMonitor(Monitor):
    cdef WindowTable windows
    cdef int most, spare


cdef class RestMonitor(Monitor):
    cdef WindowTable before, after
    cdef int least
