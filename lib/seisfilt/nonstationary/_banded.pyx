"""A banded matrix times sixteen traces at once, with a Fourier transform before or after."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from seisfilt.core._fft cimport irfft, rfft
from seisfilt.core.simd cimport (
    cvf, flush_denormals, gather16, kernel, restore_denormals, scatter16, splat, vf,
)

cdef enum:
    HEIGHT = 8

ROWS = HEIGHT


cdef inline void multiply(
    const float[:, :, ::1] strips, const Py_ssize_t[:, ::1] spans, const vf* x, vf* y
) noexcept nogil:
    cdef Py_ssize_t strip, j, k
    cdef vf totals[HEIGHT]
    cdef const vf* column
    cdef const float* values
    for strip in range(strips.shape[0]):
        column, values = x + spans[strip, 0], &strips[strip, 0, 0]
        for k in range(HEIGHT):
            totals[k] = splat(0)
        for j in range(spans[strip, 1]):
            for k in range(HEIGHT):
                totals[k] += column[j] * values[HEIGHT * j + k]
        for k in range(HEIGHT):
            y[HEIGHT * strip + k] = totals[k]


cdef kernel _apply(
    const float[:, :, ::1] strips, const Py_ssize_t[:, ::1] spans, const float[:, ::1] roots,
    bint before, bint after, const float[:, ::1] traces, float[:, ::1] out, float[:, :, ::1] work,
) noexcept nogil:
    cdef Py_ssize_t count = traces.shape[0], nt = traces.shape[1], group, k
    cdef const float* sources[16]
    cdef float* targets[16]
    cdef vf* x = <vf*> &work[0, 0, 0]
    cdef vf* y = <vf*> &work[1, 0, 0]
    for group in range((count + 15) // 16):
        for k in range(16):
            sources[k] = &traces[min(16 * group + k, count - 1), 0]
            targets[k] = &out[min(16 * group + k, count - 1), 0]
        gather16(sources, nt, x)
        if before:
            memset(x + nt, 0, (roots.shape[0] - nt) * sizeof(vf))
            rfft(roots, <cvf*> x, <cvf*> y)
        multiply(strips, spans, x, y)
        if after:
            irfft(roots, <cvf*> y, <cvf*> x)
        scatter16(y, nt, targets, min(16, count - 16 * group))


def apply(
    const float[:, :, ::1] strips, const Py_ssize_t[:, ::1] spans, const float[:, ::1] roots,
    bint before, bint after, const float[:, ::1] traces, float[:, ::1] out, float[:, :, ::1] work,
):
    """strips[s, j, k] is the entry in row ROWS s + k and column spans[s, 0] + j, j < spans[s, 1].

    A spectrum is real and imaginary parts in turn. `work` is (2, the longest vector, 16).
    """
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _apply(strips, spans, roots, before, after, traces, out, work)
        restore_denormals(state)
