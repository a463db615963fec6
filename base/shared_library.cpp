#include "base/shared_library.hpp"

#include <dlfcn.h>

#include "base/error.hpp"

namespace cachecast {

SharedLibrary::SharedLibrary(std::string file, const std::string& user)
    : file_(std::move(file)), handle_(dlopen(file_.c_str(), RTLD_NOW)) {
  if (handle_ != nullptr) return;
  const std::string_view cause = dlerror();
  const bool lacks_room = cause.find(" map ") != std::string_view::npos;
  throw Error("{} needs {}: {}{}", user, file_.substr(0, file_.find('.')), cause,
              lacks_room ? " (out of memory?)" : "");
}

void* SharedLibrary::address_of(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) throw Error("{} lacks {}", file_, name);
  return address;
}

}  // namespace cachecast
