/* Preloaded, it lets a write to a .tmp file get half way. Then the disk is full or, with KILL set, the
 * process dies. */
#define _GNU_SOURCE
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

ssize_t write(int descriptor, const void* data, size_t size) {
  char link[64];
  char path[4096] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  const ssize_t length = readlink(link, path, sizeof path - 1);
  if (length < 4 || strcmp(path + length - 4, ".tmp") != 0) return syscall(SYS_write, descriptor, data, size);
  syscall(SYS_write, descriptor, data, size / 2);
  if (getenv("KILL")) raise(SIGKILL);
  errno = ENOSPC;
  return -1;
}
