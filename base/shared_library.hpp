#pragma once

#include <string>

namespace cachecast {

/// A system library that few runs need. Loading it on first use keeps every other start fast.
class SharedLibrary {
 public:
  /// Throws Error that starts with `user`, such as "downloading".
  SharedLibrary(std::string file, const std::string& user);

  /// Throws Error if there is none.
  template <class Function>
  Function* find(const char* name) const {
    return reinterpret_cast<Function*>(address_of(name));
  }

 private:
  void* address_of(const char* name) const;

  std::string file_;
  void* handle_;
};

}  // namespace cachecast
