#pragma once

#include <algorithm>
#include <array>
#include <bit>

namespace cachecast {

/// Learns how far a follower's count can be trusted. What followed a rare context once is nearly
/// sure to follow it again in one log, and is chance in another. So for each kind of evidence this
/// compares what the counts promised with what then came.
class CountTrust {
 public:
  struct Evidence {
    float occurrences;
    float count;
  };

  /// The counts of a context that is this common are taken at their word.
  static bool is_plain(float occurrences) { return occurrences > 32; }

  /// The context has occurred again.
  void note_promise(const Evidence& evidence) {
    tallies_[kind_of(evidence)].promised += evidence.count / std::max(1.0F, evidence.occurrences);
  }
  void note_kept(const Evidence& evidence, float count) {
    tallies_[kind_of(evidence)].kept += count;
  }

  float trusted_count(const Evidence& evidence) const {
    if (is_plain(evidence.occurrences)) return evidence.count;
    const Tally& tally = tallies_[kind_of(evidence)];
    return evidence.count * static_cast<float>(tally.kept / tally.promised);
  }

 private:
  static constexpr std::size_t kSteps = 6;

  /// Until it knows better, it believes half.
  struct Tally {
    double promised = 2;
    double kept = 1;
  };

  /// 0 up to 1, 1 up to 2, 2 up to 4, and so on.
  static std::size_t step_of(float value) {
    const auto below = static_cast<unsigned>(std::max(0.0F, value - 0.001F));
    return std::min<std::size_t>(std::bit_width(below), kSteps - 1);
  }
  static std::size_t kind_of(const Evidence& evidence) {
    return step_of(evidence.occurrences) * kSteps + step_of(4 * evidence.count);
  }

  std::array<Tally, kSteps * kSteps> tallies_;
};

}  // namespace cachecast
