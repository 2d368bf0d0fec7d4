"""The tridiagonal solves of equations 12 and 29, eight traces at a time, in double precision.

Both are one low-pass system in time. With T = [-1, 2, -1] and M = I - beta T,

    (a M + b T) u = a M w,

where a is real and varies at every sample, and b is one complex number a trace.
"""

from libc.stdint cimport uint64_t

from seisfilt.core.simd cimport (
    flush_denormals, gather8, kernel, restore_denormals, scatter_add8, splat_double, vd,
    where_positive,
)

from seisfilt.debf import roots

cdef double BETA = roots.BETA


cdef struct Pair:
    vd* re
    vd* im


cdef struct Factors:
    # Elimination leaves y[i] = g[i] (M w)[i] + c[i] y[i-1], then u[i] = y[i] + c[i] u[i+1].
    Pair c
    Pair g
    bint real


cdef inline vd* row(double[:, :, ::1] work, Py_ssize_t k) noexcept nogil:
    """Row k of the work space, with a zero before its first sample and after its last."""
    return <vd*> &work[k, 1, 0]


cdef inline Pair pair(double[:, :, ::1] work, Py_ssize_t k) noexcept nogil:
    return Pair(row(work, k), row(work, k + 1))


cdef inline Factors factors(double[:, :, ::1] work, Py_ssize_t k, bint real) noexcept nogil:
    return Factors(pair(work, k), pair(work, k + 2), real)


cdef inline void factor(Py_ssize_t n, const vd* a, vd br, vd bi, Factors f) noexcept nogil:
    """Eliminate below the diagonal. Where a is zero, u is pinned to zero."""
    cdef Py_ssize_t i
    cdef double beta = BETA
    cdef vd one = splat_double(1), cr = splat_double(0), ci = cr, off, dr, di, scale
    if f.real:
        for i in range(n):
            off = br - beta * a[i]
            scale = one / (a[i] + 2.0 * off - off * cr)
            cr = where_positive(a[i], off) * scale
            f.c.re[i] = cr
            f.g.re[i] = a[i] * scale
        return
    for i in range(n):
        off = br - beta * a[i]
        dr = a[i] + 2.0 * off - off * cr + bi * ci
        di = 2.0 * bi - off * ci - bi * cr
        scale = one / (dr * dr + di * di)
        cr = where_positive(a[i], off * dr + bi * di) * scale
        ci = where_positive(a[i], bi * dr - off * di) * scale
        f.c.re[i] = cr
        f.c.im[i] = ci
        f.g.re[i] = a[i] * scale * dr
        f.g.im[i] = -a[i] * scale * di


cdef inline vd mass(const vd* w, Py_ssize_t i, double beta) noexcept nogil:
    return (1.0 - 2.0 * beta) * w[i] + beta * (w[i - 1] + w[i + 1])


cdef inline void solve(Py_ssize_t n, Factors f, Pair w, bint real_w, Pair u) noexcept nogil:
    cdef Py_ssize_t i
    cdef double beta = BETA
    cdef vd yr = splat_double(0), yi = yr, mr, mi = yr, t
    if f.real:
        for i in range(n):
            yr = f.c.re[i] * yr + mass(w.re, i, beta) * f.g.re[i]
            u.re[i] = yr
        for i in range(n - 2, -1, -1):
            yr = u.re[i] + f.c.re[i] * yr
            u.re[i] = yr
        return
    for i in range(n):
        mr = mass(w.re, i, beta)
        if not real_w:
            mi = mass(w.im, i, beta)
        t = f.g.re[i] * mr - f.g.im[i] * mi + f.c.re[i] * yr - f.c.im[i] * yi
        yi = f.g.re[i] * mi + f.g.im[i] * mr + f.c.re[i] * yi + f.c.im[i] * yr
        yr = t
        u.re[i] = yr
        u.im[i] = yi
    for i in range(n - 2, -1, -1):
        t = u.re[i] + f.c.re[i] * yr - f.c.im[i] * yi
        yi = u.im[i] + f.c.re[i] * yi + f.c.im[i] * yr
        yr = t
        u.re[i] = yr
        u.im[i] = yi


