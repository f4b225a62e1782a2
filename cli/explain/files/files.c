#include "files.h"

#include "unpack.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define HEAD_SIZE 256

static struct label last_error(void)
{
    return label("%s", strerror(errno));
}

struct label read_input(const char *path, struct bph_text *text)
{
    const char *cause = bph_file_read(path, LARGEST_FILE_MIB, text);
    struct label problem = cause ? label("%s", cause) : unpack(text, LARGEST_FILE_MIB);
    if (problem.text[0]) {
        free(text->bytes);
        *text = (struct bph_text){0};
    }
    return problem;
}

bool is_same_file(const char *output, const char *other)
{
    struct stat first;
    struct stat second;
    return output && other && stat(output, &first) == 0 && S_ISREG(first.st_mode) &&
           stat(strcmp(other, "-") == 0 ? "/dev/stdin" : other, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

struct label check_output(const char *path, const char *mark, const char *what)
{
    struct stat status;
    if (stat(path, &status) != 0 ||
        !(S_ISBLK(status.st_mode) || (S_ISREG(status.st_mode) && status.st_size != 0)))
        return (struct label){{0}};
    char head[HEAD_SIZE] = {0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return last_error();
    bool is_ours =
        fread(head, 1, sizeof head - 1, file) != 0 && strncmp(head, mark, strlen(mark)) == 0;
    fclose(file);
    return is_ours ? (struct label){{0}}
                   : label("is not a %s that explain wrote, so it is not overwritten", what);
}

static struct label write_and_close(FILE *file, const char *bytes, size_t size)
{
    if (!file)
        return last_error();
    struct label problem = {{0}};
    if (fwrite(bytes, 1, size, file) != size)
        problem = last_error();
    return fclose(file) == 0 || problem.text[0] ? problem : last_error();
}

static struct label replace_file(const char *path, mode_t mode, const char *bytes, size_t size)
{
    char target[PATH_MAX];
    char draft[PATH_MAX + sizeof ".XXXXXX"];
    if (!realpath(path, target) || access(target, W_OK) != 0)
        return last_error();
    snprintf(draft, sizeof draft, "%s.XXXXXX", target);
    int descriptor = mkstemp(draft);
    /* The file may be ours to write, and its folder not. */
    if (descriptor < 0 && (errno == EACCES || errno == ENAMETOOLONG))
        return write_and_close(fopen(target, "w"), bytes, size);
    if (descriptor < 0)
        return last_error();
    struct label problem = write_and_close(fdopen(descriptor, "w"), bytes, size);
    if (!problem.text[0] && (chmod(draft, mode) != 0 || rename(draft, target) != 0))
        problem = last_error();
    if (problem.text[0])
        unlink(draft);
    return problem;
}

struct label write_output(const char *path, const char *bytes, size_t size)
{
    /* A limit on file size should fail the write, and not end the program half-way. */
    signal(SIGXFSZ, SIG_IGN);
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size != 0)
        return replace_file(path, status.st_mode & ~(mode_t)S_IFMT, bytes, size);
    bool is_new = lstat(path, &status) != 0;
    struct label problem = write_and_close(fopen(path, "w"), bytes, size);
    if (problem.text[0] && is_new)
        unlink(path);
    return problem;
}
