"""Adaptive f-x-y prediction of sixteen time windows at once, one a lane. See adaptive.py.

A spectrum is (frequency, line, trace). Within a window in space, sample j of a stencil placed at
`base` is at base + offsets[j]; reversing the offsets turns the stencil through half a circle.
"""

from libc.stdint cimport uint64_t

from seisfilt.core.simd cimport (
    above, cadd, cfma, conj, csub, cvf, czero, flush_denormals, kernel, power,
    restore_denormals, scaled, splat, turned, vf, vmax, vmin,
)

cdef enum:
    MOST_TAPS = 81

cdef float TINY = 1e-30


cdef struct Window:
    Py_ssize_t ny, nx, taps, places, families
    const Py_ssize_t* offsets  # (taps) in the window
    const Py_ssize_t* bases  # (places)
    const Py_ssize_t* orders  # (families, taps): the stencil with its predicted corner last
    vf* valid  # (places) 1 where the stencil meets no dead trace
    vf* shares  # (families, 2, ny * nx) each prediction's share in a sample's correction
    Py_ssize_t* lists  # (families, 2, 2, ny * nx + 1) the places and the samples in use, counted


cdef inline Py_ssize_t offset(Window w, Py_ssize_t j) noexcept nogil:
    return j if w.ny == 1 else w.offsets[j]


cdef inline Py_ssize_t base(Window w, Py_ssize_t i) noexcept nogil:
    return i if w.ny == 1 else w.bases[i]


