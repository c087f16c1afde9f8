// The workloads on small matrices, with Eigen's matrices of a size that is fixed at compile time.
// Usage: fixed_size WORKLOAD
#include <Eigen/Dense>
#include "peers.h"
using namespace Eigen;

template <int rows, int cols> using Fixed = Matrix<double, rows, cols>;

template <class M> static M drawn(M out, double (*draw)()) {
  for (double &v : out.reshaped()) v = draw();
  return out;
}

static double rational(double x, const double (&terms)[2][8]) {
  double above = 0, below = 0;
  for (int i = 7; i >= 0; i--) above = above * x + terms[0][i], below = below * x + terms[1][i];
  return above / below;
}

// rnorm(1): Wichura's AS 241 on two uniforms, less its branch for tails below 1e-11, which these draws never reach.
static double normal() {
  static const double centre[2][8] = {
    {3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946, 45921.95393154987,
     67265.7709270087, 33430.57558358813, 2509.0809287301227},
    {1.0, 42.31333070160091, 687.1870074920579, 5394.196021424751, 21213.794301586597, 39307.89580009271,
     28729.085735721943, 5226.495278852854}};
  static const double shoulder[2][8] = {
    {1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684,
     0.2417807251774506, 0.022723844989269184, 0.0007745450142783414},
    {1.0, 2.053191626637759, 1.6763848301838038, 0.6897673349851, 0.14810397642748008, 0.015198666563616457,
     0.0005475938084995345, 1.0507500716444169e-9}};
  const double coarse = std::floor(uniform() * (1 << 27)), p = (coarse + uniform()) / (1 << 27), q = p - 0.5;
  if (std::abs(q) <= 0.425) return q * rational(0.180625 - q * q, centre);
  return std::copysign(rational(std::sqrt(-std::log(std::min(p, 1 - p))) - 1.6, shoulder), q);
}

static const Workloads workloads = {
  {"kalman", [] {
    Matrix4d A = Matrix4d::Identity(), P = A;
    const Matrix4d Q = A * 0.01;
    const Fixed<2, 4> H = Fixed<2, 4>::Identity();
    const Matrix2d R = Matrix2d::Identity() * 0.5;
    A(0, 2) = A(1, 3) = 0.1;
    const Matrix2Xd Z = drawn(Matrix2Xd(2, 100000), uniform);
    Vector4d x = Vector4d::Zero();
    double total = 0;
    for (Index k = 0; k < Z.cols(); k++) {
      x = A * x;
      P = A * P * A.transpose() + Q;
      const Fixed<4, 2> K = P * H.transpose() * (H * P * H.transpose() + R).inverse();
      x += K * (Z.col(k) - H * x);
      P -= K * H * P;
      P = ((P + P.transpose()) / 2).eval();
      total += x[0];
    }
    real(total);
  }},
  {"rolling_regression", [] {
    MatrixX4d X(60000, 4), t_values(60000 - 59, 4);
    X << VectorXd::Ones(60000), drawn(MatrixXd(60000, 3), uniform);
    const VectorXd y = X.col(1) + drawn(VectorXd(60000), uniform);
    for (Index s = 0; s < t_values.rows(); s++) {
      const Fixed<60, 4> Xs = X.middleRows<60>(s);
      const Matrix4d inverse = Xs.transpose().lazyProduct(Xs).inverse();
      const Vector4d beta = inverse * Xs.transpose() * y.segment<60>(s);
      const double variance = (y.segment<60>(s) - Xs * beta).squaredNorm() / 56;
      t_values.row(s) = beta.array() / (inverse.diagonal() * variance).array().sqrt();
    }
    real(t_values.mean());
  }},
  {"small_solves", [] {
    const auto X = drawn<Fixed<40, 5>>(Fixed<40, 5>::Zero(), normal);
    double total = 0;
    for (int i = 1; i <= 60000; i++) {
      const Fixed<40, 1> y = X.col(0) + drawn<Fixed<40, 1>>(Fixed<40, 1>::Zero(), normal);
      const Fixed<5, 5> ridge = X.transpose().lazyProduct(X) + Fixed<5, 5>::Identity() * i / 1e4;
      const Fixed<5, 1> beta = ridge.partialPivLu().solve(X.transpose() * y);
      total += (y - X * beta).squaredNorm();
    }
    real(total);
  }},
};

int main(int argc, char **argv) { return run(workloads, argc, argv); }
