#include "pipelines/scanline/media/failures.h"

#include <sys/resource.h>

#include <atomic>
#include <csignal>
#include <initializer_list>
#include <system_error>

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

std::string cause_of(const std::exception& error) {
  const auto* system = dynamic_cast<const std::system_error*>(&error);
  const bool no_thread =
      system != nullptr && system->code() == std::errc::resource_unavailable_try_again;
  std::string text = error.what();
  if (dynamic_cast<const std::bad_alloc*>(&error) == nullptr && !no_thread &&
      !text.ends_with("bad_alloc") && !text.ends_with("Cannot allocate memory")) {
    return text;
  }
  rlimit limit{};
  const bool limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return "there is not enough memory for pictures of this size" +
         (limited
              ? ", as this program is limited to " + std::to_string(limit.rlim_cur >> 20) + " MB"
              : "") +
         "; close other programs, or try --quality fast or --denoise off";
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int) { asked_to_stop = true; };
  action.sa_flags = SA_RESETHAND;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  // A closing terminal may send its signal twice, and under nohup it is to be ignored.
  struct sigaction before {};
  action.sa_flags = 0;
  if (sigaction(SIGHUP, nullptr, &before) == 0 && before.sa_handler != SIG_IGN) {
    sigaction(SIGHUP, &action, nullptr);
  }
  // These then come as errors from write(), which name the cause.
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
}

bool interrupted() { return asked_to_stop; }

}  // namespace scanline::command
