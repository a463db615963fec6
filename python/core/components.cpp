// Policies, admission rules and prefetchers that hand each hook to a Python object.

#include <pybind11/stl.h>

#include <cachecast/admission.hpp>
#include <cachecast/policy.hpp>
#include <cachecast/prefetcher.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "python/core/bindings.hpp"
#include "python/core/instance.hpp"

namespace cachecast::python {
namespace {

template <class Argument>
void tell(py::handle method, const Argument& argument) {
  if (method) call_python([&] { method(Argument(argument)); });
}

[[noreturn]] void reject_answer(py::handle method, py::handle answer, const char* wanted) {
  throw py::type_error(fmt::format("{}() must give {}, not {}",
                                   std::string(py::str(method.attr("__qualname__"))), wanted,
                                   std::string(py::repr(answer))));
}

/// None is refused, since it usually means a forgotten `return`.
bool as_bool(py::handle method, const py::object& answer) {
  if (answer.is_none()) reject_answer(method, answer, "True or False");
  return py::bool_(answer).cast<bool>();
}

ObjectId as_object(py::handle method, py::handle answer) {
  if (PyIndex_Check(answer.ptr()) != 0) {
    const py::ssize_t number = PyNumber_AsSsize_t(answer.ptr(), nullptr);
    if (number >= 0 && number < py::ssize_t{kNoObject}) return static_cast<ObjectId>(number);
  }
  reject_answer(method, answer, "objects by their numbers");
}

void add_report(py::handle method, Record& fields) {
  if (!method) return;
  call_python([&] {
    for (const auto& [name, value] : py::dict(method())) {
      fields.set(std::string(py::str(name)),
                 value.is_none()                    ? Value()
                 : py::isinstance<py::str>(value)   ? Value(value.cast<std::string>())
                 : py::isinstance<py::bool_>(value) ? Value(value.cast<bool>())
                 : PyIndex_Check(value.ptr()) != 0  ? Value(value.cast<std::int64_t>())
                                                    : Value(value.cast<double>()));
    }
  });
}

class PythonPolicy {
 public:
  explicit PythonPolicy(const PolicyContext& context)
      : instance_("policy", context.parameters, context.trace, context.storage.capacity(),
                  context.training.front()) {}

  void on_request(const Access& access) { tell(on_request_, access); }
  bool admit(const Access& access) {
    return !admit_ || call_python([&] { return as_bool(admit_, admit_(Access(access))); });
  }
  void on_store(const Access& access) { tell(on_store_, access); }
  void on_hit(const Access& access) { tell(on_hit_, access); }
  void on_remove(ObjectId object) { tell(on_remove_, object); }
  ObjectId victim() {
    return call_python([&] { return as_object(victim_, victim_()); });
  }
  void report(Record& fields) const { add_report(report_, fields); }

 private:
  Instance instance_;
  py::handle on_request_ = instance_.method("on_request");
  py::handle admit_ = instance_.method("admit");
  py::handle on_store_ = instance_.method("on_store");
  py::handle on_hit_ = instance_.method("on_hit");
  py::handle on_remove_ = instance_.method("on_remove");
  py::handle victim_ = instance_.method("victim");
  py::handle report_ = instance_.method("report");
};

class PythonAdmission final : public Admission {
 public:
  explicit PythonAdmission(const AdmissionContext& context)
      : instance_("admission", context.parameters, context.trace, context.capacity, {}) {}

  bool admits(const Access& miss, Bytes bytes) override {
    return call_python([&] { return as_bool(admits_, admits_(Access(miss), bytes)); });
  }
  void on_request(const Access& access) override { tell(on_request_, access); }
  void forget(ObjectId object) override { tell(forget_, object); }

 private:
  Instance instance_;
  py::handle admits_ = instance_.method("admits");
  py::handle on_request_ = instance_.method("on_request");
  py::handle forget_ = instance_.method("forget");
};

/// Each cell trains an instance of its own, which may thus keep any state.
class PythonModel final : public PrefetchModel {
 public:
  explicit PythonModel(const TrainingContext& context)
      : trace_(context.trace), training_(context.requests), parameters_(context.parameters) {}

