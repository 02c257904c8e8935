cimport cython

from solver.engine.bits cimport Mask


@cython.final
cdef class WindowTable:
    cdef readonly int count
    cdef int[::1] at, day, of_slot
    cdef Mask days
    cdef Mask[::1] mask, outside
