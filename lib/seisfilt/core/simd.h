/* Vector types and run-time dispatch for the Cython kernels. simd.pxd says how to use them. */
#ifndef SEISFILT_SIMD_H
#define SEISFILT_SIMD_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(SF_BASELINE)
#if __GNUC__ >= 12
#define SF_CLONES target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")
#else
#define SF_CLONES target_clones("avx512f", "avx2", "default")
#endif
/* flatten: a helper that stayed out of line would run at the baseline, on another vector ABI. */
#define SF_KERNEL __attribute__((SF_CLONES, flatten)) void
#else
#define SF_KERNEL void
#endif

#define SF_INLINE static inline __attribute__((always_inline))

typedef float sf_vf __attribute__((vector_size(64), aligned(4), may_alias));
typedef double sf_vd __attribute__((vector_size(64), aligned(8), may_alias));
typedef float sf_half __attribute__((vector_size(32), aligned(4), may_alias));
typedef int32_t sf_half_index __attribute__((vector_size(32)));
typedef int64_t sf_vd_mask __attribute__((vector_size(64)));

SF_INLINE sf_vf sf_splat(float x) { return x - (sf_vf){0}; }
SF_INLINE sf_vd sf_splat_double(double x) { return x - (sf_vd){0}; }
SF_INLINE sf_vd sf_where_positive(sf_vd test, sf_vd x) {
    return (sf_vd)((sf_vd_mask)x & (sf_vd_mask)(test > 0));
}

/* Written by the lane: compilers vectorize that on any target, unlike a 64-byte comparison. */
#define SF_BY_LANE(name, expression)                            \
    SF_INLINE sf_vf name(sf_vf first, sf_vf second) {           \
        float a[16], b[16], c[16];                              \
        *(sf_vf *)a = first, *(sf_vf *)b = second;              \
        _Pragma("GCC unroll 1") for (int k = 0; k < 16; k++) c[k] = expression; \
        return *(sf_vf *)c;                                     \
    }
SF_BY_LANE(sf_max, a[k] > b[k] ? a[k] : b[k])
SF_BY_LANE(sf_min, a[k] < b[k] ? a[k] : b[k])
SF_BY_LANE(sf_above, a[k] > b[k] ? 1.0f : 0.0f)

#ifdef __clang__
#define SF_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SF_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (sf_half_index){__VA_ARGS__})
#endif

SF_INLINE void sf_transpose8(sf_half *r) {
    sf_half s[8], t[8];
    for (int k = 0; k < 8; k += 2) {
        s[k] = SF_SHUFFLE(r[k], r[k + 1], 0, 8, 1, 9, 4, 12, 5, 13);
        s[k + 1] = SF_SHUFFLE(r[k], r[k + 1], 2, 10, 3, 11, 6, 14, 7, 15);
    }
    for (int k = 0; k < 8; k += 4)
        for (int j = 0; j < 2; j++) {
            t[k + 2 * j] = SF_SHUFFLE(s[k + j], s[k + j + 2], 0, 1, 8, 9, 4, 5, 12, 13);
            t[k + 2 * j + 1] = SF_SHUFFLE(s[k + j], s[k + j + 2], 2, 3, 10, 11, 6, 7, 14, 15);
        }
    for (int k = 0; k < 4; k++) {
        r[k] = SF_SHUFFLE(t[k], t[k + 4], 0, 1, 2, 3, 8, 9, 10, 11);
        r[k + 4] = SF_SHUFFLE(t[k], t[k + 4], 4, 5, 6, 7, 12, 13, 14, 15);
    }
}

SF_INLINE void sf_sums8(const sf_vf *vectors, float *sums) {
    sf_half r[8];
    for (int k = 0; k < 8; k++) {
        const sf_half *halves = (const sf_half *)(vectors + k);
        r[k] = halves[0] + halves[1];
    }
    sf_transpose8(r);
    *(sf_half *)sums = ((r[0] + r[1]) + (r[2] + r[3])) + ((r[4] + r[5]) + (r[6] + r[7]));
}

SF_INLINE void sf_gather8(const float **rows, ptrdiff_t n, sf_vd *lanes) {
    ptrdiff_t i = 0;
    for (; i + 8 <= n; i += 8) {
        sf_half r[8];
        for (int k = 0; k < 8; k++) r[k] = *(const sf_half *)(rows[k] + i);
        sf_transpose8(r);
        for (int k = 0; k < 8; k++) lanes[i + k] = __builtin_convertvector(r[k], sf_vd);
    }
    for (; i < n; i++)
        for (int k = 0; k < 8; k++) lanes[i][k] = rows[k][i];
}

SF_INLINE void sf_scatter_add8(const sf_vd *lanes, ptrdiff_t n, double scale, float **rows,
                               int used) {
    ptrdiff_t i = 0;
    for (; i + 8 <= n; i += 8) {
        sf_half r[8];
        for (int k = 0; k < 8; k++) r[k] = __builtin_convertvector(scale * lanes[i + k], sf_half);
        sf_transpose8(r);
        for (int k = 0; k < 8; k++)
            if (k < used) *(sf_half *)(rows[k] + i) += r[k];
    }
    for (; i < n; i++)
        for (int k = 0; k < used; k++) rows[k][i] += (float)(scale * lanes[i][k]);
}

SF_INLINE void sf_gather16(const float **rows, ptrdiff_t n, sf_vf *lanes) {
    ptrdiff_t i = 0;
    for (; i + 8 <= n; i += 8)
        for (int h = 0; h < 2; h++) {
            sf_half r[8];
            for (int k = 0; k < 8; k++) r[k] = *(const sf_half *)(rows[8 * h + k] + i);
            sf_transpose8(r);
            for (int k = 0; k < 8; k++) ((sf_half *)(lanes + i + k))[h] = r[k];
        }
    for (; i < n; i++)
        for (int k = 0; k < 16; k++) lanes[i][k] = rows[k][i];
}

SF_INLINE void sf_scatter16(const sf_vf *lanes, ptrdiff_t n, float **rows, int used) {
    ptrdiff_t i = 0;
    for (; i + 8 <= n; i += 8)
        for (int h = 0; h < 2; h++) {
            sf_half r[8];
            for (int k = 0; k < 8; k++) r[k] = ((const sf_half *)(lanes + i + k))[h];
            sf_transpose8(r);
            for (int k = 0; k < 8; k++)
                if (8 * h + k < used) *(sf_half *)(rows[8 * h + k] + i) = r[k];
        }
    for (; i < n; i++)
        for (int k = 0; k < used; k++) rows[k][i] = lanes[i][k];
}

/* Denormals are flushed on this thread only, and only between these two calls. */
#if defined(__x86_64__)
SF_INLINE uint64_t sf_flush_denormals(void) {
    unsigned state = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(state | 0x8040);
    return state;
}
SF_INLINE void sf_restore_denormals(uint64_t state) { __builtin_ia32_ldmxcsr((unsigned)state); }
#elif defined(__aarch64__)
SF_INLINE void sf_restore_denormals(uint64_t state) {
    __asm__ volatile("msr fpcr, %0" : : "r"(state) : "memory");
}
SF_INLINE uint64_t sf_flush_denormals(void) {
    uint64_t state;
    __asm__ volatile("mrs %0, fpcr" : "=r"(state));
    sf_restore_denormals(state | 1 << 24);
    return state;
}
#else
SF_INLINE uint64_t sf_flush_denormals(void) { return 0; }
SF_INLINE void sf_restore_denormals(uint64_t state) { (void)state; }
#endif

#endif