  std::unique_ptr<Prefetcher> start(const Capacity& capacity) const override {
    return std::make_unique<Hinter>(*this, capacity);
  }

 private:
  class Hinter final : public Prefetcher {
   public:
    Hinter(const PythonModel& model, Capacity capacity)
        : instance_("prefetcher", model.parameters_, model.trace_, capacity, model.training_) {}

    std::span<const Hint> hints(RequestIndex request) override {
      list_.clear();
      call_python([&] {
        const py::object answer = hints_(request);
        if (!py::isinstance<py::iterable>(answer))
          reject_answer(hints_, answer, "a list of objects");
        for (const py::handle object : answer) list_.push_back({as_object(hints_, object)});
      });
      return list_;
    }
    void report(Record& fields) const override { add_report(report_, fields); }

   private:
    Instance instance_;
    py::handle hints_ = instance_.method("hints");
    py::handle report_ = instance_.method("report");
    std::vector<Hint> list_;
  };

  const Trace& trace_;
  RequestRange training_;
  Parameters parameters_;
};

Parameter declaration_of(const std::string& name, py::handle usual) {
  constexpr double kHuge = 1e18;
  if (py::isinstance<py::bool_>(usual)) return param::toggle(name, usual.cast<bool>(), "");
  if (py::isinstance<py::int_>(usual))
    return param::count(name, usual.cast<std::uint64_t>(), "", 0,
                        static_cast<std::uint64_t>(kHuge));
  if (py::isinstance<py::float_>(usual))
    return param::real(name, usual.cast<double>(), "", -kHuge, kHuge);
  return {name, usual.cast<std::string>(), "", "any text",
          [](std::string_view text, std::string_view /*what*/) { return std::string(text); }};
}

template <class Kind>
void expect_free(const std::vector<const Kind*>& kinds, const std::string& name) {
  for (const Kind* kind : kinds) {
    if (kind->name == name && !kind->is_scripted)
      throw UsageError("'{}' is built in; give the class another name", name);
  }
}

void register_component(const std::string& kind, const std::string& name,
                        const std::string& summary, const py::dict& defaults, bool learns,
                        bool offline) {
  ComponentInfo info{.name = name,
                     .summary = summary,
                     .grade = Grade::plugin,
                     .learns = [learns](const Parameters&) { return learns; },
                     .offline = offline,
                     .is_scripted = true};
  for (const auto& [key, usual] : defaults)
    info.parameters.push_back(declaration_of(key.cast<std::string>(), usual));
  if (kind == "policy") {
    expect_free(policy_kinds(), name);
    const PolicyRegistration<PythonPolicy> registration(info);
  } else if (kind == "admission") {
    expect_free(admission_kinds(), name);
    const AdmissionRegistration<PythonAdmission> registration(info);
  } else {
    expect_free(prefetcher_kinds(), name);
    for (const Parameter& limit : PrefetchLimits::declarations()) {
      if (defaults.contains(limit.name))
        throw UsageError("{}: every prefetcher has a parameter '{}' already", name, limit.name);
    }
    const PrefetcherRegistration<PythonModel> registration(info);
  }
}

}  // namespace

void bind_components(py::module_& module) {
  py::class_<Access>(module, "Access")
      .def_readonly("object", &Access::object)
      .def_readonly("size", &Access::size)
      .def_readonly("now", &Access::now)
      .def_readonly("request", &Access::request)
      .def_readonly("time", &Access::time)
      .def_readonly("fetch_time", &Access::fetch_time)
      .def_property_readonly("is_prefetch",
                             [](const Access& access) { return access.hint != nullptr; });
  module.def("set_instance_maker", Instance::set_maker);
  module.def("register_component", register_component);
}

}  // namespace cachecast::python
