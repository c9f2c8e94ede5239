#include "plain.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <limits>

namespace jointeig::plain {
namespace {

using M = Eigen::MatrixXcd;
using Set = std::vector<M>;

Set copy_of(const Matrices& A) { return {A.begin(), A.end()}; }
M identity(Index n) { return M::Identity(n, n); }
M bracket(const M& X, const M& Y) { return X * Y - Y * X; }
double inner(const M& X, const M& Y) { return X.conjugate().cwiseProduct(Y).sum().real(); }

M off(M X) {
  X.diagonal().setZero();
  return X;
}

Set transformed(Set A, const M& U) {
  const M V = U.inverse();
  for (M& matrix : A) {
    matrix = V * matrix * U;
  }
  return A;
}

double cost_at_identity(const Set& D) {
  double f = 0;
  for (const M& Dk : D) {
    f += off(Dk).squaredNorm() / 2;
  }
  return f;
}

M gradient_at_identity(const Set& D) {
  M G = M::Zero(D[0].rows(), D[0].rows());
  for (const M& Dk : D) {
    G += bracket(Dk.adjoint(), off(Dk));
  }
  return G;
}

M hessian_at_identity(const Set& D, const M& Z) {
  M H = M::Zero(Z.rows(), Z.rows());
  for (const M& Dk : D) {
    const M O = off(Dk);
    H += bracket(Dk.adjoint(), off(bracket(Dk, Z))) + bracket(Z.adjoint(), O) * Dk.adjoint() +
         bracket(O, (Z * Dk).adjoint());
  }
  return H;
}

/// The step rule along S, at I.
double step_size(const Set& D, const M& G, const M& S) {
  double gauss_newton = 0;
  double second_term = 0;
  for (const M& Dk : D) {
    gauss_newton += off(bracket(Dk, S)).squaredNorm();
    second_term += 2 * inner(off(Dk), bracket(S, S * Dk));
  }
  const double curvature = gauss_newton + second_term;
  const double bound = 1 / (2 * S.norm());
  return std::clamp(-inner(G, S) / (curvature > 0 ? curvature : gauss_newton), -bound, bound);
}

M gaps(const M& Dk) {
  const Index n = Dk.rows();
  return Dk.diagonal().replicate(1, n) - Dk.diagonal().transpose().replicate(n, 1);
}

/// ⟨G, G/P⟩
double stationarity(const Set& D, const M& G) {
  const Index n = G.rows();
  Eigen::MatrixXd o = Eigen::MatrixXd::Zero(n, n);
  Eigen::MatrixXd P = o;
  for (const M& Dk : D) {
    o += off(Dk).cwiseAbs2();
    P += gaps(Dk).cwiseAbs2();
  }
  const Eigen::VectorXd r = o.rowwise().sum();
  const Eigen::VectorXd c = o.colwise().sum().transpose();
  P += c.replicate(1, n) + r.transpose().replicate(n, 1) - 2 * o.transpose();
  P.diagonal() = 2 * (r + c);
  return G.cwiseAbs2().cwiseQuotient(P).sum();
}

/// U, D_k = U⁻¹A_kU and the costs so far.
struct State {
  State(const Matrices& A, const Matrix& start, const Settings& run_settings)
      : settings(run_settings),
        U(start),
        D(transformed(copy_of(A), U)),
        trace{cost_at_identity(D)} {}

  void move_to(M next_U, Set next_D) {
    U = std::move(next_U);
    D = std::move(next_D);
    trace.push_back(cost_at_identity(D));
    if (settings.after_iteration) {
      settings.after_iteration(iterations());
    }
  }

  void multiply(const M& T) { move_to(U * T, transformed(std::move(D), T)); }

  [[nodiscard]] int iterations() const { return static_cast<int>(trace.size()) - 1; }
  [[nodiscard]] double change() const { return std::abs(trace[trace.size() - 2] - trace.back()); }

