// NumPy's .npy: a version, a Python dictionary with the type, the order and the shape, then the
// array.
#include <cstdint>

#include "zernix_fit/formats/fields.hpp"
#include "zernix_fit/formats/formats.hpp"

namespace zernix_fit {
namespace {

/// What stands between `open` and `close` after a key of the dictionary.
std::string_view entry(std::string_view header, std::string_view key, char open, char close) {
  const std::size_t start = header.find(open, header.find(':', header.find(key)));
  if (start == std::string_view::npos) {
    refuse("the NumPy header has no ", key);
  }
  header.remove_prefix(start + 1);
  return header.substr(0, header.find(close));
}

template <class T>
double element(std::string_view data, std::size_t i, std::endian order) {
  return static_cast<double>(binary_field<T>(data, i * sizeof(T), order));
}

auto element_reader(std::string_view type) {
  using Reader = std::pair<std::string_view, decltype(&element<float>)>;
  for (const auto& [name, reader] : std::initializer_list<Reader>{{"f8", element<double>},
                                                                  {"f4", element<float>},
                                                                  {"i8", element<std::int64_t>},
                                                                  {"i4", element<std::int32_t>},
                                                                  {"i2", element<std::int16_t>},
                                                                  {"i1", element<std::int8_t>},
                                                                  {"u8", element<std::uint64_t>},
                                                                  {"u4", element<std::uint32_t>},
                                                                  {"u2", element<std::uint16_t>},
                                                                  {"u1", element<std::uint8_t>}}) {
    if (type.size() == 3 && type.ends_with(name)) {
      return reader;
    }
  }
  refuse("the array's type, '", type.substr(0, 20), "', is not read: save a.astype(float)");
}

}  // namespace

std::optional<Table> read_numpy(std::string_view bytes) {
  if (!bytes.starts_with("\x93NUMPY")) {
    return std::nullopt;
  }
  const bool short_header = binary_field<char>(bytes, 6, std::endian::little) == 1;
  const std::size_t length = short_header
                                 ? binary_field<std::uint16_t>(bytes, 8, std::endian::little)
                                 : binary_field<std::uint32_t>(bytes, 8, std::endian::little);
  const std::string_view header = bytes.substr(short_header ? 10 : 12, length);
  const std::string_view data = bytes.substr((short_header ? 10 : 12) + header.size());
  const std::string_view type = entry(header, "descr", '\'', '\'');
  const auto read = element_reader(type);
  const std::vector<std::string_view> shape = split({1, entry(header, "shape", '(', ')')}, ", L");
  if (shape.size() != 2) {
    refuse("the array has ", shape.size(), " dimensions: save one with 2");
  }
  const double rows = example::parse_number(shape[0]).value_or(0);
  const double columns = example::parse_number(shape[1]).value_or(0);
  const std::size_t room = data.size() / static_cast<std::size_t>(type[2] - '0');
  const bool long_list =
      rows > max_side && columns <= 5 && rows * columns <= static_cast<double>(room);
  Size size = checked_size(long_list ? 1 : rows, columns, room);
  size.rows = static_cast<Index>(rows);

  const bool by_columns = example::trimmed(entry(header, "fortran_order", ':', ',')) == "True";
  const std::endian order = type[0] == '>' ? std::endian::big : std::endian::little;
  return Table{MatrixXd::NullaryExpr(size.rows, size.columns, [&](Index i, Index j) {
    return read(data,
                static_cast<std::size_t>(by_columns ? i + j * size.rows : i * size.columns + j),
                order);
  })};
}

}  // namespace zernix_fit
