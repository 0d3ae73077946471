// What compile times are measured against: one QR solve in Eigen.
#include <Eigen/Dense>

Eigen::VectorXd solve(const Eigen::MatrixXd& a, const Eigen::VectorXd& b);

Eigen::VectorXd solve(const Eigen::MatrixXd& a, const Eigen::VectorXd& b) {
  return a.householderQr().solve(b);
}
