/*
 * Preloaded into a process, this journals how to undo every change below $DISK_ROOT, and stands in for fsync there.
 * PowerCut reads the journal. For 64-bit Linux, and the calls that a JVM makes.
 *
 *   $DISK_JOURNAL   this run's journal. A record is written before its change, so a kill cannot hide a change
 *   $DISK_TRASH     where deleted files go, so that they can return, and so that no inode number is used twice
 *   $DISK_SYNCS     a file that holds "DELAY_MILLIS FAILING_PERCENT", read again while a sync waits
 */
#undef _FORTIFY_SOURCE
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#define ALIAS(name, target) extern __typeof(name) name __attribute__((alias(#target)))
#define MAX_DESCRIPTORS 65536
#define POLL_MILLIS 5

/* DiskJournal reads these by number, and names the fields of each. */
enum kind { SYNC, WRITE, CREATE, DELETE, RENAME };

struct header {
  int32_t kind, payload_bytes;
  int64_t inode, a, b, c;
};

/* A name in a folder that is the root or lies below it. */
struct place {
  ino_t folder;
  char path[2 * PATH_MAX];
  const char *name;
};

static const char *root, *trash, *syncs;
static int journal;
/* Held from a record until its change is done, so that the journal has the order of the changes. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* The file that a descriptor was opened to write. It is not cleared on close, so compare before use. */
static ino_t opened[MAX_DESCRIPTORS];

static void require(bool condition, const char *what) {
  if (!condition) {
    fprintf(stderr, "the simulated disk cannot %s: %s\n", what, strerror(errno));
    _exit(99);
  }
}

__attribute__((constructor)) static void start(void) {
  const char *journal_path = getenv("DISK_JOURNAL");
  trash = getenv("DISK_TRASH");
  syncs = getenv("DISK_SYNCS");
  root = getenv("DISK_ROOT");
  require(root && trash && syncs && journal_path, "find its settings");
  journal = syscall(SYS_openat, AT_FDCWD, journal_path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644);
  require(journal >= 0, "open its journal");
}

static long unlock(long result) {
  int error = errno;
  pthread_mutex_unlock(&lock);
  errno = error;
  return result;
}

static void record(struct header header, const void *payload) {
  struct iovec parts[] = {{&header, sizeof header}, {(void *)payload, header.payload_bytes}};
  require(syscall(SYS_writev, journal, parts, 2) == (long)sizeof header + header.payload_bytes, "write its journal");
}

static bool is_inside(const char *path) {
  size_t length = root ? strlen(root) : 0;
  return root && !strncmp(path, root, length) && (path[length] == '/' || !path[length]);
}

static bool locate(int at, const char *path, struct place *place) {
  char full[2 * PATH_MAX], folder[PATH_MAX];
  struct stat status;
  if (path[0] == '/') {
    snprintf(full, sizeof full, "%s", path);
  } else if (at == AT_FDCWD) {
    snprintf(full, sizeof full, "./%s", path);
  } else {
    snprintf(full, sizeof full, "/proc/self/fd/%d/%s", at, path);
  }
  char *slash = strrchr(full, '/');
  *slash = 0;
  if (!realpath(full, folder) || !is_inside(folder) || stat(folder, &status)) return false;
  snprintf(place->path, sizeof place->path, "%s/%s", folder, slash + 1);
  place->folder = status.st_ino;
  place->name = strrchr(place->path, '/') + 1;
  return true;
}

/* Contents */

static bool is_tracked(int fd) {
  struct stat status;
  return fd >= 0 && fd < MAX_DESCRIPTORS && opened[fd] && !fstat(fd, &status) && S_ISREG(status.st_mode) &&
         status.st_ino == opened[fd];
}

/* Saves what a write would replace. An offset of -1 is the descriptor's own; a length of -1 is a truncation. */
static void record_write(int fd, off_t offset, ssize_t length) {
  struct stat status;
  require(!fstat(fd, &status), "read a file's size");
  if (length >= 0 && fcntl(fd, F_GETFL) & O_APPEND) offset = status.st_size;
  if (offset < 0) offset = lseek(fd, 0, SEEK_CUR);
  off_t replaced = offset < status.st_size ? status.st_size - offset : 0;
  if (length >= 0 && length < replaced) replaced = length;
  char *old = malloc(replaced + 1);
  require(old && pread(fd, old, replaced, offset) == replaced, "read what a write replaces");
  record((struct header){WRITE, replaced, status.st_ino, offset, status.st_size, length}, old);
  free(old);
}

