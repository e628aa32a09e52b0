/* Keeps a PID file in the working folder, and takes a signal from the library's pipe. */
#undef NDEBUG
#include <assert.h>
#include <libdaemon/daemon.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static const char *here(void) { return "test.pid"; }

int main(void) {
  daemon_pid_file_ident = "test";
  assert(strcmp(daemon_pid_file_proc_default(), "/var/run/test.pid") == 0);
  daemon_pid_file_proc = here;
  assert(daemon_pid_file_create() == 0 && daemon_pid_file_is_running() == getpid());
  assert(daemon_pid_file_remove() == 0 && daemon_pid_file_is_running() < 0);
  assert(daemon_signal_init(SIGUSR1, 0) == 0 && raise(SIGUSR1) == 0 && daemon_signal_next() == SIGUSR1);
  return 0;
}
