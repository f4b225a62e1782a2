#include "machine.h"

#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* /dev/kmsg gives one message for each read, and only if it fits. */
#define READ_SIZE (16 * KIB)

static const char journal_command[] = "journalctl -k -b -q --no-pager 2>/dev/null";

/* Gives 0, or the error. */
static int drain(int descriptor, struct bph_text *text)
{
    size_t capacity = 0;
    for (;;) {
        if (text->size + READ_SIZE >= capacity) {
            capacity = 2 * (text->size + READ_SIZE);
            text->bytes = bph_resize(text->bytes, capacity, 1);
        }
        ssize_t count = read(descriptor, text->bytes + text->size, READ_SIZE);
        text->size += count > 0 ? (size_t)count : 0;
        text->bytes[text->size] = '\0';
        if (count == 0 || (count < 0 && errno == EAGAIN))
            return 0;
        /* EPIPE says that the kernel overwrote a message before we came to it. */
        if (count < 0 && errno != EPIPE && errno != EINTR)
            return errno;
        if (text->size > (size_t)LARGEST_FILE_MIB * MIB)
            return EFBIG;
    }
}

static bool has_start(struct bph_text text)
{
    return text.bytes && strstr(text.bytes, "Linux version ");
}

static int read_buffer(const char *root, struct bph_text *text)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/dev/kmsg", root);
    int descriptor = open(path, O_RDONLY | O_NONBLOCK);
    if (descriptor < 0)
        return errno;
    int error = drain(descriptor, text);
    close(descriptor);
    return error;
}

static struct bph_text read_journal(void)
{
    struct bph_text text = {0};
    FILE *journal = popen(journal_command, "r");
    bool is_whole = journal && drain(fileno(journal), &text) == 0;
    if ((journal && pclose(journal) != 0) || !is_whole) {
        free(text.bytes);
        return (struct bph_text){0};
    }
    return text;
}

struct label read_machine_log(const char *root, struct bph_text *text)
{
    *text = (struct bph_text){0};
    int error = read_buffer(root, text);
    if (error == 0 && has_start(*text))
        return (struct label){{0}};
    struct bph_text journal = read_journal();
    if (has_start(journal)) {
        free(text->bytes);
        *text = journal;
        return (struct label){{0}};
    }
    free(journal.bytes);
    if (error == 0)
        return (struct label){{0}};
    free(text->bytes);
    *text = (struct bph_text){0};
    if (error == EPERM || error == EACCES)
        return label("reading the kernel's log needs root here; use sudo, or name a saved log");
    return label("cannot read /dev/kmsg (%s) or the journal; name a saved log", strerror(error));
}