#define CHANGE(fd, offset, length, call) \
  if (!is_tracked(fd)) return call;      \
  pthread_mutex_lock(&lock);             \
  record_write(fd, offset, length);      \
  return unlock(call)

ssize_t write(int fd, const void *bytes, size_t length) {
  CHANGE(fd, -1, length, syscall(SYS_write, fd, bytes, length));
}

ssize_t pwrite(int fd, const void *bytes, size_t length, off_t offset) {
  CHANGE(fd, offset, length, syscall(SYS_pwrite64, fd, bytes, length, offset));
}
ALIAS(pwrite64, pwrite);

ssize_t writev(int fd, const struct iovec *parts, int count) {
  size_t length = 0;
  for (int i = 0; i < count; i++) length += parts[i].iov_len;
  CHANGE(fd, -1, length, syscall(SYS_writev, fd, parts, count));
}

ssize_t sendfile(int fd, int from, off_t *from_offset, size_t length) {
  CHANGE(fd, -1, length, syscall(SYS_sendfile, fd, from, from_offset, length));
}
ALIAS(sendfile64, sendfile);

ssize_t copy_file_range(int from, off64_t *from_offset, int fd, off64_t *offset, size_t length, unsigned flags) {
  CHANGE(fd, offset ? *offset : -1, length, syscall(SYS_copy_file_range, from, from_offset, fd, offset, length, flags));
}

int ftruncate(int fd, off_t size) { CHANGE(fd, size, -1, syscall(SYS_ftruncate, fd, size)); }
ALIAS(ftruncate64, ftruncate);

/* Names */

static void record_creation(const struct place *place) {
  struct stat status;
  if (lstat(place->path, &status)) {
    record((struct header){CREATE, strlen(place->name), place->folder, 0, 0, 0}, place->name);
  }
}

static int open_file(int at, const char *path, int flags, mode_t mode) {
  struct place place;
  struct stat status;
  if (!(flags & (O_WRONLY | O_RDWR | O_CREAT)) || !locate(at, path, &place)) {
    return syscall(SYS_openat, at, path, flags, mode);
  }
  pthread_mutex_lock(&lock);
  if (flags & O_CREAT) record_creation(&place);
  /* Readable, so that what a write replaces can be saved. */
  int fd = syscall(SYS_openat, at, path, (flags & ~(O_ACCMODE | O_TRUNC)) | O_RDWR, mode);
  if (fd >= 0) {
    require(fd < MAX_DESCRIPTORS && !fstat(fd, &status), "track a file");
    opened[fd] = status.st_ino;
    if (flags & O_TRUNC && status.st_size > 0) {
      record_write(fd, 0, -1);
      require(!syscall(SYS_ftruncate, fd, 0), "truncate a file");
    }
  }
  return unlock(fd);
}

#define OPEN(at)                                            \
  va_list rest;                                             \
  va_start(rest, flags);                                    \
  mode_t mode = flags & O_CREAT ? va_arg(rest, mode_t) : 0; \
  va_end(rest);                                             \
  return open_file(at, path, flags, mode)

int open(const char *path, int flags, ...) { OPEN(AT_FDCWD); }
ALIAS(open64, open);

int openat(int at, const char *path, int flags, ...) { OPEN(at); }
ALIAS(openat64, openat);

#define CREATION(path, call)                        \
  struct place place;                               \
  if (!locate(AT_FDCWD, path, &place)) return call; \
  pthread_mutex_lock(&lock);                        \
  record_creation(&place);                          \
  return unlock(call)

int mkdir(const char *path, mode_t mode) { CREATION(path, syscall(SYS_mkdirat, AT_FDCWD, path, mode)); }

int link(const char *from, const char *to) { CREATION(to, syscall(SYS_linkat, AT_FDCWD, from, AT_FDCWD, to, 0)); }

static bool is_empty_folder(const char *path) {
  DIR *folder = opendir(path);
  int names = 0;
  require(folder, "list a folder");
  while (readdir(folder)) names++;
  closedir(folder);
  return names <= 2;
}

/* A number that no run has given to a file in the trash. */
static int64_t trash_path(char *path) {
  static int64_t next;
  struct stat status;
  if (!next) next = (int64_t)getpid() << 32;
  do snprintf(path, PATH_MAX, "%s/%lld", trash, (long long)++next);
  while (!lstat(path, &status));
  return next;
}

