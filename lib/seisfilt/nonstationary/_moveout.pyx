"""NMO of one trace after another. Times are in samples from t = 0. See nmo.py."""

from libc.math cimport sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from seisfilt.core.simd cimport flush_denormals, kernel, restore_denormals, sums8, vf

cdef enum:
    WIDTH = 32

TAPS = WIDTH


cdef struct Map:
    # Output sample i is weight[i] times the input at position[i], which becomes a table row
    # applied from sample start[i] of the padded trace.
    Py_ssize_t n
    double first
    double* position
    double* moveout
    double* weight
    int* start
    int* row


cdef inline void forward(Map m, const double* slowness, double offset) noexcept nogil:
    cdef int i
    cdef double t0
    for i in range(m.n):
        t0 = m.first + i
        m.moveout[i] = offset * offset * slowness[i]
        m.position[i] = sqrt(t0 * t0 + m.moveout[i]) - m.first


cdef inline void mute(Map m, double stretch, const float[::1] taper) noexcept nogil:
    """Zero down to the last sample that is stretched too far, or is before t = 0; then taper."""
    cdef Py_ssize_t top = min(max(<Py_ssize_t> (0.999999 - m.first), 0), m.n), i
    cdef bint stretched = False
    cdef int last = 0, k
    if stretch > 0:
        for k in range(top + 1, m.n):
            last = max(last, k if m.position[k] - m.position[k - 1] < stretch else 0)
        stretched, top = last > 0, last + 1 if last else top
    for i in range(m.n):
        m.weight[i] = i >= top
    for i in range(min(taper.shape[0], m.n - top) if stretched else 0):
        m.weight[top + i] = taper[i]


cdef inline void invert(Map m, double* spare) noexcept nogil:
    """Solve t^2 = t0^2 + moveout(t0) for t0, on the latest branch where the curve folds."""
    cdef Py_ssize_t i = m.n - 1, j
    cdef double* linear = spare
    cdef double* excess = spare + m.n
    cdef double* below = spare + 2 * m.n
    cdef double* live = spare + 3 * m.n
    cdef double t, t0
    for j in range(m.n - 1, -1, -1):
        while i >= 0 and (m.position[i] > j + 1e-9 or i == m.n - 1) and m.weight[i] > 0:
            i -= 1
        if i < 0 or m.weight[i] == 0 or m.position[i + 1] < j - 1e-9:
            linear[j], excess[j], below[j], live[j] = 1, 0, 0, 0
            continue
        t, t0 = m.first + j, m.first + i
        linear[j] = 2 * t0 + m.moveout[i + 1] - m.moveout[i]
        excess[j], below[j], live[j] = max(t * t - t0 * t0 - m.moveout[i], 0), i, 1
    for j in range(m.n):
        m.position[j] = below[j] + 0.5 * (sqrt(linear[j] * linear[j] + 4 * excess[j]) - linear[j])
        m.weight[j] = live[j]


cdef inline void quantise(Map m, int frac) noexcept nogil:
    """The nearest of the table's shifts. Past the end of the trace the weight is zero."""
    cdef Py_ssize_t i
    cdef double place, last = m.n - 1 + 1e-6
    for i in range(m.n):
        place = m.position[i]
        m.weight[i] = m.weight[i] if place <= last else 0
        place = place if place <= last else last
        place = place if place >= 0 else 0
        m.start[i] = <int> place
        m.row[i] = <int> ((place - m.start[i]) * frac + 0.5)


cdef inline void shift(
    Map m, const float[:, ::1] table, const float* padded, float* out
) noexcept nogil:
    cdef Py_ssize_t block, i, k
    cdef const vf* taps
    cdef const vf* samples
    cdef vf products[8]
    for block in range((m.n + 7) // 8):
        for k in range(8):
            i = 8 * block + k
            taps, samples = <const vf*> &table[m.row[i], 0], <const vf*> (padded + m.start[i])
            products[k] = taps[0] * samples[0] + taps[1] * samples[1]
        sums8(products, out + 8 * block)


cdef inline void spread(
    Map m, const float[:, ::1] table, const float* trace, float* padded
) noexcept nogil:
    cdef Py_ssize_t i
    cdef const vf* taps
    cdef vf* samples
    cdef float value
    for i in range(m.n):
        taps, samples = <const vf*> &table[m.row[i], 0], <vf*> (padded + m.start[i])
        value = <float> (trace[i] * m.weight[i])
        samples[0] += taps[0] * value
        samples[1] += taps[1] * value


cdef kernel _correct(
    const Py_ssize_t[::1] order, const float[:, ::1] traces, const double[:, ::1] slowness,
    const Py_ssize_t[::1] which,
    const double[::1] offsets, double first, const float[:, ::1] table, double stretch,
    const float[::1] taper, bint inverse, bint adjoint, float[:, ::1] out,
    double[:, ::1] doubles, int[:, ::1] ints, float[:, ::1] floats,
) noexcept nogil:
    cdef Py_ssize_t n = traces.shape[1], mapped = -1, turn, trace, i
    cdef Map m = Map(
        n, first, &doubles[0, 0], &doubles[1, 0], &doubles[2, 0], &ints[0, 0], &ints[1, 0])
    cdef float* padded = &floats[0, 0]
    cdef float* shifted = &floats[1, 0]
    cdef float* inside = padded + WIDTH // 2 - 1
    cdef float* result
    for turn in range(order.shape[0]):
        trace = order[turn]
        result = &out[trace, 0]
        if offsets[trace] == 0:
            memcpy(result, &traces[trace, 0], n * sizeof(float))
            continue
        if mapped < 0 or which[trace] != which[mapped] or offsets[trace] != offsets[mapped]:
            mapped = trace
            forward(m, &slowness[which[trace], 0], offsets[trace])
            mute(m, stretch, taper)
            if inverse:
                invert(m, &doubles[3, 0])
            quantise(m, table.shape[0] - 1)
        if adjoint:
            memset(padded, 0, (n + WIDTH) * sizeof(float))
            spread(m, table, &traces[trace, 0], padded)
            memcpy(result, inside, n * sizeof(float))
        else:
            memcpy(inside, &traces[trace, 0], n * sizeof(float))
            shift(m, table, padded, shifted)
            for i in range(n):
                result[i] = shifted[i] * <float> m.weight[i]


def correct(
    const Py_ssize_t[::1] order, const float[:, ::1] traces, const double[:, ::1] slowness,
    const Py_ssize_t[::1] which,
    const double[::1] offsets, double first, const float[:, ::1] table, double stretch,
    const float[::1] taper, bint inverse, bint adjoint, float[:, ::1] out,
    double[:, ::1] doubles, int[:, ::1] ints, float[:, ::1] floats,
):
    """Trace k has offsets[k] and row which[k] of `slowness`, 1 / (v dt)^2; it starts at `first`.

    Traces are taken in `order`, and a run with one offset and one velocity shares its map.
    The work arrays are zeros with rows of samples + TAPS: 7 of doubles, 2 of ints, 2 of floats.
    """
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _correct(
            order, traces, slowness, which, offsets, first, table, stretch, taper, inverse, adjoint,
            out, doubles, ints, floats,
        )
        restore_denormals(state)
