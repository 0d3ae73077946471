#include <numbers>

#include "common/text_file.hpp"
#include "zernix_fit/units.hpp"

namespace zernix_fit {
namespace {

using Sizes = std::initializer_list<std::pair<std::string_view, double>>;

/// In any case, and in the plural too.
std::optional<double> look_up(std::string_view unit, Sizes sizes) {
  const std::string word = example::lower_case(example::printable(example::trimmed(unit)));
  for (const auto& [name, size] : sizes) {
    if (word == name || (name.size() > 2 && word == std::string(name) + "s")) {
      return size;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> nanometres_in(std::string_view unit) {
  if (const std::size_t times = unit.find('*'); times != std::string_view::npos) {
    const auto length = nanometres_in(unit.substr(0, times));
    const auto slope = look_up(unit.substr(times + 1),
                               {{"rad", 1}, {"mrad", 1e-3}, {"urad", 1e-6}, {"µrad", 1e-6}});
    return length && slope ? std::optional(*length * *slope) : std::nullopt;
  }
  // clang-format off
  return look_up(unit, {{"pm", 1e-3}, {"picometer", 1e-3}, {"picometre", 1e-3},
                        {"angstrom", 0.1}, {"angstroem", 0.1}, {"ångström", 0.1}, {"Ångström", 0.1},
                        {"Å", 0.1}, {"\xE2\x84\xAB", 0.1}, {"aa", 0.1},
                        {"nm", 1}, {"nanometer", 1}, {"nanometre", 1},
                        {"um", 1e3}, {"µm", 1e3}, {"μm", 1e3}, {"micron", 1e3},
                        {"micrometer", 1e3}, {"micrometre", 1e3},
                        {"mm", 1e6}, {"millimeter", 1e6}, {"millimetre", 1e6},
                        {"cm", 1e7}, {"centimeter", 1e7}, {"centimetre", 1e7},
                        {"m", 1e9}, {"meter", 1e9}, {"metre", 1e9},
                        {"uin", 25.4}, {"µin", 25.4}, {"μin", 25.4},
                        {"microinch", 25.4}, {"microinches", 25.4},
                        {"in", 25.4e6}, {"inch", 25.4e6}, {"inches", 25.4e6}});
  // clang-format on
}

double either_decimal(std::string_view number) {
  return example::parse_number(number).value_or(
      example::parse_number(number, ',').value_or(missing));
}

double wavelength_from(std::string_view number, std::string_view unit) {
  return either_decimal(number) * nanometres_in(unit).value_or(missing);
}

std::optional<double> period_of(std::string_view unit) {
  constexpr double turn = 2 * std::numbers::pi;
  return look_up(unit,
                 {{"wave", 1}, {"rad", turn}, {"radian", turn}, {"deg", 360}, {"degree", 360}});
}

std::optional<double> one_wave(const Measurement& map, std::optional<double> wavelength) {
  if (const auto period = period_of(map.unit)) {
    return *period * (wavelength && map.wavelength ? *wavelength / *map.wavelength : 1);
  }
  const auto length = nanometres_in(map.unit);
  if (length && (wavelength || map.wavelength)) {
    return (wavelength ? *wavelength : *map.wavelength) / *length;
  }
  return wavelength;
}

}  // namespace zernix_fit
