// Zygo's .datx, which is HDF5: the data sets under /Data, from the top row down, whose attributes
// say how to read them. In another HDF5 file, any data set of numbers is a table.
#include "zernix_fit/formats/zygo.hpp"

#if defined(ZERNIX_FIT_HAS_HDF5)
#include <memory>

#include <hdf5.h>
#endif

namespace zernix_fit {

#if defined(ZERNIX_FIT_HAS_HDF5)
namespace {

template <class Status>
Status checked_hdf5(Status status) {
  if (status < 0) {
    refuse(
        "the HDF5 file is damaged or cut short, or needs a newer library, or a filter that is not "
        "built in");
  }
  return status;
}

/// Owns any kind of identifier.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked_hdf5(id)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

class DataSet {
 public:
  DataSet(hid_t file, const std::string& path) : set_(H5Dopen2(file, path.c_str(), H5P_DEFAULT)) {}

  [[nodiscard]] bool is_text() const {
    return H5Tget_class(Handle(H5Dget_type(set_))) == H5T_STRING;
  }

  /// Throws unless it holds numbers, and holds them in this file.
  void check_storage() const {
    const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(set_)));
    if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM) {
      refuse("it does not hold real numbers");
    }
    const Handle storage(H5Dget_create_plist(set_));
    if (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL) {
      refuse("its numbers are in another file");
    }
  }

  [[nodiscard]] std::vector<double> shape() const {
    std::array<hsize_t, H5S_MAX_RANK> sides{};
    const int rank =
        checked_hdf5(H5Sget_simple_extent_dims(Handle(H5Dget_space(set_)), sides.data(), nullptr));
    return {sides.begin(), sides.begin() + rank};
  }

  [[nodiscard]] RowMajor plane(const Stack& stack, Index which) const {
    const Size size = checked_size(stack.rows, stack.columns, max_side * max_side);
    const std::vector<double> sides = shape();
    std::vector<hsize_t> counts(sides.begin(), sides.end());
    std::vector<hsize_t> starts(counts.size());
    if (stack.planes > 1) {
      starts[stack.axis] = static_cast<hsize_t>(which);
      counts[stack.axis] = 1;
    }
    const Handle slab(H5Dget_space(set_));
    checked_hdf5(
        H5Sselect_hyperslab(slab, H5S_SELECT_SET, starts.data(), nullptr, counts.data(), nullptr));
    const Handle memory(H5Screate_simple(static_cast<int>(counts.size()), counts.data(), nullptr));
    RowMajor image(size.rows, size.columns);
    checked_hdf5(H5Dread(set_, H5T_NATIVE_DOUBLE, memory, slab, H5P_DEFAULT, image.data()));
    return image;
  }

  /// NaN if there is no such attribute.
  [[nodiscard]] double number(const char* name) const {
    double value = missing;
    return read(name, H5T_NATIVE_DOUBLE, &value) ? value : missing;
  }

  /// It is read in its own type, since HDF5 converts neither the character set nor a fixed length
  /// to a variable one.
  [[nodiscard]] std::string text(const char* name) const {
    if (H5Aexists(set_, name) <= 0) {
      return "";
    }
    const Handle type(H5Aget_type(Handle(H5Aopen(set_, name, H5P_DEFAULT))));
    std::string found;
    if (H5Tis_variable_str(type) > 0) {
      char* variable = nullptr;
      const bool is_read = read(name, type, static_cast<void*>(&variable));
      const std::unique_ptr<char, decltype(&H5free_memory)> owner(variable, H5free_memory);
      found = is_read && variable != nullptr ? variable : "";
    } else if (const H5T_class_t kind = H5Tget_class(type);
               (kind == H5T_STRING || kind == H5T_OPAQUE) && H5Tget_size(type) <= (1 << 16)) {
      std::string fixed(H5Tget_size(type), '\0');
      found = read(name, type, fixed.data()) ? fixed.substr(0, fixed.find('\0')) : "";
    }
    return excerpt(example::trimmed(found));
  }

  /// The second of a converter's parameters is its scale.
  [[nodiscard]] double scale_of(const char* converter) const {
    const Handle type(H5Tcreate(H5T_COMPOUND, sizeof(hvl_t)));
    H5Tinsert(type, "Parameters", 0, Handle(H5Tvlen_create(H5T_NATIVE_DOUBLE)));
    hvl_t parameters{};
    const bool found = read(converter, type, &parameters);
    const std::unique_ptr<void, decltype(&H5free_memory)> owner(parameters.p, H5free_memory);
    return found && parameters.len > 1 ? static_cast<const double*>(parameters.p)[1] : 0;
  }

 private:
  /// Only an attribute of one value.
  bool read(const char* name, hid_t type, void* to) const {
    if (H5Aexists(set_, name) <= 0) {
      return false;
    }
    const Handle attribute(H5Aopen(set_, name, H5P_DEFAULT));
    return H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1 &&
           H5Aread(attribute, type, to) >= 0;
  }

  Handle set_;
};

