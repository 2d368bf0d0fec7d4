"""Pad, transform, multiply, and back. A spectrum is (trace, block, 32): a block of 16 frequencies
as their real parts, then their imaginary parts, so that transforms in space run across lanes.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from seisfilt.core._fft cimport fft, irfft, rfft
from seisfilt.core.simd cimport (
    cvf, flush_denormals, gather16, kernel, restore_denormals, scaled, scatter16, vf,
)


cdef inline void clear(void* start, Py_ssize_t vectors) noexcept nogil:
    memset(start, 0, vectors * sizeof(vf))


cdef kernel _in_time(
    float* traces, Py_ssize_t nt, float[:, :, ::1] spectra, const float[:, ::1] roots,
    float[:, :, ::1] work, bint inverse,
) noexcept nogil:
    cdef Py_ssize_t count = spectra.shape[0], bins = 16 * spectra.shape[1], group, first, k, f
    cdef float* times[16]
    cdef float* rows[16]
    cdef cvf* x = <cvf*> &work[0, 0, 0]
    cdef vf* blocked = <vf*> &work[1, 0, 0]
    for group in range((count + 15) // 16):
        first = 16 * group
        for k in range(16):
            times[k] = traces + nt * min(first + k, count - 1)
            rows[k] = &spectra[min(first + k, count - 1), 0, 0]
        if inverse:
            gather16(<const float**> rows, 2 * bins, blocked)
            for f in range(bins):
                x[f] = cvf(blocked[f + (f & -16)], blocked[f + (f & -16) + 16])
            irfft(roots, x, <cvf*> blocked)
            scatter16(<vf*> x, nt, times, min(16, count - first))
        else:
            gather16(<const float**> times, nt, <vf*> x)
            clear(<vf*> x + nt, 2 * bins - nt)
            rfft(roots, x, <cvf*> blocked)
            for f in range(bins):
                blocked[f + (f & -16)], blocked[f + (f & -16) + 16] = x[f].re, x[f].im
            scatter16(blocked, 2 * bins, rows, min(16, count - first))


def in_time(
    const float[:, ::1] traces, float[:, :, ::1] spectra, const float[:, ::1] roots,
    float[:, :, ::1] work, bint inverse,
):
    """Traces to spectra, or spectra into `traces`. `work` is (2, 16 * blocks, 32)."""
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _in_time(<float*> &traces[0, 0], traces.shape[1], spectra, roots, work, inverse)
        restore_denormals(state)


cdef kernel _in_space(
    float[:, :, :] plane, const float[:, :, ::1] response, const Py_ssize_t[::1] x_rows,
    const Py_ssize_t[::1] y_rows, const float[:, ::1] x_roots, const float[:, ::1] y_roots,
    float[:, :, ::1] lines, float[:, :, ::1] work,
) noexcept nogil:
    cdef Py_ssize_t ny = plane.shape[0], nx = plane.shape[1], x, y
    cdef Py_ssize_t mx = x_roots.shape[0], my = y_roots.shape[0]
    cdef cvf* line = <cvf*> &lines[0, 0, 0]
    cdef cvf* column = <cvf*> &work[0, 0, 0]
    cdef cvf* spare = <cvf*> &work[1, 0, 0]
    for y in range(ny):
        line = <cvf*> &lines[y, 0, 0]
        for x in range(nx):
            line[x] = (<cvf*> &plane[y, x, 0])[0]
        clear(line + nx, 2 * (mx - nx))
        fft(x_roots, line, spare, True)  # this sign puts an event t = x / v at k = +f / v
    for x in range(mx):
        if my == 1:
            line[x] = scaled(line[x], (<vf*> &response[x_rows[x], 0, 0])[0])
            continue
        for y in range(ny):
            column[y] = (<cvf*> &lines[y, x, 0])[0]
        clear(column + ny, 2 * (my - ny))
        fft(y_roots, column, spare, True)
        for y in range(my):
            column[y] = scaled(column[y], (<vf*> &response[x_rows[x], y_rows[y], 0])[0])
        fft(y_roots, column, spare, False)
        for y in range(ny):
            (<cvf*> &lines[y, x, 0])[0] = column[y]
    for y in range(ny):
        line = <cvf*> &lines[y, 0, 0]
        fft(x_roots, line, spare, False)
        for x in range(nx):
            (<cvf*> &plane[y, x, 0])[0] = line[x]


def in_space(
    float[:, :, :] plane, const float[:, :, ::1] response, const Py_ssize_t[::1] x_rows,
    const Py_ssize_t[::1] y_rows, const float[:, ::1] x_roots, const float[:, ::1] y_roots,
    float[:, :, ::1] lines, float[:, :, ::1] work,
):
    """Filter one block of frequencies, plane (line, trace, 32), in place and unscaled.

    The gain at wavenumbers (i, j) is response[x_rows[i], y_rows[j]]. `lines` is (line, padded
    trace, 32), and `work` is (2, the longer padded size, 32).
    """
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _in_space(plane, response, x_rows, y_rows, x_roots, y_roots, lines, work)
        restore_denormals(state)