cdef inline cvf tap(Window w, const cvf* a, Py_ssize_t way, Py_ssize_t j) noexcept nogil:
    """Tap j of family way / 2, which for an odd way is turned."""
    return conj(a[(way // 2 + 1) * w.taps - 1 - j]) if way % 2 else a[way // 2 * w.taps + j]


cdef inline void load(
    Window w, float[:, :, :, ::1] spectra, Py_ssize_t f, Py_ssize_t y0, Py_ssize_t x0, cvf* x
) noexcept nogil:
    cdef Py_ssize_t y, i
    for y in range(w.ny):
        for i in range(w.nx):
            x[y * w.nx + i] = (<cvf*> &spectra[f, y0 + y, x0 + i, 0])[0]


cdef inline void list_work(
    Window w, const vf* shares, Py_ssize_t* places, float* marks
) noexcept nogil:
    """The samples in which any lane has a share, and the stencils that touch them."""
    cdef Py_ssize_t size = w.ny * w.nx, i, j
    cdef Py_ssize_t* samples = places + size + 1
    cdef float total
    places[0] = samples[0] = 0
    for i in range(size):
        marks[i] = 0
        for j in range(16):
            marks[i] += (<const float*> (shares + i))[j]
        if marks[i]:
            samples[0] += 1
            samples[samples[0]] = i
    for i in range(w.places):
        total = 0
        for j in range(w.taps):
            total += marks[w.bases[i] + w.offsets[j]]
        if total:
            places[0] += 1
            places[places[0]] = i


cdef inline void survey(
    Window w, float[:, :, ::1] live, Py_ssize_t y0, Py_ssize_t x0, vf* spare, vf* equations
) noexcept nogil:
    """Set `valid` and `shares` from the live traces, and count the equations."""
    cdef Py_ssize_t size = w.ny * w.nx, i, j, k
    cdef vf count = splat(0), one = splat(1)
    for i in range(size):
        spare[i] = (<vf*> &live[y0 + i // w.nx, x0 + i % w.nx, 0])[0]
    for i in range(2 * w.families * size):
        w.shares[i] = splat(0)
    for i in range(w.places):
        w.valid[i] = one
        for j in range(w.taps):
            w.valid[i] *= spare[w.bases[i] + w.offsets[j]]
        count += w.valid[i]
        for k in range(w.families):
            j = w.orders[(k + 1) * w.taps - 1]
            w.shares[2 * k * size + w.bases[i] + w.offsets[j]] = w.valid[i]
            w.shares[(2 * k + 1) * size + w.bases[i] + w.offsets[w.taps - 1 - j]] = w.valid[i]
    for i in range(size):
        spare[0] = splat(0)
        for k in range(w.families):  # where both ways can predict, they give nearly the same
            w.shares[(2 * k + 1) * size + i] *= one - w.shares[2 * k * size + i]
        for k in range(2 * w.families):
            spare[0] += w.shares[k * size + i]
        for k in range(2 * w.families):
            w.shares[k * size + i] /= vmax(spare[0], one)
    for k in range(2 * w.families):
        list_work(w, w.shares + k * size, w.lists + 2 * k * (size + 1), <float*> spare)
    equations[0] = count


cdef inline void covariance(Window w, const cvf* x, cvf* r) noexcept nogil:
    """r[j, k] = sum of conj(x[j]) x[k] for k <= j, over the stencil and the stencil turned."""
    cdef Py_ssize_t n = w.taps, i, j, k
    cdef cvf sums[MOST_TAPS]
    cdef cvf own
    for j in range(n):
        for k in range(n):
            sums[k] = czero()
        for i in range(w.places):
            own = scaled(conj(x[base(w, i) + offset(w, j)]), w.valid[i])
            for k in range(n):
                if k <= j:
                    sums[k] = cfma(own, x[base(w, i) + offset(w, k)], sums[k])
        for k in range(n):
            r[j * n + k] = sums[k]
    for j in range(n):
        for k in range(min(j + 1, n - j)):
            r[j * n + k] = cadd(r[j * n + k], r[(n - 1 - k) * n + n - 1 - j])
            r[(n - 1 - k) * n + n - 1 - j] = r[j * n + k]


cdef inline vf fit(
    Py_ssize_t n, const cvf* r, const Py_ssize_t* order, float damping, cvf* m, cvf* a
) noexcept nogil:
    """The error filter a, with 1 at the corner, by L D L^H. Returns its share of the energy."""
    cdef Py_ssize_t i, j, k
    cdef vf mean = splat(TINY), one = splat(1), floor = splat(0.5 * damping), inverse
    cdef cvf total
    for j in range(n):
        mean += r[j * n + j].re
    inverse = splat(n) / mean
    for j in range(n):
        for k in range(j + 1):
            if order[j] >= order[k]:
                m[j * n + k] = scaled(r[order[j] * n + order[k]], inverse)
            else:
                m[j * n + k] = scaled(conj(r[order[k] * n + order[j]]), inverse)
        m[j * n + j].re += splat(damping)
    for k in range(n):
        m[k * n + k].re = vmax(m[k * n + k].re, floor)
        inverse = one / m[k * n + k].re
        for j in range(n - 1, k, -1):
            total = scaled(m[j * n + k], -inverse)
            for i in range(k + 1, j + 1):
                m[j * n + i] = cfma(total, conj(m[i * n + k]), m[j * n + i])
            m[j * n + k] = total  # -L
    a[order[n - 1]] = cvf(one, splat(0))
    for k in range(n - 2, -1, -1):
        total = czero()
        for j in range(k + 1, n):
            total = cfma(conj(m[j * n + k]), a[order[j]], total)
        a[order[k]] = total
    return m[n * n - 1].re


cdef inline void peak(
    Window w, const cvf* a, const float[:, :, ::1] phases, vf* result
) noexcept nogil:
    """The largest mean |A(k)|^2 over the wavenumbers of `phases`."""
    cdef Py_ssize_t i, j, k
    cdef vf largest = splat(1), mean
    cdef cvf total
    for i in range(phases.shape[0]):
        mean = splat(0)
        for k in range(w.families):
            total = czero()
            for j in range(w.taps):
                total = cadd(total, turned(a[k * w.taps + j], phases[i, j, 0], phases[i, j, 1]))
            mean += power(total)
        largest = vmax(largest, mean / splat(w.families))
    result[0] = largest


cdef inline void shrink(Window w, const cvf* a, vf step, cvf* x, cvf* work) noexcept nogil:
    """x -= step A^H A x, each sample from the directions in which it can be predicted.

    `work` holds the errors, which stay zero wherever no stencil is based.
    """
    cdef Py_ssize_t size = w.ny * w.nx, stride = size + offset(w, w.taps - 1), i, j, k, turn
    cdef const Py_ssize_t* listed
    cdef cvf taps[MOST_TAPS]
    cdef cvf* errors
    cdef cvf total
    for k in range(2 * w.families):
        listed, errors = w.lists + 2 * k * (size + 1), work + (k + 1) * stride - size
        for j in range(w.taps):
            taps[j] = tap(w, a, k, j)
        for turn in range(1, listed[0] + 1):
            total, i = czero(), base(w, listed[turn])
            for j in range(w.taps):
                total = cfma(taps[j], x[i + offset(w, j)], total)
            errors[i] = scaled(total, w.valid[listed[turn]])
    for k in range(2 * w.families):
        listed, errors = w.lists + (2 * k + 1) * (size + 1), work + (k + 1) * stride - size
        for j in range(w.taps):
            taps[j] = scaled(conj(tap(w, a, k, j)), step)
        for turn in range(1, listed[0] + 1):
            total, i = czero(), listed[turn]
            for j in range(w.taps):
                total = cfma(taps[j], errors[i - offset(w, j)], total)
            x[i] = csub(x[i], scaled(total, w.shares[k * size + i]))


cdef class Predictor:
    """One thread's work space for windows of one size. `Plan` in adaptive.py has the fields."""

    cdef Window w
    cdef const float[:, :, ::1] phases
    cdef const float[:, ::1] blend
    cdef const Py_ssize_t[:, ::1] corners
    cdef float[:, :, ::1] covariances, filters
    cdef float[:, ::1] levels, patch, matrices, work
    cdef Py_ssize_t first, stop, pool, floor_pool, passes
    cdef float damping, doubt, most_step
    cdef object held

    def __init__(self, plan, allocate):
        cdef const Py_ssize_t[::1] offsets = plan.offsets, bases = plan.bases
        cdef const Py_ssize_t[:, ::1] orders = plan.orders
        cdef Py_ssize_t ny, nx, n = len(offsets), families = len(orders), bins = plan.stop
        ny, nx = plan.blend.shape
        cdef float[:, ::1] marks = allocate((len(bases) + 2 * families * ny * nx, 16))
        cdef Py_ssize_t[::1] lists = allocate((4 * families * (ny * nx + 1),), plan.bases.dtype)
        self.w = Window(
            ny, nx, n, len(bases), families, &offsets[0], &bases[0], &orders[0, 0],
            <vf*> &marks[0, 0], <vf*> &marks[len(bases), 0], &lists[0],
        )
        self.held = plan, marks, lists
        self.phases, self.blend, self.corners = plan.phases, plan.blend, plan.corners
        self.first, self.stop, self.pool = plan.first, plan.stop, plan.pool
        self.floor_pool, self.passes, self.most_step = plan.floor_pool, plan.passes, plan.most_step
        self.damping, self.doubt = plan.damping, plan.doubt
        self.covariances = allocate((2 * self.pool + 1, n * n, 32))
        self.filters = allocate((bins, families * n, 32))
        self.levels, self.matrices = allocate((bins, 4 * 16)), allocate((2 * n * n, 32))
        self.patch, self.work = allocate((ny * nx, 32)), allocate((4 * families * ny * nx, 32))
        self.work[:, :] = 0

    def run(self, float[:, :, :, ::1] spectra, float[:, :, ::1] live, float[:, :, :, ::1] out):
        """Add each window's filtered spectra, times `blend`, to `out`."""
        cdef uint64_t state
        with nogil:
            state = flush_denormals()
            predict(self, spectra, live, out)
            restore_denormals(state)


cdef inline void estimate(
    Predictor p, Window w, float[:, :, :, ::1] spectra, Py_ssize_t y0, Py_ssize_t x0
) noexcept nogil:
    """For each frequency: the filters, and levels (error power, its share, peak of |A|^2)."""
    cdef Py_ssize_t n = w.taps, ring = 2 * p.pool + 1, ready = p.first, f, g, j, k
    cdef cvf* x = <cvf*> &p.patch[0, 0]
    cdef cvf* pooled = <cvf*> &p.matrices[0, 0]
    cdef cvf* r
    cdef vf* level
    cdef vf share, energy
    for f in range(p.first, p.stop):
        while ready < min(f + p.pool + 1, p.stop):
            load(w, spectra, ready, y0, x0, x)
            covariance(w, x, <cvf*> &p.covariances[ready % ring, 0, 0])
            ready += 1
        for j in range(n * n):
            pooled[j] = czero()
        for g in range(f - p.pool, f + p.pool + 1):
            r = <cvf*> &p.covariances[min(max(g, p.first), p.stop - 1) % ring, 0, 0]
            for j in range(n):
                for k in range(j + 1):
                    pooled[j * n + k] = cadd(pooled[j * n + k], r[j * n + k])
        share, energy, r = splat(0), splat(TINY), <cvf*> &p.filters[f, 0, 0]
        for k in range(w.families):
            share += fit(n, pooled, w.orders + k * n, p.damping, pooled + n * n, r + k * n)
        for j in range(n):
            energy += pooled[j * n + j].re
        level = <vf*> &p.levels[f, 0]
        level[1] = vmin(share / splat(w.families), splat(1))
        level[0] = level[1] * energy + splat(TINY)
        peak(w, r, p.phases, level + 2)


cdef inline void noise_step(Predictor p, Py_ssize_t f, vf* step) noexcept nogil:
    """The noise floor, a harmonic mean over nearby frequencies, over this one's error power."""
    cdef Py_ssize_t low = max(f - p.floor_pool, p.first), high = min(f + p.floor_pool + 1, p.stop)
    cdef Py_ssize_t g
    cdef vf* own = <vf*> &p.levels[f, 0]
    cdef vf* other
    cdef vf total = splat(0)
    for g in range(low, high):
        other = <vf*> &p.levels[g, 0]
        total += vmin(own[0] / other[0] * other[2], splat(1e20))
    step[0] = vmin(splat(high - low) / total, splat(p.most_step) / own[2])


cdef inline void each_window(
    Predictor p, Window w, float[:, :, :, ::1] spectra, float[:, :, ::1] live,
    float[:, :, :, ::1] out,
) noexcept nogil:
    cdef Py_ssize_t window, y0, x0, f, y, i
    cdef cvf* x = <cvf*> &p.patch[0, 0]
    cdef cvf* target
    cdef vf one = splat(1), equations, step, gain, missed
    for window in range(p.corners.shape[0]):
        y0, x0 = p.corners[window, 0], p.corners[window, 1]
        survey(w, live, y0, x0, <vf*> x, &equations)
        estimate(p, w, spectra, y0, x0)
        for f in range(p.first, p.stop):
            load(w, spectra, f, y0, x0, x)
            noise_step(p, f, &step)
            for i in range(p.passes):
                shrink(w, <cvf*> &p.filters[f, 0, 0], step, x, <cvf*> &p.work[0, 0])
            missed = (<vf*> &p.levels[f, 0])[1]
            gain, missed = (one - missed) * (one - missed), missed * splat(p.doubt)
            gain = gain / (gain + missed * missed) if p.doubt else one
            gain = vmax(gain, above(one, equations))
            for y in range(w.ny):
                for i in range(w.nx):
                    target = <cvf*> &out[f, y0 + y, x0 + i, 0]
                    target[0] = cadd(target[0], scaled(x[y * w.nx + i], gain * p.blend[y, i]))


cdef kernel predict(
    Predictor p, float[:, :, :, ::1] spectra, float[:, :, ::1] live, float[:, :, :, ::1] out
) noexcept nogil:
    cdef Window usual = p.w
    if usual.ny == 1 and usual.taps == 5:  # as constants, these unroll the taps into registers
        usual.ny, usual.taps, usual.families = 1, 5, 1
        each_window(p, usual, spectra, live, out)
    else:
        each_window(p, p.w, spectra, live, out)
