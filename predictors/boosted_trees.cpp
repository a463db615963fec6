#include "predictors/boosted_trees.hpp"

#include <xgboost/c_api.h>

#include <limits>
#include <utility>

#include "base/error.hpp"
#include "base/shared_library.hpp"

namespace cachecast {
namespace {

struct XgboostLibrary : SharedLibrary {
  XgboostLibrary() : SharedLibrary(CACHECAST_XGBOOST_FILE, "lrb") {}
};

const XgboostLibrary& xgboost() {
  static const XgboostLibrary library;
  return library;
}

void check(int status) {
  if (status == 0) return;
  const std::string_view message = xgboost().find<decltype(XGBGetLastError)>("XGBGetLastError")();
  throw Error("XGBoost failed: {}", message.substr(0, message.find('\n')));
}

// NOLINTNEXTLINE(cppcoreguidelines-macro-usage): only a macro has both a name and its type.
#define XGBOOST(function) xgboost().find<decltype(function)>(#function)

}  // namespace

void BoostedTrees::expect_library() { xgboost(); }

BoostedTrees::BoostedTrees(std::span<const float> rows, std::span<const float> labels,
                           std::uint64_t seed)
    : width_(rows.size() / labels.size()) {
  void* handle = nullptr;
  check(XGBOOST(XGDMatrixCreateFromMat_omp)(rows.data(), labels.size(), width_,
                                            std::numeric_limits<float>::quiet_NaN(), &handle, 1));
  const std::shared_ptr<void> matrix(handle, XGBOOST(XGDMatrixFree));
  check(XGBOOST(XGDMatrixSetFloatInfo)(matrix.get(), "label", labels.data(), labels.size()));
  void* const matrices = matrix.get();
  check(XGBOOST(XGBoosterCreate)(&matrices, 1, &handle));
  booster_.reset(handle, XGBOOST(XGBoosterFree));
  double label_sum = 0;
  for (const float label : labels) label_sum += label;
  const std::string mean = fmt::format("{}", label_sum / static_cast<double>(labels.size()));
  const std::string seed_text = std::to_string(seed);
  // One thread: cells run side by side already, and sums must not depend on the cores.
  for (const auto& [name, value] :
       std::initializer_list<std::pair<const char*, const char*>>{{"nthread", "1"},
                                                                  {"verbosity", "0"},
                                                                  {"objective", "reg:squarederror"},
                                                                  {"base_score", mean.c_str()},
                                                                  {"tree_method", "hist"},
                                                                  {"grow_policy", "lossguide"},
                                                                  {"max_depth", "0"},
                                                                  {"max_leaves", "32"},
                                                                  {"eta", "0.1"},
                                                                  {"subsample", "0.8"},
                                                                  {"colsample_bytree", "0.8"},
                                                                  {"seed", seed_text.c_str()},
                                                                  {"seed_per_iteration", "1"}})
    check(XGBOOST(XGBoosterSetParam)(booster_.get(), name, value));
  constexpr int kTrees = 32;
  for (int tree = 0; tree < kTrees; ++tree)
    check(XGBOOST(XGBoosterUpdateOneIter)(booster_.get(), tree, matrix.get()));
  check(XGBOOST(XGProxyDMatrixCreate)(&handle));
  proxy_.reset(handle, XGBOOST(XGDMatrixFree));
}

std::span<const float> BoostedTrees::predict(std::span<const float> rows) {
  static const auto predict_dense = XGBOOST(XGBoosterPredictFromDense);
  const std::size_t count = rows.size() / width_;
  const std::string array =
      fmt::format(R"({{"data":[{},true],"shape":[{},{}],"typestr":"<f4","version":3}})",
                  reinterpret_cast<std::uintptr_t>(rows.data()), count, width_);
  const bst_ulong* shape = nullptr;
  bst_ulong dimensions = 0;
  const float* scores = nullptr;
  check(predict_dense(booster_.get(), array.c_str(),
                      R"({"type":0,"training":false,"iteration_begin":0,"iteration_end":0,)"
                      R"("strict_shape":false,"cache_id":0,"missing":NaN})",
                      proxy_.get(), &shape, &dimensions, &scores));
  return {scores, count};
}

}  // namespace cachecast
