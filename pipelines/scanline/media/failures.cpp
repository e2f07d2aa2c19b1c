#include "pipelines/scanline/media/failures.h"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace scanline::command {
namespace {

std::atomic<bool> asked_to_stop = false;

}  // namespace

std::string as_option(const SettingError& error) {
  const std::string text = error.what();
  const size_t begin = text.find('\'') + 1;
  const size_t end = text.find('\'', begin);
  const std::string property = text.substr(begin, end - begin);
  return "--" + (property == "metadata" ? "sidecar" : property) + text.substr(end + 1);
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int) { asked_to_stop = true; };
  action.sa_flags = SA_RESETHAND;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  // These then come as errors from write(), which name the cause.
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
}

bool interrupted() { return asked_to_stop; }

}  // namespace scanline::command
