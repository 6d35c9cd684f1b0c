// K-best, sphere decoding and soft ML.
#pragma once
#include "harness.h"

// y = Hx + n as z = Rx + n'. Eigen's Householder R has a real diagonal.
struct Triangle {
  Mat<4> R;
  Vec<4> z;
  Triangle(const Mat<4> &H, const Vec<4> &y) {
    Eigen::HouseholderQR<Mat<4>> h(H);
    R = h.matrixQR(), z = y;
    for (int k = 0; k < 4; k++) {  // Q^H y; quicker than householderQ().adjoint() * y
      cd t = z(k);
      for (int i = k + 1; i < 4; i++) t += std::conj(R(i, k)) * z(i);
      t *= h.hCoeffs()(k);
      z(k) -= t;
      for (int i = k + 1; i < 4; i++) z(i) -= R(i, k) * t;
    }
  }
  cd residual(int l, const Sym<4> &s) const {
    cd b = z(l);
    for (int j = l + 1; j < 4; j++) b -= R(l, j) * point(s[j]);
    return b;
  }
};

static Sym<4> kbest_eigen(const Mat<4> &H, const Vec<4> &y) {
  constexpr int K = 16;
  struct Path { double d; Sym<4> s; };
  Triangle T(H, y);
  Path keep[K] = {}, cand[K * 16];
  int n = 1;
  for (int l = 3; l > 0; l--) {
    double r = T.R(l, l).real();
    int m = 0;
    for (int k = 0; k < n; k++) {
      cd b = T.residual(l, keep[k].s);
      double dr[4], di[4];
      for (int a = 0; a < 4; a++) {
        double u = b.real() - r * level(a), v = b.imag() - r * level(a);
        dr[a] = keep[k].d + u * u, di[a] = v * v;
      }
      for (int a = 0; a < 16; a++, m++) cand[m] = {dr[a >> 2] + di[a & 3], keep[k].s}, cand[m].s[l] = a;
    }
    if (m > K) std::nth_element(cand, cand + K, cand + m, [](auto &a, auto &b) { return a.d < b.d; });
    std::copy_n(cand, n = K, keep);
  }
  Path best{1e300, {}};  // last layer: only each path's nearest child can win
  double r = T.R(0, 0).real(), ri = 1 / r;
  for (Path p : keep) {
    cd b = T.residual(0, p.s);
    p.s[0] = slice(b * ri);
    p.d += std::norm(b - r * point(p.s[0]));
    if (p.d < best.d) best = p;
  }
  return best.s;
}

// Depth-first Schnorr-Euchner search over the 8 real dimensions, unsorted QR.
struct Sphere : Triangle {
  using Triangle::Triangle;
  double best = 1e300;
  Sym<4> cur{}, arg{};
  template <int D> void down(double d, cd b) {
    constexpr int l = D / 2;
    if (D & 1) b = residual(l, cur);
    double r = R(l, l).real(), v = D & 1 ? b.real() : b.imag();
    int a = slice1(v / r), lo = a, hi = a;
    for (;;) {
      double e = v - r * level(a), t = d + e * e;
      if (t >= best) return;
      cur[l] = D & 1 ? a * 4 : (cur[l] & 12) | a;
      if constexpr (D == 0) { best = t, arg = cur; return; } else down<D - 1>(t, b);
      if (hi - lo == 3) return;
      bool up = lo == 0 || (hi < 3 && std::abs(v - r * level(hi + 1)) < std::abs(v - r * level(lo - 1)));
      a = up ? ++hi : --lo;
    }
  }
};

// All 65536 candidates, no QR: the check for the searches.
static std::vector<Sym<4>> ml_exhaustive(const Pool<4> &P) {
  std::vector<Sym<4>> out(POOL);
  for (int p = 0; p < POOL; p++) {
    Vec<4> a[256], b[256];
    for (int i = 0; i < 256; i++) {
      a[i] = P.y[p] - P.H[p].col(0) * point(i & 15) - P.H[p].col(1) * point(i >> 4);
      b[i] = P.H[p].col(2) * point(i & 15) + P.H[p].col(3) * point(i >> 4);
    }
    double best = 1e300;
    for (int i = 0; i < 256; i++)
      for (int j = 0; j < 256; j++)
        if (double d = (a[i] - b[j]).squaredNorm(); d < best)
          best = d, out[p] = {uint8_t(i & 15), uint8_t(i >> 4), uint8_t(j & 15), uint8_t(j >> 4)};
  }
  return out;
}

