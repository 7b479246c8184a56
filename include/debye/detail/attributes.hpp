#pragma once

// The kernels are small arrays of registers and loops of known length. Without these hints, -O2
// leaves the loops rolled and the arrays in memory.
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define DEBYE_INLINE __attribute__((always_inline)) inline
#define DEBYE_INLINE_LAMBDA __attribute__((always_inline))
#else
#define DEBYE_INLINE inline
#define DEBYE_INLINE_LAMBDA
#endif

#if defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define DEBYE_UNROLL _Pragma("GCC unroll 16")
#else
#define DEBYE_UNROLL
#endif

// A kernel that is compiled once rounds the same way for every caller, threaded or not.
#if defined(__GNUC__)
#define DEBYE_NOINLINE __attribute__((noinline))
#else
#define DEBYE_NOINLINE
#endif

// For errors, to keep their code small. What follows a call is taken as cold too.
#if defined(__GNUC__)
#define DEBYE_COLD __attribute__((cold, noinline))
#else
#define DEBYE_COLD
#endif

// For what only builds a solver, and so should compile quickly rather than run quickly. It is
// reached only through a pointer or a rare branch, which keeps the user's code from being taken as
// cold.
#define DEBYE_SET_UP DEBYE_COLD
