// Linear MMSE, with the bias left in.
#pragma once
#include "harness.h"

template <int N> static inline Mat<N> gram(const Mat<N> &H, double s2) {
  Mat<N> G = H.adjoint().lazyProduct(H);
  G.diagonal().array() += s2;
  return G;
}

template <int N> static inline void gram_lower(const Mat<N> &H, double s2, Mat<N> &G) {
  for (int j = 0; j < N; j++) {
    G(j, j) = H.col(j).squaredNorm() + s2;
    for (int i = j + 1; i < N; i++) G(i, j) = H.col(i).dot(H.col(j));
  }
}

// What Eigen's documentation tells a user to write.
template <int N> static Sym<N> mmse_llt(const Mat<N> &H, const Vec<N> &y, double s2) {
  Mat<N> G = gram<N>(H, s2);
  Vec<N> x = H.adjoint().lazyProduct(y);
  Eigen::LLT<Mat<N>>(G).solveInPlace(x);
  return slice_all<N>(x);
}

// Skips the 1-norm (N*N hypot calls) that LLT::compute takes for rcond().
template <int N> FLAT static Sym<N> mmse_llt_tuned(const Mat<N> &H, const Vec<N> &y, double s2) {
  Mat<N> G;
  gram_lower<N>(H, s2, G);
  Vec<N> x = H.adjoint().lazyProduct(y);
  Eigen::internal::llt_inplace<cd, Eigen::Lower>::unblocked(G);
  G.template triangularView<Eigen::Lower>().solveInPlace(x);
  G.adjoint().template triangularView<Eigen::Upper>().solveInPlace(x);
  return slice_all<N>(x);
}

// Eigen inverts up to 4x4 in closed form.
FLAT static Sym<4> mmse_inverse(const Mat<4> &H, const Vec<4> &y, double s2) {
  Mat<4> Gi = gram<4>(H, s2).inverse();
  Vec<4> z = H.adjoint().lazyProduct(y);
  return slice_all<4>(Vec<4>(Gi.lazyProduct(z)));
}

// No library: an unrolled LDL^H, one problem at a time.
template <int N> FLAT static Sym<N> mmse_hand(const Mat<N> &H, const Vec<N> &y, double s2) {
  cd L[N][N], U[N][N], x[N];  // U = L*D
  double inv[N];
#pragma GCC unroll 8
  for (int i = 0; i < N; i++) {
    double d = s2;
    cd z = 0;
    for (int r = 0; r < N; r++) d += std::norm(H(r, i)), z += std::conj(H(r, i)) * y(r);
#pragma GCC unroll 8
    for (int j = 0; j < i; j++) {
      cd g = 0;
      for (int r = 0; r < N; r++) g += std::conj(H(r, i)) * H(r, j);
      for (int k = 0; k < j; k++) g -= U[i][k] * std::conj(L[j][k]);
      U[i][j] = g, L[i][j] = g * inv[j];
      d -= std::norm(g) * inv[j];
      z -= L[i][j] * x[j];
    }
    inv[i] = 1 / d, x[i] = z;
  }
#pragma GCC unroll 8
  for (int i = N - 1; i >= 0; i--) {
    x[i] *= inv[i];
    for (int k = i + 1; k < N; k++) x[i] -= std::conj(L[k][i]) * x[k];
  }
  return slice_all<N>(x);
}

static void mmse_itpp(const itpp::cmat &H, const itpp::cvec &y, double s2, itpp::cvec &x) {
  itpp::cmat Hh = H.H(), G = Hh * H;
  for (int i = 0; i < G.rows(); i++) G(i, i) += s2;
  itpp::ls_solve_chol(G, Hh * y, x);
}

template <int N> static void mmse(const std::string &w) {
  if (!want(w)) return;
  Pool<N> P;
  auto ref = detect(w, "eigen-llt", P, .08, .25, [&](int p) { return mmse_llt<N>(P.H[p], P.y[p], P.s2); });
  auto same = [&](const char *peer, auto f) {
    check(w, peer, "differs-from-eigen-llt", differ<N>(detect(w, peer, P, .08, .25, f), ref), 0, 0);
  };
  same("eigen-llt-tuned", [&](int p) { return mmse_llt_tuned<N>(P.H[p], P.y[p], P.s2); });
  if constexpr (N == 4) same("eigen-inverse", [&](int p) { return mmse_inverse(P.H[p], P.y[p], P.s2); });
  same("hand-cxx", [&](int p) { return mmse_hand<N>(P.H[p], P.y[p], P.s2); });
  itpp::cvec x;
  same("itpp-chol", [&](int p) { mmse_itpp(P.iH[p], P.iy[p], P.s2, x); return slice_all<N>(x); });
}
