#include "tests/support/loopback_server.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>

#include "base/error.hpp"
#include "tests/support/locations.hpp"

namespace cachecast::testing {
namespace {

void read_request_head(int connection) {
  std::string head;
  for (char byte = 0; !head.ends_with("\r\n\r\n") && read(connection, &byte, 1) == 1;) head += byte;
}

}  // namespace

LoopbackServer::LoopbackServer(std::string reply, std::function<void()> before_closing)
    : listener_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t length = sizeof address;
  if (bind(listener_, generic, length) != 0 || listen(listener_, 1) != 0 ||
      getsockname(listener_, generic, &length) != 0) {
    throw Error("cannot listen on loopback: {}", system_message(errno));
  }
  url_ = fmt::format("http://127.0.0.1:{}/trace.gz", ntohs(address.sin_port));
  thread_ =
      std::thread([this, reply = std::move(reply), before_closing = std::move(before_closing)] {
        for (int connection = 0;
             (connection = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC)) >= 0;) {
          read_request_head(connection);
          send(connection, reply.data(), reply.size(), MSG_NOSIGNAL);
          before_closing();
          close(connection);
        }
      });
}

LoopbackServer::~LoopbackServer() {
  shutdown(listener_, SHUT_RDWR);
  thread_.join();
  close(listener_);
}

std::string http_reply(const std::string& body, const std::string& status) {
  return fmt::format("HTTP/1.1 {}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{}", status,
                     body.size(), body);
}

Outcome download_from(const LoopbackServer& server, const std::string& arguments,
                      const std::string& prefix) {
  return run_shell(fmt::format("no_proxy='*' {} cachecast download {} --url {}", prefix, arguments,
                               server.url()));
}

}  // namespace cachecast::testing