cdef kernel _smooth(
    const float[:, ::1] p, const float[:, :] theta, const double[:, ::1] terms,
    float[:, ::1] out, double[:, :, ::1] work,
) noexcept nogil:
    cdef Py_ssize_t n = p.shape[1], first, trace, j, k
    cdef const float* traces[8]
    cdef const float* thetas[8]
    cdef float* outs[8]
    cdef Pair w = Pair(row(work, 0), NULL), u = pair(work, 2)
    cdef Factors f
    cdef bint shared = theta.strides[0] == 0
    for first in range(0, p.shape[0], 8):
        for k in range(8):
            trace = min(first + k, p.shape[0] - 1)
            traces[k], thetas[k], outs[k] = &p[trace, 0], &theta[trace, 0], &out[trace, 0]
        gather8(traces, n, w.re)
        if first == 0 or not shared:
            gather8(thetas, n, row(work, 1))
        for j in range(terms.shape[0]):
            f = factors(work, 4 + 4 * j * shared, terms[j, 1] == 0)
            if first == 0 or not shared:
                factor(n, row(work, 1), splat_double(terms[j, 0]), splat_double(terms[j, 1]), f)
            solve(n, f, w, True, u)
            scatter_add8(u.re, n, terms[j, 2], outs, min(8, p.shape[0] - first))


def smooth(
    const float[:, ::1] p, const float[:, :] theta, const double[:, ::1] terms,
    float[:, ::1] out, double[:, :, ::1] work,
):
    """Equation 12: for each row (Re b, Im b, weight) of terms, out += weight * Re u.

    `out` may be `p`. `work` is zeros of shape (4 + 4 * terms, samples + 2, 8).
    """
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _smooth(p, theta, terms, out, work)
        restore_denormals(state)


cdef inline void clear_lane(double[:, :, ::1] state, Py_ssize_t lane) noexcept nogil:
    cdef Py_ssize_t i, k
    for k in range(state.shape[0]):
        for i in range(state.shape[1]):
            state[k, i, lane] = 0


cdef inline void advance(
    Py_ssize_t n, Factors f, const vd* p, vd* before, Pair q, Pair w, Pair u
) noexcept nogil:
    """One trace of equation 29, as q[m] + q[m-1] = lowpass(2 q[m-1] + p[m] - p[m-1])."""
    cdef Py_ssize_t i
    for i in range(n):
        w.re[i] = 2.0 * q.re[i] + (p[i] - before[i])
        before[i] = p[i]
    if not f.real:
        for i in range(n):
            w.im[i] = 2.0 * q.im[i]
    solve(n, f, w, False, u)
    for i in range(n):
        q.re[i] = u.re[i] - q.re[i]
    if not f.real:
        for i in range(n):
            q.im[i] = u.im[i] - q.im[i]


cdef kernel _sweep(
    const float[:, :, :] p, const float[:, :, :] a, const double[:, :, :] steps,
    const unsigned char[::1] backward, double br, double bi, double weight,
    float[:, :, :] out, double[:, :, ::1] state, double[:, :, ::1] work,
) noexcept nogil:
    cdef Py_ssize_t nx = p.shape[1], n = p.shape[2], ways = backward.shape[0]
    cdef Py_ssize_t used = p.shape[0] * ways, m, k, panel, way, trace
    cdef const float* traces[8]
    cdef const float* fields[8]
    cdef float* outs[8]
    cdef double dx[8]
    cdef double step
    cdef bint moved, stale
    cdef Factors f = factors(work, 6, bi == 0)
    cdef Pair q = pair(state, 1)
    for m in range(nx):
        moved = m == 0 or a.strides[1] != 0
        stale = moved
        for k in range(8):
            panel, way = min(k, used - 1) // ways, min(k, used - 1) % ways
            trace = nx - 1 - m if backward[way] else m
            traces[k], fields[k] = &p[panel, trace, 0], &a[panel, trace, 0]
            outs[k] = &out[panel, trace, 0]
            step = steps[way, panel, trace]
            if step < 0:
                clear_lane(state, k)
                step = -step
            stale = stale or step != dx[k]
            dx[k] = step
        if moved:
            gather8(fields, n, row(work, 1))
        if stale:
            factor(n, row(work, 1), br * (<vd*> dx)[0], bi * (<vd*> dx)[0], f)
        gather8(traces, n, row(work, 0))
        advance(n, f, row(work, 0), row(state, 0), q, pair(work, 2), pair(work, 4))
        scatter_add8(q.re, n, weight, outs, used)


def sweep(
    const float[:, :, :] p, const float[:, :, :] a, const double[:, :, :] steps,
    const unsigned char[::1] backward, double br, double bi, double weight,
    float[:, :, :] out, double[:, :, ::1] state, double[:, :, ::1] work,
):
    """Equation 29 along axis 1 of p (panel, trace, time): out += weight * Re q.

    Each of at most eight lanes is one panel swept one way. b is (br + i bi) times
    steps[way, panel, trace], the distance from the trace before; a negative step starts afresh.
    `state` (3, samples + 2, 8) carries p and q from call to call; `work` is zeros, 10 such rows.
    """
    cdef uint64_t flags
    with nogil:
        flags = flush_denormals()
        _sweep(p, a, steps, backward, br, bi, weight, out, state, work)
        restore_denormals(flags)
