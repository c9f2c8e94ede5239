#include "esprit/fft.h"

#include <algorithm>
#include <numbers>
#include <utility>

// Stockham's self-sorting FFT. A pass of radix r splits sequences of length r·m into r of length m.

namespace jointeig {
namespace {

// A complex number as a pair of reals: the arithmetic vectorises, and has no test for infinities.
using Pair = Eigen::Array2d;

Eigen::Map<Pair> pair_at(Complex* z) { return Eigen::Map<Pair>(reinterpret_cast<double*>(z)); }

class Twiddle {
 public:
  explicit Twiddle(Complex w) : real_(w.real(), w.real()), imag_(-w.imag(), w.imag()) {}
  Pair operator()(const Pair& z) const { return real_ * z + imag_ * z.reverse(); }

 private:
  Pair real_, imag_;
};

void radix2_pass(const Vector& roots, Index m, Index width, Complex* x, Complex* y) {
  const Index root_step = roots.size() / (2 * m);
  for (Index p = 0; p < m; ++p, x += width, y += 2 * width) {
    const Twiddle turn(roots[p * root_step]);
    for (Index q = 0; q < width; ++q) {
      const Pair a = pair_at(x + q);
      const Pair b = pair_at(x + q + m * width);
      pair_at(y + q) = a + b;
      pair_at(y + q + width) = turn(a - b);
    }
  }
}

void radix3_pass(const Vector& roots, Index m, Index width, Complex* x, Complex* y) {
  const Index root_step = roots.size() / (3 * m);
  const Pair sine(-std::numbers::sqrt3 / 2, std::numbers::sqrt3 / 2);
  for (Index p = 0; p < m; ++p, x += width, y += 3 * width) {
    const Twiddle once(roots[p * root_step]);
    const Twiddle twice(roots[2 * p * root_step]);
    for (Index q = 0; q < width; ++q) {
      const Pair a = pair_at(x + q);
      const Pair b = pair_at(x + q + m * width);
      const Pair c = pair_at(x + q + 2 * m * width);
      const Pair sum = b + c;
      const Pair even = a - 0.5 * sum;
      const Pair odd = sine * (b - c).reverse();  // i·sin(2π/3)·(b − c)
      pair_at(y + q) = a + sum;
      pair_at(y + q + width) = once(even + odd);
      pair_at(y + q + 2 * width) = twice(even - odd);
    }
  }
}

}  // namespace

Index fft_length(Index length) {
  Index best = 2 * length;
  for (Index threes = 1; threes < best; threes *= 3) {
    Index candidate = threes;
    while (candidate < length) {
      candidate *= 2;
    }
    best = std::min(best, candidate);
  }
  return best;
}

Vector roots_of_unity(Index length) {
  Vector roots(length);
  for (Index k = 0; k < length; ++k) {
    const double turns = static_cast<double>(k) / static_cast<double>(length);
    roots[k] = std::polar(1.0, 2 * std::numbers::pi * turns);
  }
  return roots;
}

Complex* fft(const Vector& roots, Index width, Complex* x, Complex* spare) {
  for (Index length = roots.size(); length > 1;) {
    const Index radix = length % 3 == 0 ? 3 : 2;
    length /= radix;
    (radix == 3 ? radix3_pass : radix2_pass)(roots, length, width, x, spare);
    width *= radix;
    std::swap(x, spare);
  }
  return x;
}

}  // namespace jointeig
