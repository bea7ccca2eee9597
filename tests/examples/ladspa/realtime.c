/* The LADSPA plugin's run() never allocates, locks or calls the system.
 *
 * It runs in a child process, which the kernel kills at any system call but
 * the one to exit, and in which an allocation or a lock ends with a failure.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "host.h"

#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define BLOCK 700

enum {
  CLEAN,
  ALLOCATED,
  LOCKED,
  NO_FILTER,
};

void *__libc_memalign (size_t alignment, size_t size);
void *__libc_calloc (size_t count, size_t size);
void *__libc_realloc (void *memory, size_t size);
void __libc_free (void *memory);

static volatile bool watching;

static void
forbid (int status)
{
  if (watching)
    _exit (status);
}

void *
memalign (size_t alignment, size_t size)
{
  forbid (ALLOCATED);
  return __libc_memalign (alignment, size);
}

void *
aligned_alloc (size_t alignment, size_t size)
{
  return memalign (alignment, size);
}

void *
malloc (size_t size)
{
  return memalign (16, size);
}

void *
calloc (size_t nmemb, size_t size)
{
  forbid (ALLOCATED);
  return __libc_calloc (nmemb, size);
}

void *
realloc (void *ptr, size_t size)
{
  forbid (ALLOCATED);
  return __libc_realloc (ptr, size);
}

void
free (void *ptr)
{
  forbid (ALLOCATED);
  __libc_free (ptr);
}

int
pthread_mutex_lock (pthread_mutex_t *mutex)
{
  int (*lock) (pthread_mutex_t *);

  forbid (LOCKED);
  lock = dlsym (RTLD_NEXT, "pthread_mutex_lock");
  return lock (mutex);
}

static void
start_watching (void)
{
  struct sock_filter rules[] = {
    BPF_STMT (BPF_LD | BPF_W | BPF_ABS, offsetof (struct seccomp_data, nr)),
    BPF_JUMP (BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
    BPF_STMT (BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    BPF_STMT (BPF_RET | BPF_K, SECCOMP_RET_KILL_THREAD),
  };
  struct sock_fprog filter = { COUNT (rules), rules };

  /* The first keeps a killed child from leaving a core file. */
  if (prctl (PR_SET_DUMPABLE, 0, 0, 0, 0)
      || prctl (PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
      || prctl (PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter))
    _exit (NO_FILTER);
  watching = true;
}

/* Returns the child's exit status, or minus the signal that killed it. */
static int
watch (void (*work) (Host *host), const char *label, int rate)
{
  int status = 0;
  pid_t child;
  Host host;

  host_open (&host, label, rate);
  child = fork ();
  if (child == 0) {
    start_watching ();
    work (&host);
    _exit (CLEAN);
  }
  EXPECT (waitpid (child, &status, 0) == child);
  host_close (&host);
  return WIFSIGNALED (status) ? -WTERMSIG (status) : WEXITSTATUS (status);
}

/* Loud noise, with controls that jump about, and some restarts. */
static void
play_hard (Host *host)
{
  static float buffers[UPMIX_MAX_OUTPUTS][BLOCK];
  const LADSPA_Descriptor *type = host->type;
  uint64_t seed = 1;

  for (int c = 0; c < host->channels; c++)
    type->connect_port (host->handle, host->outputs[c], buffers[c]);
  for (int block = 1; block <= 400; block++) {
    for (int c = 0; c < 2; c++) {
      type->connect_port (host->handle, host->inputs[c], buffers[c]);
      for (int i = 0; i < BLOCK; i++)
        buffers[c][i] = (float) random_normal (&seed);
    }
    for (int port = 0; host_is_control_input (host, port); port++)
      if (random_uniform (&seed) < 0.1)
        host->values[port] = random_uniform (&seed) < 0.5
            ? type->PortRangeHints[port].LowerBound
            : type->PortRangeHints[port].UpperBound;
    type->run (host->handle, BLOCK);
    if (block % 150 == 0)
      type->activate (host->handle);
  }
}

TEST (run_is_fit_for_a_real_time_thread)
{
  EXPECT_NEAR (watch (play_hard, "upmix_5_1", 48000), CLEAN, 0);
  EXPECT_NEAR (watch (play_hard, "upmix_7_1", 192000), CLEAN, 0);
  EXPECT_NEAR (watch (play_hard, "upmix_quad", 8000), CLEAN, 0);
  EXPECT_NEAR (watch (play_hard, "upmix_stereo", 32000), CLEAN, 0);
}

static void
instantiate (Host *host)
{
  host->type->instantiate (host->type, RATE);
}

static void
call_the_system (Host *host)
{
  syscall (SYS_getpid);
}

/* The plugin's own calls are seen: it locks FFTW's planner before it frees. */
TEST (the_watch_notices_each_fault)
{
  EXPECT_NEAR (watch (instantiate, "upmix_5_1", RATE), ALLOCATED, 0);
  EXPECT_NEAR (watch (host_close, "upmix_5_1", RATE), LOCKED, 0);
  EXPECT_NEAR (watch (call_the_system, "upmix_5_1", RATE), -SIGSYS, 0);
}