static int move_to_trash(const struct place *place) {
  char kept[PATH_MAX];
  record((struct header){DELETE, strlen(place->name), place->folder, trash_path(kept), 0, 0}, place->name);
  return syscall(SYS_renameat2, AT_FDCWD, place->path, AT_FDCWD, kept, 0);
}

int unlinkat(int at, const char *path, int flags) {
  struct place place;
  struct stat status;
  if (!locate(at, path, &place)) return syscall(SYS_unlinkat, at, path, flags);
  pthread_mutex_lock(&lock);
  bool succeeds = !lstat(place.path, &status) && S_ISDIR(status.st_mode) == !!(flags & AT_REMOVEDIR) &&
                  (!S_ISDIR(status.st_mode) || is_empty_folder(place.path));
  return unlock(succeeds ? move_to_trash(&place) : syscall(SYS_unlinkat, at, path, flags));
}

int unlink(const char *path) { return unlinkat(AT_FDCWD, path, 0); }

int rmdir(const char *path) { return unlinkat(AT_FDCWD, path, AT_REMOVEDIR); }

int remove(const char *path) { return !unlink(path) ? 0 : errno == EISDIR ? rmdir(path) : -1; }

int renameat(int from_at, const char *from_path, int to_at, const char *to_path) {
  struct place from, to;
  struct stat moved, replaced;
  if (!locate(from_at, from_path, &from) || !locate(to_at, to_path, &to)) {
    return syscall(SYS_renameat2, from_at, from_path, to_at, to_path, 0);
  }
  pthread_mutex_lock(&lock);
  if (!lstat(from.path, &moved)) {
    char kept[PATH_MAX], names[2 * NAME_MAX + 2];
    int64_t number = trash_path(kept);
    if (!lstat(to.path, &replaced)) {
      if (!S_ISDIR(replaced.st_mode)) {
        require(!syscall(SYS_linkat, AT_FDCWD, to.path, AT_FDCWD, kept, 0), "keep a replaced file");
      } else if (S_ISDIR(moved.st_mode) && is_empty_folder(to.path)) {
        move_to_trash(&to);
      }
    }
    int length = snprintf(names, sizeof names, "%s/%s", from.name, to.name);
    record((struct header){RENAME, length, to.folder, number, from.folder, moved.st_ino}, names);
  }
  return unlock(syscall(SYS_renameat2, from_at, from_path, to_at, to_path, 0));
}

int rename(const char *from, const char *to) { return renameat(AT_FDCWD, from, AT_FDCWD, to); }

/* Syncs */

/* Waits for as long as the test wants, and says whether this sync succeeds. */
static bool await_disk(void) {
  for (long waited_millis = 0;; waited_millis += POLL_MILLIS) {
    char text[64] = "";
    long delay_millis = 0, failing_percent = 0;
    int fd = syscall(SYS_openat, AT_FDCWD, syncs, O_RDONLY | O_CLOEXEC, 0);
    require(fd >= 0 && read(fd, text, sizeof text - 1) > 0 && sscanf(text, "%ld %ld", &delay_millis, &failing_percent) == 2,
            "read how to sync");
    close(fd);
    if (waited_millis >= delay_millis) return random() % 100 >= failing_percent;
    usleep(POLL_MILLIS * 1000);
  }
}

/* A sync covers the changes before its call, and counts only once it returns. The journal is all that it has to reach. */
static int sync_file(long call, int fd) {
  char descriptor[32], path[PATH_MAX] = "";
  struct stat status;
  snprintf(descriptor, sizeof descriptor, "/proc/self/fd/%d", fd);
  if (readlink(descriptor, path, sizeof path - 1) < 0 || !is_inside(path) || fstat(fd, &status)) return syscall(call, fd);
  pthread_mutex_lock(&lock);
  off_t covered = unlock(lseek(journal, 0, SEEK_END));
  if (!await_disk()) {
    errno = EIO;
    return -1;
  }
  pthread_mutex_lock(&lock);
  record((struct header){SYNC, 0, status.st_ino, covered, 0, 0}, NULL);
  return unlock(0);
}

int fsync(int fd) { return sync_file(SYS_fsync, fd); }

int fdatasync(int fd) { return sync_file(SYS_fdatasync, fd); }
