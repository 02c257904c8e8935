cimport cython
from libc.math cimport log

from solver.engine.bits cimport Mask, popcount
from solver.engine.rng cimport Rng
from solver.engine.state cimport Rows

cdef double NEVER, ROUNDING
cdef int MOST_MOVED, LONGEST_CHAIN, MOST_ASKED


@cython.final
cdef class Dealer:
    cdef readonly int parts
    cdef Rng rng
    cdef Rows candidates, rivals
    cdef public double rival_price
    cdef public double[:, ::1] own
    cdef public double[::1] weight, workload, periods, split_price, hours, time, over_price, strain
    cdef readonly double[::1] load
    cdef readonly int[::1] teacher
    cdef double[::1] _busy
    cdef int[::1] post, _position, _count, _moved, _came_from
    cdef int[:, ::1] _members
    cdef Mask[:, ::1] _takes, _blocks
    cdef int _moves

    cpdef void give(self, int part, int teacher) noexcept
    @cython.locals(first=bint, other=int, cost=double)
    cpdef double price(self, int part, int teacher) noexcept
    @cython.locals(met=int, cost=double)
    cdef double clash_price(self, int part, int teacher) noexcept
    @cython.locals(found=int)
    cdef inline int met(self, int part, int other) noexcept
    cpdef bint is_over(self, int teacher) noexcept
    cdef void undo(self, int mark) noexcept
    @cython.locals(cost=double, link=int)
    cdef double pass_on(self, int part, double limit) noexcept
    @cython.locals(size=int, best=int, least=double, step=int)
    cdef int _taker(self, int part, int asked) noexcept
    @cython.locals(size=int, found=int, step=int, over=bint)
    cdef int _in_the_way(self, int part, int teacher) noexcept
    cdef inline double _load_price(self, int teacher, double load, double busy) noexcept
    cpdef void run(self, int steps, double heat) noexcept
    @cython.locals(whole=bint, back=int, heir=int)
    cdef double _try(self) noexcept
    cdef inline int _any_candidate(self, int part) noexcept
    @cython.locals(first=int, last=int, one=int, cost=double)
    cdef double _hand_over(self, int part, int taker, bint whole) noexcept
