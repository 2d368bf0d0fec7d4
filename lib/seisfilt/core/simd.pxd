# Vector types for kernels: `from seisfilt.core.simd cimport kernel, vf, ...`.
#
# `cdef kernel name(...) noexcept nogil` is a void function compiled three times (AVX-512, AVX2,
# baseline) and picked at load time; all that it calls is inlined into it. Plain loops in it are
# vectorized by the compiler. For recursions, `vf` is 16 floats and `vd` 8 doubles: + - * / work
# lane by lane, and a scalar of the lane's own type broadcasts. Cython takes them for scalars, so
# assign or divide a scalar with `splat`, and reach one lane through a cast pointer. A function
# that indexes a memoryview cannot return a vector, or it would not compile with bounds checks.

from libc.stdint cimport uint64_t

cdef extern from "simd.h" nogil:
    ctypedef void kernel "SF_KERNEL"
    ctypedef float vf "sf_vf"
    ctypedef double vd "sf_vd"

    vf splat "sf_splat" (float x)
    vd splat_double "sf_splat_double" (double x)
    vd where_positive "sf_where_positive" (vd test, vd x)
    vf vmax "sf_max" (vf a, vf b)
    vf vmin "sf_min" (vf a, vf b)
    vf above "sf_above" (vf a, vf b)  # 1 where a > b, else 0
    void sums8 "sf_sums8" (const vf* vectors, float* sums)  # the sum of each of 8 vectors' lanes

    # Traces to lanes and back: lane k of lanes[i] is rows[k][i]. A gather reads all its rows, so
    # repeat one to fill the spare lanes; a scatter writes the first `used`.
    void gather8 "sf_gather8" (const float** rows, Py_ssize_t n, vd* lanes)
    void scatter_add8 "sf_scatter_add8" (
        const vd* lanes, Py_ssize_t n, double scale, float** rows, int used)
    void gather16 "sf_gather16" (const float** rows, Py_ssize_t n, vf* lanes)
    void scatter16 "sf_scatter16" (const vf* lanes, Py_ssize_t n, float** rows, int used)

    uint64_t flush_denormals "sf_flush_denormals" ()
    void restore_denormals "sf_restore_denormals" (uint64_t state)


cdef struct cvf:  # 16 complex numbers
    vf re
    vf im


cdef inline cvf czero() noexcept nogil:
    return cvf(splat(0), splat(0))


cdef inline cvf cadd(cvf a, cvf b) noexcept nogil:
    return cvf(a.re + b.re, a.im + b.im)


cdef inline cvf csub(cvf a, cvf b) noexcept nogil:
    return cvf(a.re - b.re, a.im - b.im)


cdef inline cvf conj(cvf a) noexcept nogil:
    return cvf(a.re, -a.im)


cdef inline cvf scaled(cvf a, vf factor) noexcept nogil:
    return cvf(a.re * factor, a.im * factor)


cdef inline vf power(cvf a) noexcept nogil:
    return a.re * a.re + a.im * a.im


cdef inline cvf cfma(cvf a, cvf b, cvf total) noexcept nogil:
    """total + a b"""
    return cvf(total.re + a.re * b.re - a.im * b.im, total.im + a.re * b.im + a.im * b.re)


cdef inline cvf turned(cvf a, float re, float im) noexcept nogil:
    """a (re + i im)"""
    return cvf(a.re * re - a.im * im, a.re * im + a.im * re)
