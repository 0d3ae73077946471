// MetroPro's .xyz: a header, then between two lines of "#" a line per pixel, with its column, its
// row from the top, and a height in micrometres or "No Data".
#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {

std::optional<Measurement> read_zygo_xyz(std::string_view text) {
  LineReader lines(text);
  const std::string_view title = example::trimmed(lines.next_not_blank().text);
  if (title.starts_with("Zygo ASCII Data File")) {
    refuse("this is MetroPro's ASCII format, which is not read: export .dat or .xyz");
  }
  if (!title.starts_with("Zygo XYZ Data File")) {
    return std::nullopt;
  }
  lines.next_not_blank();                       // the software
  lines.next_not_blank();                       // the camera
  const Fields window(lines.next_not_blank());  // its origin and size
  const Size size = checked_size(window.number(3), window.number(2), text.size());
  const double left = window.number(0);
  const double top = window.number(1);
  while (example::trimmed(lines.next().text) != "#" && !lines.rest().empty()) {
  }

  Measurement map{.form = "Zygo MetroPro .xyz",
                  .values = MatrixXd::Constant(size.rows, size.columns, missing),
                  .unit = "um"};
  Index count = 0;
  for (Fields pixel(lines.next_not_blank()); pixel.size() > 0 && pixel.word(0) != "#";
       pixel = Fields(lines.next_not_blank()), ++count) {
    const double column = pixel.number(0) - left;
    const double row = pixel.number(1) - top;
    const auto within = [](double place, Index end) {
      return place >= 0 && place < static_cast<double>(end) && place == std::floor(place);
    };
    if (!within(row, size.rows) || !within(column, size.columns)) {
      refuse_at(pixel.line(), "this is not a pixel of the window on line ", window.line().number);
    }
    map.values(static_cast<Index>(row), static_cast<Index>(column)) =
        pixel.word(2).starts_with("no") ? missing : pixel.number(2);
  }
  if (count != map.values.size()) {
    refuse("the header promises ", map.values.size(), " pixels, but there are ", count);
  }
  return map;
}

}  // namespace zernix_fit
