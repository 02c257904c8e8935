from solver.engine.bits cimport Mask
from solver.engine.state cimport State


cdef class Monitor:
    cdef public State state
    cdef public int[::1] lessons
    cdef public int track, binding, tolerated, growth
    cdef public long long objections
    cdef public double weight
    cdef public bint must, minor
    cdef readonly bint by_room, bundled, by_lesson

    cpdef int excess(self) noexcept
    cpdef double grown(self, int excess) noexcept
    cpdef double cost(self) noexcept
    cpdef int around(self, int lesson) noexcept
    cpdef Mask busy_days(self) noexcept
    cpdef bint reads_only_starts(self) noexcept
    cdef double remoteness(self, int excess) noexcept
    cdef int without(self, int lesson, int other) noexcept
    cdef int rest(self, int lesson) noexcept
    cdef int bundle(self, int lesson, int other) noexcept


cdef class PairMonitor(Monitor):
    cdef int reach(self, int lesson) noexcept
    cdef int between(self, int lesson, int day, int first, int other) noexcept


cdef class SumMonitor(Monitor):
    cdef readonly list parts
