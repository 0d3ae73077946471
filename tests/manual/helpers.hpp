// For the checks of the manual, in checks.cmake.
#pragma once

#include <iostream>
#include <sstream>
#include <string>

#include "support/checks.hpp"

namespace manual {

using support::gap;

/// The coefficients of Noll's term j, among the first eleven.
inline Eigen::VectorXd noll_term(Eigen::Index j) { return Eigen::VectorXd::Unit(11, j - 1); }

/// Takes what is written to std::cout while it lives.
class Output {
 public:
  Output() : console_(std::cout.rdbuf(text_.rdbuf())) {}
  ~Output() { std::cout.rdbuf(console_); }

  /// What was written since the last call.
  std::string take() {
    std::string written = text_.str();
    text_.str("");
    return written;
  }

 private:
  std::ostringstream text_;
  std::streambuf* console_;
};

}  // namespace manual
