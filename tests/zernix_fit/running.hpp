// zernix-fit with options as a user types them, and the answers that the samples should get.
#pragma once

#include "support/checks.hpp"
#include "zernix_fit/command.hpp"
#include "zernix_fit/samples.hpp"

namespace running {

/// For 6 terms, unless the options ask for another number.
inline zernix_fit::Analysis run(const std::string& bytes, std::string options = "") {
  options += options.find("--terms") == std::string::npos ? " --terms 6" : "";
  std::erase(options, '\'');
  const auto pieces = zernix_fit::split({0, options}, " ");
  const std::vector<std::string> words(pieces.begin(), pieces.end());
  std::vector<const char*> arguments{"zernix-fit", "map"};
  for (const std::string& word : words) {
    arguments.push_back(word.c_str());
  }
  const auto request = std::get<zernix_fit::Request>(
      zernix_fit::parse_command(static_cast<int>(arguments.size()), arguments.data()));
  return analyse(zernix_fit::read(bytes, request.reading), request.choices);
}

inline std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) {
    text += line + "\n";
  }
  return text;
}

inline std::string all_said(const zernix_fit::Analysis& analysis) {
  return joined(analysis.measurement.facts) + joined(analysis.measurement.warnings);
}

inline std::string warnings_of(const std::string& bytes, const std::string& options = "") {
  return joined(run(bytes, options).measurement.warnings);
}

/// The run must print the hint. This gives the run that follows it.
inline zernix_fit::Analysis follow(const std::string& bytes, const std::string& hint,
                                   const std::string& options = "") {
  std::string said;
  try {
    said = all_said(run(bytes, options));
  } catch (const std::runtime_error& error) {
    said = error.what();
  }
  CHECK_THAT(said, support::mentions(hint));
  return run(bytes, options + " " + hint);
}

inline Eigen::VectorXd coefficients_of(const zernix_fit::Analysis& analysis) {
  return Eigen::VectorXd::NullaryExpr(std::ssize(analysis.terms), [&](Eigen::Index j) {
    return analysis.terms[static_cast<std::size_t>(j)].coefficient;
  });
}

inline Eigen::VectorXd known_terms(double y_sign = 1, double x_sign = 1) {
  return support::vector_of({0, 0.5 * x_sign, -0.25 * y_sign, 1, 0.125 * x_sign * y_sign, 0});
}

/// Of the first six terms from those of samples::surface().
inline double error_of(const zernix_fit::Analysis& analysis) {
  return support::gap(coefficients_of(analysis).head(6), known_terms());
}

}  // namespace running
