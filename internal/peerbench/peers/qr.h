// QR. Rows named -R find R only, and -QR an explicit Q too.
#pragma once
#include "linear.h"

template <int N> static void qr(const std::string &w) {
  if (!want(w)) return;
  Pool<N> P;
  Mat<N> Q, R;
  itpp::cmat iQ, iR;
  auto run = [&](const char *peer, bool withQ, bool it, auto f) {
    bench(w, peer, POOL, [&] { for (int p = 0; p < POOL; p++) f(p), escape(&Q), escape(&R); });
    double err = 0;
    for (int p = 0; p < POOL; p++) {
      f(p);
      if (it) R = Mat<N>::Map(iR._data());
      if (it && withQ) Q = Mat<N>::Map(iQ._data());
      R.template triangularView<Eigen::StrictlyLower>().setZero();
      err += (gram<N>(R, 0) - gram<N>(P.H[p], 0)).norm();
      if (withQ) err += (Q.lazyProduct(R) - P.H[p]).norm();
    }
    check(w, peer, "residual", err / POOL, 0, 1e-12);
  };
  Eigen::HouseholderQR<Mat<N>> h;
  run("eigen-R", false, false, [&](int p) { R = h.compute(P.H[p]).matrixQR(); });
  run("eigen-QR", true, false, [&](int p) { R = h.compute(P.H[p]).matrixQR(), Q = h.householderQ(); });
  run("itpp-R", false, true, [&](int p) { itpp::qr(P.iH[p], iR); });
  run("itpp-QR", true, true, [&](int p) { itpp::qr(P.iH[p], iQ, iR); });
}