  [[nodiscard]] bool descent_is_over(const M& G) const {
    const bool stationary = stationarity(D, G) <= settings.tolerance * trace.back();
    const bool settled = iterations() > 0 && change() < settings.least_decrease * trace[0];
    return iterations() >= settings.max_iterations || stationary || settled;
  }

  [[nodiscard]] bool taylor_is_over() const {
    return iterations() >= settings.max_iterations ||
           (iterations() > 0 && change() < settings.tolerance * trace[trace.size() - 2]);
  }

  [[nodiscard]] Run run() const { return {U, trace}; }

  const Settings& settings;
  M U;
  Set D;
  std::vector<double> trace;
};

/// Daniel's rule, given H(S̃).
double conjugacy(const M& G, const M& carried, const M& H) {
  const double denominator = inner(carried, H);
  return denominator > 0 ? std::max(0.0, inner(G, H) / denominator) : 0;
}

Run multiplicative(State state, bool conjugate) {
  M carried;
  for (M G = gradient_at_identity(state.D); !state.descent_is_over(G);
       G = gradient_at_identity(state.D)) {
    M S = -G;
    if (carried.size() != 0) {
      S += conjugacy(G, carried, hessian_at_identity(state.D, carried)) * carried;
    }
    const M T = identity(S.rows()) + step_size(state.D, G, S) * S;
    const M T_inverse = T.inverse();
    for (M& Dk : state.D) {
      Dk = T_inverse * Dk * T;
    }
    state.move_to(state.U * T, std::move(state.D));
    if (conjugate) {
      carried = T_inverse * S;
    }
  }
  return state.run();
}

Run additive(const Matrices& A, State state, bool conjugate) {
  M S;
  for (M G = gradient_at_identity(state.D); !state.descent_is_over(G);
       G = gradient_at_identity(state.D)) {
    const M V = state.U.inverse();
    const M gradient = V.adjoint() * G;
    if (conjugate && S.size() != 0) {
      S = -gradient + conjugacy(gradient, S, V.adjoint() * hessian_at_identity(state.D, V * S)) * S;
    } else {
      S = -gradient;
    }
    const M U = state.U + step_size(state.D, G, V * S) * S;
    state.move_to(U, transformed(copy_of(A), U));
  }
  return state.run();
}

M newton_direction(const Set& D, const M& G) {
  M s = M::Zero(G.rows(), G.rows());
  M r = -G;
  M p = r;
  for (int l = 0; l < 100 && r.squaredNorm() >= 0.1 * G.squaredNorm(); ++l) {
    const M Hp = hessian_at_identity(D, p);
    const double curvature = inner(p, Hp);
    if (curvature <= 0) {
      return -G;
    }
    const double rr = r.squaredNorm();
    s += rr / curvature * p;
    r -= rr / curvature * Hp;
    p = r + r.squaredNorm() / rr * p;
  }
  return s;
}

/// Σ conj(g_k)∘O_k and Σ|g_k|²
struct TaylorSums {
  explicit TaylorSums(const Set& D) : B(M::Zero(D[0].rows(), D[0].rows())), Gamma(B.real()) {
    for (const M& Dk : D) {
      const M g = gaps(Dk);
      B += g.conjugate().cwiseProduct(Dk);
      Gamma += g.cwiseAbs2();
    }
  }

  [[nodiscard]] M step(double nu) const { return off(-B.array() / (Gamma.array() + nu)); }

