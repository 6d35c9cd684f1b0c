// The processor's peak rate of real multiply-adds, on its widest vectors.
#pragma once
#include "harness.h"

static void peak(const std::string &w) {
  if (!want(w)) return;
  constexpr int WIDTH = EIGEN_MAX_ALIGN_BYTES / 8, CHAINS = 12, STEPS = 1000;
  using Vector = double __attribute__((vector_size(8 * WIDTH)));
  Vector sums[CHAINS] = {}, half = Vector{} + 0.5;
  // An item is 1000 multiply-adds.
  bench(w, "hand-cxx", WIDTH * CHAINS * STEPS / 1000, [&] {
    escape(&half), escape(sums);
    Vector s[CHAINS], h = half;
    std::copy_n(sums, CHAINS, s);
    for (int i = 0; i < STEPS; i++)
#pragma GCC unroll 12
      for (int c = 0; c < CHAINS; c++) s[c] = s[c] * h + h;
    std::copy_n(s, CHAINS, sums);
  });
  check(w, "hand-cxx", "limit", sums[0][0], 0.999, 1.001);
}
