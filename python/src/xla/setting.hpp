// The plan and the grid of a compiled call, built from the description that the program carries.
#pragma once

#include <algorithm>
#include <cstring>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "../verbs.hpp"

namespace binding::compiled {

/// Hands out the doubles that zernix/jax/_native.py packed, in their order.
class Description {
 public:
  explicit Description(std::string_view bytes) : rest_(bytes) {}

  double number() {
    double value = 0;
    if (rest_.size() < sizeof value) {
      detail::fail("the description of a plan ends early");
    }
    std::memcpy(&value, rest_.data(), sizeof value);
    rest_.remove_prefix(sizeof value);
    return value;
  }

  int integer() { return static_cast<int>(number()); }

  template <class ModeType>
  std::vector<ModeType> modes() {
    std::vector<ModeType> list(static_cast<std::size_t>(number()));
    for (ModeType& mode : list) {
      if constexpr (std::same_as<ModeType, Mode>) {
        mode = {integer(), integer()};
      } else {
        mode = {integer(), integer(), integer()};
      }
    }
    return list;
  }

  Eigen::VectorXd axis() {
    Eigen::VectorXd entries(static_cast<Index>(number()));
    std::ranges::generate(entries, [this] { return number(); });
    return entries;
  }

 private:
  std::string_view rest_;
};

struct Setting {
  explicit Setting(Description from)
      : kind(static_cast<Kind>(from.integer())), plan(plan_for(kind, from)) {
    if (kind == Kind::pixel_grid) {
      const int rows = from.integer();
      const int columns = from.integer();
      pixels.emplace(rows, columns,
                     PixelGridOptions{.centre_row = from.number(),
                                      .centre_column = from.number(),
                                      .radius = from.number(),
                                      .y_up = from.integer() != 0,
                                      .keep_outside = from.integer() != 0,
                                      .obscuration = from.number()});
    } else if (kind == Kind::polar_grid) {
      axes = {from.axis(), from.axis()};
    } else if (kind == Kind::toroidal_grid) {
      axes = {from.axis(), from.axis(), from.axis()};
    }
  }

  /// How many of a call's operands are coordinates.
  [[nodiscard]] std::size_t coordinate_count() const {
    return pixels || !axes.empty() ? 0 : plan.index() + 1;
  }

  Kind kind;
  std::variant<Line, Disc, Torus> plan;
  std::vector<Eigen::VectorXd> axes;  ///< Of a tensor grid.
  std::optional<PixelGrid> pixels;

 private:
  static std::variant<Line, Disc, Torus> plan_for(Kind kind, Description& from) {
    const auto algorithm = static_cast<Algorithm>(from.integer());
    const auto norm = static_cast<Norm>(from.integer());
    const double obscuration = from.number();
    const int field_periods = from.integer();
    if (kind == Kind::rho) {
      return Line(from.modes<Mode>(), {algorithm});
    }
    if (kind == Kind::toroidal_points || kind == Kind::toroidal_grid) {
      return Torus(from.modes<ToroidalMode>(), field_periods, {algorithm});
    }
    return Disc(from.modes<Mode>(), norm, {obscuration, algorithm});
  }
};

/// The settings last used, by the digest of their description. XLA could keep one with each
/// program, but its calls for that differ between versions, where those for a plain call do not.
class RecentSettings {
 public:
  std::shared_ptr<const Setting> find(std::string_view digest, std::string_view description) {
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(entries_, digest, &Entry::digest);
    if (found != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, found);
    } else {
      entries_.push_front(
          {std::string(digest), std::make_shared<Setting>(Description(description))});
      entries_.resize(std::min(entries_.size(), capacity));
    }
    return entries_.front().setting;
  }

 private:
  static constexpr std::size_t capacity = 64;

  struct Entry {
    std::string digest;
    std::shared_ptr<const Setting> setting;
  };

  std::mutex mutex_;
  std::list<Entry> entries_;
};

}  // namespace binding::compiled
