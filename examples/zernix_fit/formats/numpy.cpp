// NumPy's .npy: a version, a Python dictionary with the type, the order and the shape, then the
// array. Another may follow it.
#include <cstdint>

#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

/// The value of a key of the dictionary, without its quotes or brackets.
std::string_view entry(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) {
    refuse("the NumPy header has no ", key);
  }
  header = example::trimmed(header.substr(colon + 1));
  return example::trimmed(
      header.substr(0, header.find_first_of(header.starts_with('(') ? ")" : ",}")), "'\"( \t");
}

template <class T>
double element(std::string_view data, std::size_t i, std::endian order) {
  return static_cast<double>(binary_field<T>(data, i * sizeof(T), order));
}

auto element_reader(std::string_view type) {
  using Reader = std::pair<std::string_view, decltype(&element<float>)>;
  const std::string_view code = example::trimmed(type, "<>|=");
  for (const auto& [name, reader] : std::initializer_list<Reader>{{"f8", element<double>},
                                                                  {"f4", element<float>},
                                                                  {"i8", element<std::int64_t>},
                                                                  {"i4", element<std::int32_t>},
                                                                  {"i2", element<std::int16_t>},
                                                                  {"i1", element<std::int8_t>},
                                                                  {"u8", element<std::uint64_t>},
                                                                  {"u4", element<std::uint32_t>},
                                                                  {"u2", element<std::uint16_t>},
                                                                  {"u1", element<std::uint8_t>},
                                                                  {"b1", element<std::uint8_t>}}) {
    if (code == name && type.ends_with(name)) {
      return reader;
    }
  }
  refuse("the array's type, '", excerpt(type), "', is not read: ",
         code.starts_with('f')   ? "save a.astype(float)"
         : code.starts_with('c') ? "it is complex, so save its phase, numpy.angle(a), unwrapped"
                                 : "save an array of plain numbers");
}

/// Adds the parts of one array, and returns the bytes after it.
std::string_view add_array(std::string_view bytes, Parts& parts) {
  const bool short_header = binary_field<char>(bytes, 6, std::endian::little) == 1;
  const std::size_t length = short_header
                                 ? binary_field<std::uint16_t>(bytes, 8, std::endian::little)
                                 : binary_field<std::uint32_t>(bytes, 8, std::endian::little);
  const std::string_view header = bytes.substr(short_header ? 10 : 12, length);
  const std::string_view data = bytes.substr((short_header ? 10 : 12) + header.size());
  const std::string_view type = entry(header, "descr");
  const auto read = element_reader(type);
  const std::endian order = type[0] == '>' ? std::endian::big : std::endian::little;
  const std::string_view by_columns = entry(header, "fortran_order");
  if (by_columns != "True" && by_columns != "False") {
    refuse("the NumPy header's fortran_order is neither True nor False");
  }
  std::vector<double> shape;
  for (const std::string_view side : split({1, entry(header, "shape")}, ", L")) {
    shape.push_back(example::parse_number(side).value_or(0));
  }
  const Stack stack(shape);
  const auto item = static_cast<std::size_t>(type.back() - '0');
  if (stack.planes > 1 || stack.columns <= 32) {  // an image alone meets the limit of a side
    stack.check_bytes(static_cast<double>(item));
  }
  const std::size_t room = data.size() / item / static_cast<std::size_t>(stack.planes);
  const bool long_list = stack.rows > max_side && stack.columns <= 32 && stack.columns >= 1 &&
                         stack.rows * stack.columns <= static_cast<double>(room);
  Size size = checked_size(long_list ? 1 : stack.rows, stack.columns, room);
  size.rows = static_cast<Index>(stack.rows);

  const bool reversed = by_columns == "True";
  const bool planes_fastest = stack.planes_last != reversed;
  const Index area = size.rows * size.columns;
  add_planes(parts, "", stack, [=](Index plane, Form form) {
    Table table{MatrixXd::NullaryExpr(size.rows, size.columns, [&](Index i, Index j) {
      const Index pixel = reversed ? i + j * size.rows : i * size.columns + j;
      const Index place = planes_fastest ? pixel * stack.planes + plane : pixel + area * plane;
      return read(data, static_cast<std::size_t>(place), order);
    })};
    Measurement map = read_table(table, form);
    map.form = "NumPy " + map.form;
    return map;
  });
  return data.substr(item * static_cast<std::size_t>(area * stack.planes));
}

}  // namespace

Parts numpy_parts(std::string_view bytes) {
  Parts parts;
  while (bytes.starts_with("\x93NUMPY")) {
    try {
      bytes = add_array(bytes, parts);
    } catch (const std::runtime_error&) {
      if (parts.empty()) {
        throw;
      }
      break;  // a later array need not be a map
    }
  }
  return parts;
}

}  // namespace zernix_fit