Measurement zygo_map(const DataSet& set, const RowMajor& stored) {
  const double no_data = set.number("No Data");
  Measurement map{
      .form = "Zygo .datx",
      .values = (stored.array() == no_data || stored.array() > 1e300).select(missing, stored),
      .unit = set.text("Unit")};
  const ZygoOptics optics{set.number("Wavelength"), set.number("Interferometric Scale Factor"),
                          set.number("Obliquity Factor"), set.scale_of("X Converter")};
  if (example::lower_case(map.unit) == "fringes") {
    map.values *= optics.nanometres_per_fringe();
    map.unit = "nm";
  } else if (const auto length = nanometres_in(map.unit)) {
    map.values *= *length;
    map.unit = "nm";
  }
  optics.describe(map);
  if (const double down = set.scale_of("Y Converter"); optics.pixel_pitch > 0 && down > 0) {
    set_stretch(map, optics.pixel_pitch / down);
  }
  return map;
}

/// Of data sets, and of whatever cannot be opened. Links to other files are not followed.
std::vector<std::string> paths_under(hid_t file, const std::string& group) {
  std::vector<std::string> paths;
  const auto add = [](hid_t parent, const char* name, const H5L_info_t* link,
                      void* list) -> herr_t {
    if (link->type != H5L_TYPE_HARD) {
      return 0;
    }
    if (const hid_t object = H5Oopen(parent, name, H5P_DEFAULT);
        object < 0 || H5Iget_type(Handle(object)) == H5I_DATASET) {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    }
    return 0;
  };
  checked_hdf5(
      H5Lvisit_by_name(file, group.c_str(), H5_INDEX_NAME, H5_ITER_INC, add, &paths, H5P_DEFAULT));
  return paths;
}

bool has_hard_link(hid_t file, const char* path) {
  H5L_info_t link{};
  return H5Lget_info(file, path, &link, H5P_DEFAULT) >= 0 && link.type == H5L_TYPE_HARD;
}

/// None for text, a list or a single number.
std::optional<Stack> stack_in(const DataSet& set) {
  const std::vector<double> shape = set.shape();
  if (set.is_text() || std::ranges::count_if(shape, [](double side) { return side > 1; }) < 2) {
    return std::nullopt;
  }
  set.check_storage();
  return Stack(shape);
}

Parts data_sets_of(std::string& bytes) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  H5PLset_loading_state(0);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked_hdf5(H5Pset_fapl_core(access, 1 << 16, false));
  checked_hdf5(H5Pset_file_image(access, bytes.data(), bytes.size()));
  std::string().swap(bytes);
  // The name must be that of no file.
  const auto file = std::make_shared<Handle>(H5Fopen("/dev/null/image", H5F_ACC_RDONLY, access));
  const bool is_zygo = has_hard_link(*file, "/Data") && has_hard_link(*file, "/Data/Surface");
  const std::string group = is_zygo ? "/Data/" : "/";
  Parts parts;
  Parts unread;
  for (const std::string& path : paths_under(*file, group)) {
    const std::string name = path.substr(0, path.find("/{"));
    std::optional<Stack> found;
    try {
      found = stack_in(DataSet(*file, group + path));
    } catch (const TooLarge&) {
      throw;
    } catch (const std::runtime_error& error) {
      unread.push_back(Part::unreadable(name, error.what()));
    }
    if (!found) {
      continue;
    }
    const Stack stack = *found;
    add_planes(parts, name, stack, [=](Index plane, Form form) {
      const DataSet set(*file, group + path);
      if (is_zygo) {
        return as_image(zygo_map(set, set.plane(stack, plane)), form);
      }
      Table table{set.plane(stack, plane)};
      Measurement map = read_table(table, form);
      map.form = "HDF5 " + map.form;
      return map;
    });
  }
  if (parts.empty()) {
    refuse("the HDF5 file has no data set of numbers with two or three axes",
           unread.empty() ? "" : " that can be read, only " + list_of(unread));
  }
  parts.insert(parts.end(), unread.begin(), unread.end());
  return parts;
}

}  // namespace
#endif

Parts hdf5_parts(std::string& bytes) {
  std::size_t start = 0;  // after a user block, which is a power of two from 512
  while (start < bytes.size() &&
         !std::string_view(bytes).substr(start).starts_with("\x89HDF\r\n")) {
    start = std::max<std::size_t>(2 * start, 512);
  }
  if (start >= bytes.size()) {
    return {};
  }
#if defined(ZERNIX_FIT_HAS_HDF5)
  return data_sets_of(bytes);
#else
  refuse(
      "this is HDF5, such as Zygo's .datx: build zernix-fit with HDF5 installed, or export .dat");
#endif
}

}  // namespace zernix_fit
