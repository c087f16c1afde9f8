// The work of dense.R, with Armadillo on OpenBLAS.
#include <armadillo>
#include <chrono>
#include <cstdio>
using namespace arma;

template <class Work> static void time_each(const char *name, int n, long repeats, Work work) {
  const auto started = std::chrono::steady_clock::now();
  double sum = 0;
  for (long r = 0; r < repeats; r++) sum += work();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
  std::printf("%.5g\n", sum);
  std::fprintf(stderr, "%s %d\t%g\n", name, n, taken.count() / repeats);
}

// The barrier keeps g++ from computing only this entry of a small result, or only once.
static double first_of(const mat &result) {
  asm volatile("" : : "r"(result.memptr()) : "memory");
  return result[0];
}

// Like R's qr(), this leaves Q as reflections.
static double first_of_r(mat A) {
  blas_int n = A.n_rows, size = 64 * n, info;
  vec tau(n, fill::none), work(size, fill::none);
  lapack::geqrf(&n, &n, A.memptr(), &n, tau.memptr(), work.memptr(), &size, &info);
  return std::abs(mat(trimatu(A))[0]);
}

int main() {
  for (const int n : {4, 16, 64, 256, 1000, 2000}) {
    mat A(n, n), U, V;
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) A(i, j) = 1.0 / (1 + std::abs(i - j)) + (i == j);
    mat general = A;
    general(0, n - 1) = 1;
    const vec b(n, fill::ones);
    vec d;
    const long repeats = std::ceil(2e8 / (1.0 * n * n * n + 100.0 * n * n + 4000));
    time_each("product", n, repeats, [&] { return first_of(A * A); });
    time_each("solve", n, repeats, [&] { return first_of(solve(general, b)); });
    time_each("chol", n, repeats, [&] { return first_of(chol(A)); });
    time_each("qr", n, repeats, [&] { return first_of_r(A); });
    time_each("svd", n, (repeats + 9) / 10, [&] { return svd_econ(U, d, V, A), std::abs(U[0]); });
    time_each("eigen", n, (repeats + 9) / 10, [&] { return eig_sym(d, V, A), std::abs(V(0, n - 1)); });
  }
}