  M B;
  Eigen::MatrixXd Gamma;
};

bool take_penalised_step(State& state) {
  const TaylorSums sums(state.D);
  double nu = 0;
  for (int raise = 0; raise <= 20; ++raise) {
    const M Z = sums.step(nu);
    if (Z.norm() <= 0.5) {
      const M T = identity(Z.rows()) + Z;
      Set next = transformed(state.D, T);
      if (cost_at_identity(next) < state.trace.back()) {
        state.move_to(state.U * T, std::move(next));
        return true;
      }
    }
    nu = nu > 0 ? 4 * nu : 2 * sums.B.norm() / 256;
  }
  return false;
}

}  // namespace

double cost(const Matrices& A, const Matrix& U) {
  return cost_at_identity(transformed(copy_of(A), U));
}

Matrix gradient(const Matrices& A, const Matrix& U) {
  const M V = M(U).inverse();
  return M(V.adjoint() * gradient_at_identity(transformed(copy_of(A), U)));
}

double hessian_form(const Matrices& A, const Matrix& U, const Matrix& Z, const Matrix& W) {
  const M V = M(U).inverse();
  const M X = V * M(Z);
  const M Y = V * M(W);
  double sum = 0;
  for (const M& Dk : transformed(copy_of(A), U)) {
    sum += inner(off(bracket(Dk, X)), bracket(Dk, Y)) +
           inner(off(Dk), bracket(X, Y * Dk) + bracket(Y, X * Dk));
  }
  return sum;
}

Matrix hessian_operator(const Matrices& A, const Matrix& U, const Matrix& Z) {
  const M V = M(U).inverse();
  return M(V.adjoint() * hessian_at_identity(transformed(copy_of(A), U), V * M(Z)));
}

Matrix eigenvectors(const Matrix& matrix) {
  return Eigen::ComplexEigenSolver<M>(M(matrix)).eigenvectors();
}

Matrix eig_sum(const Matrices& A) { return rjd(A, Matrix::Ones(static_cast<Index>(A.size()), 1)); }

Run jd_mg(const Matrices& A, const Matrix& start, const Settings& settings) {
  return multiplicative({A, start, settings}, false);
}

Run jd_mcg(const Matrices& A, const Matrix& start, const Settings& settings) {
  return multiplicative({A, start, settings}, true);
}

Run jd_g(const Matrices& A, const Matrix& start, const Settings& settings) {
  return additive(A, {A, start, settings}, false);
}

Run jd_cg(const Matrices& A, const Matrix& start, const Settings& settings) {
  return additive(A, {A, start, settings}, true);
}

Run jd_mqn(const Matrices& A, const Matrix& start, const Settings& settings) {
  State state(A, start, settings);
  for (M G = gradient_at_identity(state.D); !state.descent_is_over(G);
       G = gradient_at_identity(state.D)) {
    const M S = newton_direction(state.D, G);
    state.multiply(identity(S.rows()) + step_size(state.D, G, S) * S);
  }
  return state.run();
}

Run wjdte(const Matrices& A, const Matrix& start, const Settings& settings) {
  State state(A, start, settings);
  while (!state.taylor_is_over()) {
    const M Z = TaylorSums(state.D).step(0);
    double numerator = 0;
    double denominator = 0;
    for (const M& Dk : state.D) {
      const M C = off(bracket(Dk, Z));
      numerator += inner(Dk, C);
      denominator += C.squaredNorm();
    }
    state.multiply(identity(Z.rows()) + std::clamp(-numerator / denominator, -1.0, 1.0) * Z);
  }
  return state.run();
}

Run jdte_ep(const Matrices& A, const Matrix& start, const Settings& settings) {
  State state(A, start, settings);
  while (!state.taylor_is_over() && take_penalised_step(state)) {
  }
  return state.run();
}

Matrix rjd(const Matrices& A, const Matrix& weights) {
  const Set set = copy_of(A);
  Eigen::ComplexEigenSolver<M> solver;
  M best;
  double least = std::numeric_limits<double>::infinity();
  for (Index trial = 0; trial < weights.cols(); ++trial) {
    M combination = M::Zero(set[0].rows(), set[0].rows());
    for (Index k = 0; k < weights.rows(); ++k) {
      combination += weights(k, trial) * set[k];
    }
    const M& U = solver.compute(combination).eigenvectors();
    const double f = weights.cols() > 1 ? cost_at_identity(transformed(set, U)) : 0;
    if (f < least) {
      least = f;
      best = U;
    }
  }
  return best;
}

}  // namespace jointeig::plain
