// Preloaded into morsed. While the file named by SYNC_FAULT exists, fsync fails with EIO on the kind of thing that the
// file names: "journal", "snapshot", "folder", or a command's "output". If it says "stall", fsync never returns.
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int descriptor) {
    char link[64], path[4096] = "", fault[64] = "";
    struct stat about;
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (readlink(link, path, sizeof path - 1) < 0 || fstat(descriptor, &about) < 0) return -1;
    const char* name = strrchr(path, '/');
    const char* kind = S_ISDIR(about.st_mode)     ? "folder"
                       : strstr(name, ".morsed-") ? "output"
                       : strstr(name, "journal")  ? "journal"
                                                  : "snapshot";

    FILE* wish = fopen(getenv("SYNC_FAULT"), "r");
    if (wish) {
        const int fails = fgets(fault, sizeof fault, wish) && strstr(fault, kind);
        fclose(wish);
        while (strstr(fault, "stall")) pause();
        if (fails) return errno = EIO, -1;
    }
    return syscall(SYS_fsync, descriptor);
}
