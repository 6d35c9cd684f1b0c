// A whole Monte Carlo trial.
#pragma once
#include "linear.h"

static void link(const std::string &w) {
  if (!want(w)) return;
  const double s2 = 4 / std::pow(10, SNR_DB / 10), sigma = std::sqrt(s2);
  auto run = [&](const char *peer, auto batch) {  // batch: POOL trials, returns bit errors
    double errors = 0, bits = 0;
    bench(w, peer, POOL, [&] { errors += batch(), bits += 16 * POOL; });
    check(w, peer, "BER", errors / bits, .040, .055);
  };
  itpp::QAM qam(16);
  itpp::bvec bits, got;
  itpp::cvec tx, rx(4 * POOL), x, noise;
  itpp::cmat H;
  run("itpp", [&] {
    itpp::randb(16 * POOL, bits);
    qam.modulate_bits(bits, tx);
    for (int p = 0; p < POOL; p++) {
      itpp::randn_c(4, 4, H), itpp::randn_c(4, noise);
      noise *= sigma;
      noise += H * tx.mid(4 * p, 4);
      mmse_itpp(H, noise, s2, x);
      rx.set_subvector(4 * p, x);
    }
    qam.demodulate_bits(rx, got);
    return itpp::BERC::count_errors(bits, got);
  });
  itpp::Complex_Normal_RNG normal;
  itpp::Random_Generator uniform;
  auto eigen = [&](auto detector) {
    int errors = 0;
    for (int p = 0; p < POOL; p++) {
      unsigned b = uniform.genrand_uint32();
      Mat<4> H;
      Vec<4> x, y;
      for (int i = 0; i < 16; i++) H(i) = normal.sample();
      for (int i = 0; i < 4; i++) x(i) = point(gray(b >> 4 * i & 15)), y(i) = sigma * normal.sample();
      y += H.lazyProduct(x);
      Sym<4> s = detector(H, y, s2);
      for (int i = 0; i < 4; i++) errors += __builtin_popcount(gray(s[i]) ^ (b >> 4 * i & 15));
    }
    return errors;
  };
  run("eigen-llt+itpp-rng", [&] { return eigen(mmse_llt<4>); });
  run("eigen-llt-tuned+itpp-rng", [&] { return eigen(mmse_llt_tuned<4>); });
  run("eigen-inverse+itpp-rng", [&] { return eigen(mmse_inverse); });
  run("hand-cxx+itpp-rng", [&] { return eigen(mmse_hand<4>); });
}
