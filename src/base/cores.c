#include "base/cores.h"

#include <math.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/number.h"

/* The first two numbers of a file; 0 for one that it lacks, as where it says "max". */
static void read_pair(const char *folder, const char *name, double pair[2]) {
    struct text text = {0};
    const char *rest = NULL;
    read_file(make_path("%s/%s", folder, name).text, 4096, &text);
    pair[0] = read_number(text_string(&text), &rest);
    pair[1] = read_number(rest, NULL);
    text_free(&text);
}

/* In cores, for version 2 or version 1 of control groups. */
static double quota_in(const char *folder) {
    double quota[2];
    read_pair(folder, "cpu.max", quota);
    if (quota[1] == 0) {
        double period[2];
        read_pair(folder, "cpu.cfs_quota_us", quota);
        read_pair(folder, "cpu.cfs_period_us", period);
        quota[1] = period[0];
    }
    return quota[0] > 0 && quota[1] > 0 ? quota[0] / quota[1] : (double)INFINITY;
}

/* The least quota of a group and those above it. A container sees its own group as the root. */
static double quota_along(const char *root, const char *group) {
    path_text folder = make_path("%s%.*s", root, (int)strcspn(group, "\n"), group);
    double least = quota_in(folder.text);
    for (char *slash = NULL; (slash = strrchr(folder.text + strlen(root), '/'));) {
        *slash = '\0';
        least = fmin(least, quota_in(folder.text));
    }
    return least;
}

/* The lines of /proc/self/cgroup are "NUMBER:CONTROLLERS:GROUP", with no controller in version 2.
 */
static double cpu_quota(void) {
    static const char *const kinds[][2] = {{"::", "/sys/fs/cgroup"},
                                           {":cpu:", "/sys/fs/cgroup/cpu"},
                                           {":cpu,cpuacct:", "/sys/fs/cgroup/cpu"},
                                           {":cpuacct,cpu:", "/sys/fs/cgroup/cpu"}};
    struct text groups = {0};
    double least = INFINITY;
    read_file("/proc/self/cgroup", 1 << 16, &groups);
    for (int i = 0; i < COUNT(kinds); i++) {
        const char *line = strstr(text_string(&groups), kinds[i][0]);
        if (line) {
            least = fmin(least, quota_along(kinds[i][1], line + strlen(kinds[i][0])));
        }
    }
    text_free(&groups);
    return least;
}

int usable_cores(int processes) {
    cpu_set_t allowed;
    const int online = (int)sysconf(_SC_NPROCESSORS_ONLN);
    const int cores =
        sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : online;
    const int share = (int)fmin(online, ceil(cpu_quota())) / (processes > 1 ? processes : 1);
    return share < 1 ? 1 : share < cores ? share : cores;
}
