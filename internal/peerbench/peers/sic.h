// Ordered MMSE-SIC.
#pragma once
#include "harness.h"

// One inverse, then a rank-one downdate per layer; decisions are unbiased.
FLAT static Sym<4> sic_eigen(const Mat<4> &H, const Vec<4> &y, double s2) {
  Mat<4> G = gram<4>(H, s2), E = G.inverse();
  Vec<4> z = H.adjoint().lazyProduct(y);
  Eigen::Array4d done = Eigen::Array4d::Zero();
  Sym<4> s;
  for (int step = 0;; step++) {
    int k;
    double e = (E.diagonal().real().array() + done).minCoeff(&k);
    Vec<4> c = E.col(k);
    s[k] = slice(c.dot(z) * (1 / (1 - s2 * e)));
    if (step == 3) return s;
    done(k) = 1e300;
    z -= G.col(k) * point(s[k]);
    Vec<4> ce = c * (1 / e);
    E -= ce.lazyProduct(c.adjoint());
  }
}

// The textbook form, inverting afresh for each layer: the check for sic_eigen.
static Sym<4> sic_textbook(itpp::cmat H, itpp::cvec y, double s2) {
  std::vector<int> left{0, 1, 2, 3};
  Sym<4> s;
  for (int n = 4; n > 0; n--) {
    itpp::cmat E = itpp::inv(H.H() * H + itpp::eye_c(n) * cd(s2));
    int k = itpp::min_index(itpp::real(itpp::diag(E)));
    int d = s[left[k]] = slice((E * (H.H() * y))(k) / (1 - s2 * E(k, k).real()));
    y -= H.get_col(k) * point(d);
    if (n > 1) H.del_col(k);
    left.erase(left.begin() + k);
  }
  return s;
}

static void sic(const std::string &w) {
  if (!want(w)) return;
  Pool<4> P;
  auto got = detect(w, "eigen", P, .02, .12, [&](int p) { return sic_eigen(P.H[p], P.y[p], P.s2); });
  std::vector<Sym<4>> ref;
  for (int p = 0; p < POOL; p++) ref.push_back(sic_textbook(P.iH[p], P.iy[p], P.s2));
  check(w, "eigen", "differs-from-textbook", differ<4>(got, ref), 0, 0);
}
