// The parts of a file: FITS extensions, planes of a stack, HDF5 data sets, blocks of a report.
#pragma once

#include <functional>

#include "zernix_fit/measurement.hpp"

namespace zernix_fit {

/// How to read a table of numbers.
enum class Form : std::uint8_t { automatic, grid, axes, points, slopes };

inline bool allows_image(Form form) { return form == Form::automatic || form == Form::grid; }

/// For a format that is always an image. Throws if the form is another.
Measurement as_image(Measurement image, Form form);

/// What a part's name or its values say that it is, from the least likely map to the most.
enum class Role : std::uint8_t { unreadable, mask, two_valued, other, unknown, map };

struct Part {
  std::string name;
  std::string size;  ///< In words.
  std::function<Measurement(Form)> load;
  Role role;
  bool is_text = false;  ///< Then its shape shows only when it is read, and need not be a grid.

  Part(const std::string& title, std::string extent, std::function<Measurement(Form)> loader);

  /// One whose loading gives the reason. It goes after the others, so that their numbers do not
  /// depend on it.
  static Part unreadable(const std::string& title, const std::string& reason);

  [[nodiscard]] bool is_mask() const { return role == Role::mask || role == Role::two_valued; }
};

using Parts = std::vector<Part>;

/// The shape of one or more images, as a header claims it.
struct Stack {
  Index planes;
  double rows;
  double columns;
  std::size_t axis = 0;  ///< That of the planes.
  bool planes_last = false;

  Stack(double count, double height, double width);

  /// Axes of one are dropped. Of three, the planes lie along the first, or the last if it is the
  /// shortest.
  explicit Stack(const std::vector<double>& shape);

  /// Throws TooLarge if no file may hold it, at so many bytes to a pixel.
  void check_bytes(double each) const;
};

void add_planes(Parts& parts, const std::string& name, const Stack& stack,
                const std::function<Measurement(Index plane, Form)>& load);

/// The part with this name, or this number from 1.
std::optional<std::size_t> find_part(const Parts& parts, const std::string& wanted);

/// For printing. A path keeps its end.
std::string shortened(const std::string& name);

/// "2 OPD".
std::string title_of(const Parts& parts, std::size_t i);

/// "1 AMPLITUDE (33 by 33), 2 OPD (33 by 33)".
std::string list_of(const Parts& parts);

}  // namespace zernix_fit
