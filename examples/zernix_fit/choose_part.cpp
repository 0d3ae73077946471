#include <algorithm>

#include "zernix_fit/choose_part.hpp"
#include "zernix_fit/table.hpp"

namespace zernix_fit {
namespace {

/// NaN counts as one, unless the name is a map's: that may be flat inside its pupil.
bool has_two_values(const Measurement& part, Role role) {
  std::vector<double> seen;
  bool has_nan = false;
  for (const double value : part.values.reshaped()) {
    has_nan = has_nan || std::isnan(value);
    if (!std::isnan(value) && std::ranges::count(seen, value) == 0) {
      seen.push_back(value);
      if (seen.size() > 2) {
        return false;
      }
    }
  }
  return !part.is_list() &&
         (seen.size() == 2 || (seen.size() == 1 && has_nan && role != Role::map));
}

class PartChoice {
 public:
  PartChoice(Parts& parts, Form form) : parts_(parts), form_(form) {}

  Measurement named(const std::string& wanted) {
    const std::optional<std::size_t> found = find_part(parts_, wanted);
    if (!found) {
      refuse("there is no part '", excerpt(wanted), "'; the parts are ", list_of(parts_));
    }
    Measurement map = take(*found);
    look_at_the_rest(map);
    if (parts_.size() > 1) {
      map.facts.push_back(in_words());
    }
    return map;
  }

  Measurement likeliest() {
    Measurement map = take(best());
    const std::size_t first = chosen_;
    const std::array shape{map.values.rows(), map.values.cols()};
    const Role by_name = parts_[first].role;
    while (parts_.size() > 1 && parts_[chosen_].role > Role::two_valued && may_load() &&
           has_two_values(map, parts_[chosen_].role)) {
      parts_[chosen_].role = Role::two_valued;
      map = take(best());
    }
    if (shape !=
        std::array{map.values.rows(), map.values.cols()}) {  // so it is no mask of that part
      if (by_name == Role::map) {
        parts_[first].role = by_name;
        map = take(first);
      } else {
        map.warnings.push_back(
            words("part ", title_of(parts_, first),
                  " was passed over, since it has only two values; if it is the map, give --part ",
                  first + 1));
      }
    }
    look_at_the_rest(map);

    const Part& part = parts_[chosen_];
    const auto rival = std::ranges::find(parts_.begin() + static_cast<Index>(chosen_) + 1,
                                         parts_.end(), part.role, &Part::role);
    if (rival != parts_.end()) {
      map.warnings.push_back(words(in_words(), ". That is a guess: give --part ", chosen_ + 1,
                                   " to keep it, or another, such as --part ",
                                   rival - parts_.begin() + 1));
    } else if (parts_.size() > 1) {
      map.facts.push_back(in_words());
    }
    if (has_two_values(map, Role::map)) {
      map.warnings.push_back(words("this has only two values, as a mask does; if it is a map of ",
                                   "heights, give --part ", chosen_ + 1));
    } else if (part.role < Role::unknown) {
      map.warnings.push_back(words(
          "by its ", part.role == Role::two_valued ? "values" : "name", ", '", shortened(part.name),
          "', this is no map of heights; if it is, give --part ", chosen_ + 1));
    }
    return map;
  }

 private:
  [[nodiscard]] std::size_t best() const {
    return static_cast<std::size_t>(std::ranges::max_element(parts_, {}, &Part::role) -
                                    parts_.begin());
  }

  [[nodiscard]] std::string in_words() const {
    return words("part ", title_of(parts_, chosen_), " was taken, of ", list_of(parts_));
  }

  /// A small file can claim any number of packed images.
  [[nodiscard]] bool may_load() const { return loads_ < 1000 && pixels_ < (Index{1} << 27); }

  Measurement load(std::size_t index, Form form) {
    ++loads_;
    Measurement part = parts_[index].load(form);
    pixels_ += part.values.size();
    return part;
  }

  Measurement take(std::size_t index) try {
    chosen_ = index;
    Measurement map = load(index, form_);
    for (std::size_t i = 0; i < parts_.size() && parts_.size() > 1; ++i) {
      map.parts.push_back(parts_[i].name);
    }
    map.part = index;
    return map;
  } catch (const TooLarge&) {
    throw;
  } catch (const std::runtime_error& error) {
    refuse(error.what(), parts_.size() > 1 ? "; " + in_words() + ", and --part picks another" : "");
  }

  /// Finds the masks of the map's size, and names what cannot be read.
  void look_at_the_rest(Measurement& map) {
    constexpr int most_named = 12;
    int unread = 0;
    std::size_t skipped = 0;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      Part& part = parts_[i];
      const bool may_be_mask =
          !map.is_list() && (part.is_text || part.size == parts_[chosen_].size);
      if (i == chosen_ || part.is_mask() || !(may_be_mask || part.role == Role::unreadable)) {
        continue;
      }
      if (may_be_mask && !may_load()) {
        ++skipped;
        continue;
      }
      try {
        part.role = has_two_values(load(i, Form::grid), part.role) ? Role::two_valued : part.role;
      } catch (const std::runtime_error& error) {
        if (!part.is_text && ++unread <= most_named) {
          map.warnings.push_back(
              words("part ", title_of(parts_, i), " cannot be read: ", error.what()));
        }
      }
    }
    if (unread > most_named) {
      map.warnings.push_back(words("nor can ", unread - most_named, " more parts"));
    }
    if (skipped > 0) {
      map.facts.push_back(
          words("the last ", skipped, " parts of its size were not searched for a mask"));
    }
  }

  Parts& parts_;
  Form form_;
  std::size_t chosen_ = 0;
  int loads_ = 0;
  Index pixels_ = 0;
};

}  // namespace

Measurement load_part(Parts& parts, const std::string& wanted, Form form) {
  PartChoice choice(parts, form);
  return wanted.empty() ? choice.likeliest() : choice.named(wanted);
}

}  // namespace zernix_fit