static void ml(const std::string &w) {
  if (!want(w)) return;
  Pool<4> P;
  auto ref = ml_exhaustive(P);
  // IT++'s sphere decoder is ND_UPAM's: 8 unit-energy 4PAM streams. The real form is made untimed.
  std::vector<itpp::mat> H;
  std::vector<itpp::vec> y;
  for (int p = 0; p < POOL; p++) {
    itpp::mat a = itpp::real(P.iH[p]), b = itpp::imag(P.iH[p]);
    H.push_back(itpp::concat_vertical(itpp::concat_horizontal(a, -b), itpp::concat_horizontal(b, a)) * std::sqrt(0.5));
    y.push_back(itpp::concat(itpp::real(P.iy[p]), itpp::imag(P.iy[p])));
  }
  itpp::ND_UPAM pam(8, 4), one(1, 4);
  int levelOf[4];
  for (int b = 0; b < 4; b++) levelOf[b] = slice1(one.modulate_bits(itpp::dec2bin(2, b))(0) * std::sqrt(0.5));
  itpp::QLLRvec llr;
  const char *env = std::getenv("PEERS_RADIUS");  // first radius, for tuning
  double r0 = env ? std::atof(env) : 0.6;
  auto got = detect(w, "itpp-sphere", P, .002, .04, [&](int p) {
    failed |= pam.sphere_decoding(y[p], H[p], r0, 1000, 1.5, llr) != 0;
    auto lv = [&](int i) { return levelOf[2 * (llr(2 * i) < 0) + (llr(2 * i + 1) < 0)]; };
    Sym<4> s;
    for (int i = 0; i < 4; i++) s[i] = lv(i) * 4 + lv(i + 4);
    return s;
  });
  check(w, "itpp-sphere", "differs-from-exhaustive", differ<4>(got, ref), 0, 0);
  got = detect(w, "hand-cxx-eigen-qr", P, .002, .04, [&](int p) {
    Sphere s(P.H[p], P.y[p]);
    s.down<7>(0, 0);
    return s.arg;
  });
  check(w, "hand-cxx-eigen-qr", "differs-from-exhaustive", differ<4>(got, ref), 0, 0);
}

static void kbest(const std::string &w) {
  if (!want(w)) return;
  Pool<4> P;
  auto got = detect(w, "eigen", P, .002, .04, [&](int p) { return kbest_eigen(P.H[p], P.y[p]); });
  check(w, "eigen", "differs-from-exhaustive", differ<4>(got, ml_exhaustive(P)), 0, .02);
}

// QPSK at 10 dB, so that there are errors to count.
static void mlsoft(const std::string &w) {
  if (!want(w)) return;
  Pool<4> P;
  const double s2 = 0.4;
  itpp::ND_UQAM qam(4, 4);
  std::vector<itpp::bvec> bits;
  for (int p = 0; p < POOL; p++) {
    bits.push_back(itpp::randb(8));
    P.iy[p] = P.iH[p] * qam.modulate_bits(bits[p]) + itpp::randn_c(4) * std::sqrt(s2);
  }
  itpp::QLLRvec prior = itpp::zeros_i(8);
  std::vector<itpp::QLLRvec> llr(POOL, prior);
  auto run = [&](const char *peer, itpp::Modulator_ND::Soft_Demod_Method m) {
    bench(w, peer, POOL, [&] {
      for (int p = 0; p < POOL; p++) qam.demodulate_soft_bits(P.iy[p], P.iH[p], s2, prior, llr[p], m);
    });
    int e = 0;
    for (int p = 0; p < POOL; p++)
      for (int i = 0; i < 8; i++) e += (llr[p](i) < 0) != (bits[p](i) == 1);
    check(w, peer, "BER", e / (8.0 * POOL), .005, .04);
  };
  run("itpp-logmap", itpp::Modulator_ND::FULL_ENUM_LOGMAP);
  run("itpp-maxlog", itpp::Modulator_ND::FULL_ENUM_MAXLOG);
}
