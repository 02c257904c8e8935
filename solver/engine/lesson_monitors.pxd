cimport cython

from solver.engine.bits cimport Mask, bit, block, highest, lowest, popcount
from solver.engine.monitor cimport Monitor, PairMonitor


cdef class DaysApart(PairMonitor):
    cdef int least, most


cdef class Touch(PairMonitor):
    @cython.locals(touching=bint)
    cdef int between(self, int lesson, int day, int first, int other) noexcept


cdef class SameTime(PairMonitor):
    cdef bint day, period


cdef class SameEachWeek(PairMonitor):
    cdef int[::1] weekday


cdef class PeriodsBetween(PairMonitor):
    cdef int least


cdef class Consecutive(PairMonitor):
    cdef Mask[::1] breaks


cdef class Ordered(PairMonitor):
    cdef bint if_same_day


cdef class EndsDay(PairMonitor):
    pass


cdef class TagsApart(PairMonitor):
    cdef int[::1] first_tag, second_tag
    cdef int least


cdef class Grouped(Monitor):
    cdef Mask[::1] breaks

    @cython.locals(busy=Mask)
    cpdef int excess(self) noexcept


cdef class LessonsADay(Monitor):
    cdef int most
