#pragma once

#include <optional>
#include <string>

#include "base/setting.hpp"
#include "include/cachecast/trace.hpp"

namespace cachecast {

/// A format that traces can be written in. Only `binary` keeps everything.
enum class TraceKind { csv, oracle_general, binary, clf, squid };

/// `--out-format`, whose value trace_kind() takes.
Flag trace_kind_flag();

/// The kind that `name` says or, without a name, the extension of `path`. Throws UsageError.
TraceKind trace_kind(const std::optional<std::string>& name, const std::string& path);

/// Writes a file that appears whole or not at all; "-" is standard output. Warns where reading it
/// back would give other results unless a flag is repeated. Throws Error.
void write_trace(const Trace& trace, const std::string& path, TraceKind kind);

/// Warns of whatever in `trace` this kind of file cannot hold. write_trace() calls it.
void warn_of_losses(const Trace& trace, TraceKind kind);

}  // namespace cachecast
