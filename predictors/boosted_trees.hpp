#pragma once

#include <cstdint>
#include <memory>
#include <span>

namespace cachecast {

/// A regression by XGBoost, with LRB's settings. Rows lie end to end, and NaN is a missing value.
class BoostedTrees {
 public:
  /// Throws Error if XGBoost is not installed.
  static void expect_library();

  BoostedTrees(std::span<const float> rows, std::span<const float> labels, std::uint64_t seed);

  /// One number a row, valid until the next call.
  std::span<const float> predict(std::span<const float> rows);

 private:
  std::size_t width_;
  std::shared_ptr<void> booster_;
  std::shared_ptr<void> proxy_;  ///< XGBoost's handle on the rows of a prediction.
};

}  // namespace cachecast
