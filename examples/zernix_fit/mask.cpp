#include "common/text_file.hpp"
#include "zernix_fit/mask.hpp"
#include "zernix_fit/parts.hpp"

namespace zernix_fit {
namespace {

using Flags = Eigen::ArrayXX<bool>;

bool has_shape_of(const Measurement& map, const Measurement& mask) {
  return !map.is_list() && !mask.is_list() && mask.values.rows() == map.values.rows() &&
         mask.values.cols() == map.values.cols();
}

/// The lesser value of a mask that has just two, neither of them zero.
std::optional<double> lesser_of_two(const Eigen::ArrayXXd& mask) {
  const double low = mask.isFinite().select(mask, HUGE_VAL).minCoeff();
  const double high = mask.isFinite().select(mask, -HUGE_VAL).maxCoeff();
  const bool has_two = low < high && (mask == low || mask == high || !mask.isFinite()).all();
  return has_two && low != 0 && high != 0 ? std::optional(low) : std::nullopt;
}

/// Ones mark the pupil in optics, and bad pixels in astronomy. The side to leave out is the one on
/// which the map is mostly empty or zero, and has little of its data.
std::optional<Flags> side_to_keep(const MatrixXd& map, const Eigen::ArrayXXd& mask) {
  const Flags zeros = mask == (mask.allFinite() ? lesser_of_two(mask).value_or(0) : 0);
  const Flags others = !zeros && mask.isFinite();
  const Flags live = map.array().isFinite() && map.array() != 0;
  const auto is_dead = [&](const Flags& side, const Flags& rest) {
    const Index own = (side && live).count();
    return 2 * own < side.count() && 2 * own < (rest && live).count();
  };
  if (const Flags finite = zeros || others; !others.any() || !zeros.any()) {
    return is_dead(finite, !finite) ? Flags(!finite) : finite;
  }
  if (!is_dead(zeros, others) && !is_dead(others, zeros)) {
    return std::nullopt;
  }
  return is_dead(zeros, others) ? others : zeros;
}

std::string both_sides(const std::string& source, const Eigen::ArrayXXd& mask) {
  const double base = lesser_of_two(mask).value_or(0);
  const double other = (mask != base && mask.isFinite()).select(mask, -HUGE_VAL).maxCoeff();
  return words("give --mask ", source, "=", exactly(base), " or --mask ", source, "=",
               exactly(other), " for the value to keep");
}

Index data_outside(const Measurement& map, const Flags& kept) {
  return (!kept && map.values.array().isFinite()).count();
}

}  // namespace

MaskChoice::MaskChoice(const std::string& option) : source(option) {
  if (const std::size_t sign = option.rfind('='); sign != std::string::npos) {
    kept = example::parse_number(std::string_view(option).substr(sign + 1));
    source.resize(kept ? sign : source.size());
  }
}

void apply_mask(Measurement& map, const Measurement& mask, const MaskChoice& choice) {
  if (!has_shape_of(map, mask)) {
    refuse("a mask must be an image of its map's size, but the map is a ", map.form, " of ",
           map.values.cols(), " by ", map.values.rows(), " and the mask ", mask.values.cols(),
           " by ", mask.values.rows());
  }
  Eigen::ArrayXXd values = mask.values;
  if (mask.flipped != map.flipped) {
    values.colwise().reverseInPlace();
    map.facts.emplace_back("the mask's rows run the other way, and were turned to match");
  }
  const std::optional<Flags> kept =
      choice.kept ? Flags(values == *choice.kept) : side_to_keep(map.values, values);
  if (!kept) {
    refuse("it is not clear which side of the mask is good: ", both_sides(choice.source, values));
  }
  if (!choice.kept && !values.allFinite() && lesser_of_two(values)) {  // they may label segments
    map.warnings.push_back("both values of the mask are kept; if one is bad, " +
                           both_sides(choice.source, values));
  }
  const char* const side = (*kept && values == 0).any()          ? "zeros"
                           : (*kept && !values.isFinite()).any() ? "empty pixels"
                           : (values == 0).any()                 ? "non-zeros"
                                                                 : "chosen side";
  map.facts.push_back(words("the mask keeps its ", side, ", and leaves out ",
                            data_outside(map, *kept), " samples"));
  map.values = kept->select(map.values, missing);
}

void offer_mask(Measurement& map, const Measurement& mask, std::size_t part) {
  if (!has_shape_of(map, mask)) {
    return;
  }
  const std::string number = std::to_string(part + 1);
  const bool may_be_labels = !mask.values.allFinite() && lesser_of_two(mask.values);
  const std::optional<Flags> kept =
      may_be_labels ? std::nullopt : side_to_keep(map.values, mask.values);
  if (!kept || data_outside(map, *kept) > 0) {
    map.warnings.push_back(words("part ", number, " ", shortened(map.parts[part]),
                                 " is a mask that is not in use: ",
                                 kept ? words("to leave out the ", data_outside(map, *kept),
                                              " samples that it marks, give --mask ", number)
                                      : both_sides(number, mask.values)));
  }
}

}  // namespace zernix_fit
