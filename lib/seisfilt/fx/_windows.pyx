"""Sixteen time windows, one a lane, to spectra (frequency, line, trace) and back."""

from libc.stdint cimport uint64_t

from seisfilt.core._fft cimport irfft, rfft
from seisfilt.core.simd cimport (
    above, cvf, flush_denormals, gather16, kernel, restore_denormals, scatter16, splat, vf,
)


cdef kernel _analyse(
    const float[:, :, :, ::1] data, const Py_ssize_t[:, ::1] windows, const float[::1] taper,
    const float[:, ::1] roots, float[:, :, :, ::1] spectra, float[:, :, ::1] live,
    float[:, :, ::1] work,
) noexcept nogil:
    cdef Py_ssize_t n = taper.shape[0], y, i, k
    cdef const float* rows[16]
    cdef vf* t = <vf*> &work[0, 0, 0]
    cdef vf energy
    for y in range(data.shape[1]):
        for i in range(data.shape[2]):
            for k in range(16):
                rows[k] = &data[windows[k, 0], y, i, windows[k, 1]]
            gather16(rows, n, t)
            energy = splat(0)
            for k in range(n):
                t[k] *= taper[k]
                energy += t[k] * t[k]
            (<vf*> &live[y, i, 0])[0] = above(energy, splat(0))
            for k in range(n, roots.shape[0]):
                t[k] = splat(0)
            rfft(roots, <cvf*> t, <cvf*> &work[1, 0, 0])
            for k in range(spectra.shape[0]):
                (<cvf*> &spectra[k, y, i, 0])[0] = (<cvf*> t)[k]


cdef kernel _synthesise(
    float[:, :, :, ::1] spectra, const float[:, ::1] scale, const Py_ssize_t[:, ::1] windows,
    int used, const float[::1] taper, const float[:, ::1] roots, float[:, :, :, :, ::1] out,
    float[:, :, ::1] work,
) noexcept nogil:
    cdef Py_ssize_t n = taper.shape[0], y, i, k
    cdef float* rows[16]
    cdef vf* t = <vf*> &work[0, 0, 0]
    for y in range(spectra.shape[1]):
        for i in range(spectra.shape[2]):
            for k in range(spectra.shape[0]):
                (<cvf*> t)[k] = (<cvf*> &spectra[k, y, i, 0])[0]
            irfft(roots, <cvf*> t, <cvf*> &work[1, 0, 0])
            for k in range(n):
                t[k] *= taper[k] * scale[y, i]
            for k in range(16):
                rows[k] = &out[windows[k, 2], windows[k, 0], y, i, windows[k, 1]]
            scatter16(t, n, rows, used)


def analyse(
    const float[:, :, :, ::1] data, const Py_ssize_t[:, ::1] windows, const float[::1] taper,
    const float[:, ::1] roots, float[:, :, :, ::1] spectra, float[:, :, ::1] live,
    float[:, :, ::1] work,
):
    """Spectra of 16 windows, rows of (slice, first sample, parity), and which traces are live."""
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _analyse(data, windows, taper, roots, spectra, live, work)
        restore_denormals(state)


def synthesise(
    float[:, :, :, ::1] spectra, const float[:, ::1] scale, const Py_ssize_t[:, ::1] windows,
    int used, const float[::1] taper, const float[:, ::1] roots, float[:, :, :, :, ::1] out,
    float[:, :, ::1] work,
):
    """The windows back in time, into out[parity]: windows of one parity never overlap."""
    cdef uint64_t state
    with nogil:
        state = flush_denormals()
        _synthesise(spectra, scale, windows, used, taper, roots, out, work)
        restore_denormals(state)
