cimport cython

from solver.engine.rng cimport Rng

cdef int EXCHANGE, LONG_EXCHANGE, DAY_EXCHANGE, ROTATION, CHAIN, ROOM, RESPLIT


@cython.final
cdef class MoveMix:
    cdef Rng rng
    cdef object _in_use
    cdef readonly double[::1] tried, gained
    cdef readonly int[::1] _kinds

    cdef int draw(self) noexcept
    cpdef void adapt(self) noexcept
