"""Destruction filters on arrays of (time, column), sixteen columns at a time. See operators.py.

Each call fills rows `start` to `stop` of its output, in an order that no other range affects.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from seisfilt.core.simd cimport flush_denormals, kernel, restore_denormals, splat, vf

cdef enum:
    MOST_TAPS = 41

MAX_ORDER = MOST_TAPS // 2


cdef struct Filter:
    Py_ssize_t nt, pitch, vectors, neighbour, nj, weight_pitch
    const float* slope
    const float* weight
    const float* scale  # the taps at slope 0
    vf* held
    float inverse[MOST_TAPS]


cdef inline vf at(const float* start, Py_ssize_t offset) noexcept nogil:
    return (<const vf*> (start + offset))[0]


cdef inline void taps(int order, const Filter* f, vf s, vf* b, bint derive, vf* db) noexcept nogil:
    """b[i] = scale[i] times (1 - s/j) for j above i, times (1 + s/j) for j above 2 order - i."""
    cdef int n = 2 * order, i
    cdef vf one = splat(1), term
    cdef vf minus[MOST_TAPS]
    cdef vf plus[MOST_TAPS]
    cdef vf dminus[MOST_TAPS]
    cdef vf dplus[MOST_TAPS]
    minus[n] = plus[n] = one
    dminus[n] = dplus[n] = splat(0)
    for i in range(n, 0, -1):
        term = s * f.inverse[i]
        minus[i - 1], plus[i - 1] = minus[i] * (one - term), plus[i] * (one + term)
        if derive:
            dminus[i - 1] = dminus[i] * (one - term) - minus[i] * f.inverse[i]
            dplus[i - 1] = dplus[i] * (one + term) + plus[i] * f.inverse[i]
    for i in range(n + 1):
        b[i] = minus[i] * plus[n - i] * f.scale[i]
        if derive:
            db[i] = (dminus[i] * plus[n - i] + minus[i] * dplus[n - i]) * f.scale[i]


cdef inline void forward_rows(
    int order, const Filter* f, const float* d, float* r, bint derive, float* dr,
    Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    cdef Py_ssize_t lag = f.nj * f.pitch, reach = order * f.nj, t, v, here, done
    cdef int i
    cdef vf b[MOST_TAPS]
    cdef vf db[MOST_TAPS]
    cdef vf total, change, step, weight
    for t in range(start, stop):
        done = f.vectors if reach <= t < f.nt - reach else 0
        for v in range(done):
            here, weight = t * f.pitch + 16 * v, at(f.weight, t * f.weight_pitch + 16 * v)
            taps(order, f, at(f.slope, here), b, derive, db)
            total = change = splat(0)
            for i in range(2 * order + 1):
                step = at(d, here + (i - order) * lag + f.neighbour)
                step -= at(d, here - (i - order) * lag)
                total += b[i] * step
                if derive:
                    change += db[i] * step
            (<vf*> (r + here))[0] = total * weight
            if derive:
                (<vf*> (dr + here))[0] = change * weight
        memset(r + t * f.pitch + 16 * done, 0, (f.pitch - 16 * done) * sizeof(float))
        if derive:
            memset(dr + t * f.pitch + 16 * done, 0, (f.pitch - 16 * done) * sizeof(float))


cdef inline void adjoint_rows(
    int order, const Filter* f, const float* r, float* d, bint derive,
    Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    cdef Py_ssize_t reach = order * f.nj, cleared = start, t, v, here, lag
    cdef int i
    cdef vf b[MOST_TAPS]
    cdef vf db[MOST_TAPS]
    cdef vf value, part
    for t in range(max(start - reach, reach), min(stop + reach, f.nt - reach)):
        while cleared < min(t + reach + 1, stop):  # just in time, while the rows are in cache
            memset(d + cleared * f.pitch, 0, f.pitch * sizeof(float))
            cleared += 1
        for v in range(f.vectors):
            here = t * f.pitch + 16 * v
            value = at(r, here) * at(f.weight, t * f.weight_pitch + 16 * v)
            taps(order, f, at(f.slope, here), b, derive, db)
            for i in range(2 * order + 1):
                lag, part = (i - order) * f.nj, value * (db[i] if derive else b[i])
                if start <= t - lag < stop:
                    (<vf*> (d + here - lag * f.pitch))[0] -= part
                if start <= t + lag < stop:
                    (<vf*> (d + here + lag * f.pitch + f.neighbour))[0] += part
    memset(d + cleared * f.pitch, 0, (stop - cleared) * f.pitch * sizeof(float))


cdef inline void normal_rows(
    int order, const Filter* f, const float* d, float* out, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t reach = order * f.nj, t, v, here, lag
    cdef int i
    cdef vf b[MOST_TAPS]
    cdef vf value, weight
    for t in range(max(start - reach, reach), min(stop + reach, f.nt - reach)):
        for v in range(f.vectors):
            here, weight = t * f.pitch + 16 * v, at(f.weight, t * f.weight_pitch + 16 * v)
            taps(order, f, at(f.slope, here), b, False, b)
            value = splat(0)
            for i in range(2 * order + 1):
                lag = (i - order) * f.nj * f.pitch
                value += b[i] * (at(d, here + lag + f.neighbour) - at(d, here - lag))
            value *= weight * weight
            for i in range(2 * order + 1):
                f.held[i * f.vectors + v] = b[i] * value
                if start <= t - (i - order) * f.nj < stop:
                    (<vf*> (out + here - (i - order) * f.nj * f.pitch))[0] -= b[i] * value
        # The neighbours' vectors overlap those just stored, and loading them at once would stall.
        for i in range(2 * order + 1):
            if start <= t + (i - order) * f.nj < stop:
                here = (t + (i - order) * f.nj) * f.pitch + f.neighbour
                for v in range(f.vectors):
                    (<vf*> (out + here))[v] += f.held[i * f.vectors + v]


cdef kernel _destroy(
    int order, const Filter* f, const float* source, float* out, float* change, bint derive,
    bint adjoint, Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    # Constant arguments let the compiler unroll the default order into registers.
    if f.held and order == 2:
        normal_rows(2, f, source, out, start, stop)
    elif f.held:
        normal_rows(order, f, source, out, start, stop)
    elif adjoint and order == 2 and not derive:
        adjoint_rows(2, f, source, out, False, start, stop)
    elif adjoint:
        adjoint_rows(order, f, source, out, derive, start, stop)
    elif order == 2 and derive:
        forward_rows(2, f, source, out, True, change, start, stop)
    elif order == 2:
        forward_rows(2, f, source, out, False, change, start, stop)
    else:
        forward_rows(order, f, source, out, derive, change, start, stop)


def destroy(
    const float[:, ::1] source, const float[:, ::1] slope, const float[:, ::1] weight,
    const float[::1] scale, Py_ssize_t columns, Py_ssize_t neighbour, Py_ssize_t nj, bint adjoint,
    bint derive, float[:, ::1] out, float[:, ::1] change, Py_ssize_t start, Py_ssize_t stop,
    float[:, ::1] held=None,
):
    """out = C source, and with `derive`, change = C' source; or out = the adjoint of C or of C'.

    With `held`, work space of a row for each tap, out += the adjoint of C times C source.
    Column x is compared with column x + neighbour. `weight`, which may be one row, scales the
    equations and must be zero where there is no such column. Rows have 15 or more spare columns.
    """
    cdef Filter f
    cdef int order = scale.shape[0] // 2, i
    cdef uint64_t state
    f.nt, f.pitch, f.vectors = source.shape[0], source.shape[1], (columns - neighbour + 15) // 16
    f.neighbour, f.nj, f.weight_pitch = neighbour, nj, f.pitch * (weight.shape[0] > 1)
    f.slope, f.weight, f.scale = &slope[0, 0], &weight[0, 0], &scale[0]
    f.held = NULL if held is None else <vf*> &held[0, 0]
    for i in range(1, 2 * order + 1):
        f.inverse[i] = 1.0 / i
    with nogil:
        state = flush_denormals()
        _destroy(order, &f, &source[0, 0], &out[0, 0], &change[0, 0], derive, adjoint, start, stop)
        restore_denormals(state)


cdef kernel _notch(
    const float[:, ::1] source, const float[:, ::1] outer, const float[:, ::1] middle,
    bint adjoint, float[:, ::1] out, Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    cdef Py_ssize_t nt = source.shape[0], each = outer.shape[0] > 1, t, k, j, row, own
    cdef const float* x
    cdef const float* c
    cdef float* y
    for t in range(start, stop):
        y = &out[t, 0]
        memset(y, 0, out.shape[1] * sizeof(float))
        for k in range(-1, 2):
            row, own = t + k, t + k if adjoint else t
            if 0 < own < nt - 1:
                x, c = &source[row, 0], &outer[own * each, 0] if k else &middle[own * each, 0]
                for j in range(out.shape[1]):
                    y[j] += c[j] * x[j]


def notch(
    const float[:, ::1] source, const float[:, ::1] outer, const float[:, ::1] middle,
    bint adjoint, float[:, ::1] out, Py_ssize_t start, Py_ssize_t stop,
):
    """The filter [outer, middle, outer] along time, or its adjoint. Both may be one row."""
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _notch(source, outer, middle, adjoint, out, start, stop)
        restore_denormals(state)


cdef kernel _nine_taps(
    const float[:, ::1] source, const float[:, ::1] taps, float[:, ::1] out,
    Py_ssize_t start, Py_ssize_t stop,
) noexcept nogil:
    cdef Py_ssize_t t, k, v
    cdef const vf* rows[9]
    cdef float c[9]
    cdef vf total
    for t in range(start, stop):
        for k in range(9):
            rows[k] = <const vf*> &source[min(max(t + k - 4, 0), source.shape[0] - 1), 0]
            c[k] = taps[t, k]
        for v in range(out.shape[1] // 16):
            total = splat(0)
            for k in range(9):
                total += rows[k][v] * c[k]
            (<vf*> &out[t, 0])[v] = total


def nine_taps(
    const float[:, ::1] source, const float[:, ::1] taps, float[:, ::1] out,
    Py_ssize_t start, Py_ssize_t stop,
):
    """out[t] = the sum over k of taps[t, k] source[t + k - 4]."""
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _nine_taps(source, taps, out, start, stop)
        restore_denormals(state)
