#include <algorithm>

#include "zernix_fit/parts.hpp"
#include "zernix_fit/table.hpp"

namespace zernix_fit {
namespace {

constexpr Index most_parts = 100'000;

/// By the first word of the name, or of its last step if it is a path.
Role role_of(const std::string& name) {
  const std::string last = example::lower_case(name.substr(name.rfind('/') + 1));
  const std::string word = last.substr(0, last.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
  const auto among = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, word) > 0;
  };
  if (among({"mask", "dq", "flags"})) {
    return Role::mask;
  }
  if (among({"amplitude", "intensity", "weight", "weights", "variance", "psf"}) ||
      last.starts_with("power distribution")) {
    return Role::other;
  }
  return among({"primary", "surface", "wavefront", "opd", "wfe", "phase", "height", "sag", "sci"})
             ? Role::map
             : Role::unknown;
}

Index checked_planes(double count) {
  if (!(count >= 1 && count <= most_parts && count == std::floor(count))) {
    throw TooLarge(
        words("the header claims ", count, " planes, but the limit is 1 to ", most_parts));
  }
  return static_cast<Index>(count);
}

}  // namespace

Measurement as_image(Measurement image, Form form) {
  if (!allows_image(form)) {
    refuse("this is a ", image.form, ", to which that --form does not apply");
  }
  return image;
}

Part::Part(const std::string& title, std::string extent, std::function<Measurement(Form)> loader)
    : name(example::printable(title)),
      size(std::move(extent)),
      load(std::move(loader)),
      role(role_of(name)) {}

Part Part::unreadable(const std::string& title, const std::string& reason) {
  Part part(title, "unreadable", [=](Form /*form*/) -> Measurement { refuse(reason); });
  part.role = Role::unreadable;
  return part;
}

Stack::Stack(double count, double height, double width)
    : planes(checked_planes(count)), rows(height), columns(width) {}

Stack::Stack(const std::vector<double>& shape) : planes(1) {
  std::vector<std::size_t> axes;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    if (shape[i] != 1 || shape.size() == 2) {
      axes.push_back(i);
    }
  }
  if (axes.size() == 3) {
    planes_last = shape[axes[2]] < std::min(shape[axes[0]], shape[axes[1]]);
    axis = axes[planes_last ? 2 : 0];
    planes = checked_planes(shape[axis]);
    std::erase(axes, axis);
  }
  if (axes.size() != 2) {
    refuse("the array's number of axes is ", axes.size(), ", but must be 2, or 3 for a stack");
  }
  rows = shape[axes[0]];
  columns = shape[axes[1]];
}

void Stack::check_bytes(double each) const {
  if (each * static_cast<double>(planes) * rows * columns >
      static_cast<double>(example::max_file_bytes)) {
    throw TooLarge(words("the header claims ", planes, " by ", rows, " by ", columns,
                         " numbers, which is past the limit of 4 GiB"));
  }
}

void add_planes(Parts& parts, const std::string& name, const Stack& stack,
                const std::function<Measurement(Index plane, Form)>& load) {
  checked_planes(static_cast<double>(std::ssize(parts) + stack.planes));
  for (Index plane = 0; plane < stack.planes; ++plane) {
    parts.emplace_back(
        stack.planes == 1 ? name : words(name, name.empty() ? "" : " ", "plane ", plane + 1),
        words(stack.columns, " by ", stack.rows), [=](Form form) { return load(plane, form); });
  }
}

std::optional<std::size_t> find_part(const Parts& parts, const std::string& wanted) {
  const std::string key = example::lower_case(wanted);
  for (std::size_t way = 0; way < 5; ++way) {
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const std::string& name = parts[i].name;
      const auto is = [&](const std::string& spelling) {
        return key == example::lower_case(spelling);
      };
      const std::array matches{is(std::to_string(i + 1)), wanted == name,
                               is(name) || is("/" + name), is(shortened(name)), is(excerpt(name))};
      if (matches.at(way)) {
        return i;
      }
    }
  }
  return std::nullopt;
}

std::string shortened(const std::string& name) {
  const std::size_t step = name.rfind('/');
  return excerpt(name) == name || step == std::string::npos ? excerpt(name)
                                                            : "..." + excerpt(name.substr(step));
}

std::string title_of(const Parts& parts, std::size_t i) {
  return words(i + 1, parts[i].name.empty() ? "" : " ", shortened(parts[i].name));
}

std::string list_of(const Parts& parts) {
  constexpr std::size_t most = 12;
  std::string list;
  for (std::size_t i = 0; i < std::min(parts.size(), most); ++i) {
    list += words(i > 0 ? ", " : "", title_of(parts, i), " (", parts[i].size, ")");
  }
  return parts.size() > most ? words(list, ", and so on to ", parts.size()) : list;
}

}  // namespace zernix_fit
