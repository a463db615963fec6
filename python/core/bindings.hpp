#pragma once

#include "python/core/call.hpp"

namespace cachecast::python {

void bind_traces(py::module_& module);
void bind_components(py::module_& module);

}  // namespace cachecast::python
