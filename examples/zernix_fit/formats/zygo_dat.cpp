// MetroPro's binary .dat: a big-endian header, the intensity frames, then the phase as 32-bit
// counts from the top row down.
#include <cstdint>

#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

enum ZygoField : std::uint8_t {  // offsets in the header
  header_size = 6,
  intensity_bytes = 60,
  phase_width = 68,
  phase_height = 70,
  scale_factor = 164,
  wavelength = 168,
  obliquity = 176,
  pixel_pitch = 184,
  phase_resolution = 218
};

}  // namespace

std::optional<Measurement> read_zygo_dat(std::string_view bytes) {
  if (!bytes.starts_with("\x88\x1B\x03")) {
    return std::nullopt;
  }
  const auto field = [&]<class T>(T /*type*/, std::size_t offset) {
    return binary_field<T>(bytes, offset, std::endian::big);
  };
  const std::size_t start =
      std::size_t{field(std::uint32_t{}, header_size)} + field(std::uint32_t{}, intensity_bytes);
  const Size size =
      checked_size(field(std::uint16_t{}, phase_height), field(std::uint16_t{}, phase_width),
                   (bytes.size() - std::min(start, bytes.size())) / 4);
  constexpr std::array<double, 3> counts_per_fringe{4096, 32768, 131072};
  const std::uint16_t resolution = field(std::uint16_t{}, phase_resolution);
  if (resolution >= counts_per_fringe.size()) {
    refuse("the header's phase resolution, ", resolution, ", is not one of MetroPro's");
  }
  const double wave = 1e9 * checked_positive(field(0.F, wavelength), "wavelength");
  const double per_count = wave * checked_positive(field(0.F, scale_factor), "scale factor") *
                           checked_positive(field(0.F, obliquity), "obliquity") /
                           counts_per_fringe[resolution];
  constexpr std::int32_t first_invalid = 2'147'483'640;
  RowMajor heights(size.rows, size.columns);
  for (Index i = 0; i < heights.size(); ++i) {
    const std::int32_t count = field(std::int32_t{}, start + 4 * static_cast<std::size_t>(i));
    heights(i) = count >= first_invalid ? missing : count * per_count;
  }
  Measurement map{.form = "Zygo MetroPro .dat",
                  .values = heights,
                  .unit = "nm",
                  .facts = {words("a wave is ", wave, " nm")}};
  if (const double pitch = field(0.F, pixel_pitch); pitch > 0) {
    map.facts.push_back(words("a pixel is ", 1e3 * pitch, " mm"));
  }
  return map;
}

}  // namespace zernix_fit
