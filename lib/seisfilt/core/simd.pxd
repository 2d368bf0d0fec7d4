# Vector types for kernels: `from seisfilt.core.simd cimport kernel, vf, ...`.
#
# `cdef kernel name(...) noexcept nogil` is a void function compiled three times (AVX-512, AVX2,
# baseline) and picked at load time; all that it calls is inlined into it. Plain loops in it are
# vectorized by the compiler. For recursions, `vf` is 16 floats and `vd` 8 doubles: + - * / work
# lane by lane, and a scalar of the lane's own type broadcasts. Cython takes them for scalars, so
# assign or divide a scalar with `splat`, and reach one lane through a cast pointer.

from libc.stdint cimport uint64_t

cdef extern from "simd.h" nogil:
    ctypedef void kernel "SF_KERNEL"
    ctypedef float vf "sf_vf"
    ctypedef double vd "sf_vd"

    vf splat "sf_splat" (float x)
    vd splat_double "sf_splat_double" (double x)
    vd where_positive "sf_where_positive" (vd test, vd x)

    # Traces to lanes and back: lane k of lanes[i] is rows[k][i]. A gather reads all its rows, so
    # repeat one to fill the spare lanes; a scatter writes the first `used`.
    void gather8 "sf_gather8" (const float** rows, Py_ssize_t n, vd* lanes)
    void scatter_add8 "sf_scatter_add8" (
        const vd* lanes, Py_ssize_t n, double scale, float** rows, int used)
    void gather16 "sf_gather16" (const float** rows, Py_ssize_t n, vf* lanes)
    void scatter16 "sf_scatter16" (const vf* lanes, Py_ssize_t n, float** rows, int used)

    uint64_t flush_denormals "sf_flush_denormals" ()
    void restore_denormals "sf_restore_denormals" (uint64_t state)
