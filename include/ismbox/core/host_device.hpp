#pragma once

// Marks for the code that both the processor and a GPU's threads run. Under nvcc, a GPU may call
// only what has one of them, or is constexpr.

#ifdef __CUDACC__

#define ISMBOX_HOST_DEVICE __host__ __device__
// A call would move a thread's values from its registers to memory, so everything is inlined.
#define ISMBOX_KERNEL __host__ __device__ __forceinline__
#define ISMBOX_NOINLINE __host__ __device__ __forceinline__
#define ISMBOX_UNROLL _Pragma("unroll")

#else

#define ISMBOX_HOST_DEVICE
/// A loop over a row. One copy serves every row, so that all are rounded alike.
#define ISMBOX_KERNEL [[gnu::noinline, gnu::flatten]]
/// What a kernel seldom needs.
#define ISMBOX_NOINLINE [[gnu::noinline]]
/// For a loop over the axes.
#define ISMBOX_UNROLL _Pragma("GCC unroll 3")

#endif

/// A formula within a kernel.
#define ISMBOX_INLINE [[gnu::always_inline]] ISMBOX_HOST_DEVICE
