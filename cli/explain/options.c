#include "options.h"

#include "read/evidence/evidence.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

void print_usage(FILE *out)
{
    fputs("Usage: bootproof explain [LOG] [OPTION...]\n"
          "       dmesg | bootproof explain -\n"
          "\n"
          "Says why MemTotal is less than the RAM, from a Linux boot log. If the kernel\n"
          "was booted with memblock=debug or bootmem_debug, it also names each owner and\n"
          "replays the boot through our allocators. With no LOG, it reads this machine's,\n"
          "with its meminfo and iomem; that may need root. Any file may be compressed.\n"
          "\n"
          "  --installed SIZE   start from the RAM that is fitted, such as 16G, or from a\n"
          "                     file with the output of dmidecode\n"
          "  --meminfo FILE     check the result against /proc/meminfo or free's output\n"
          "  --iomem FILE       name more owners from a copy of /proc/iomem\n"
          "  --memblock PATH    the same from memblock's folder in debugfs, or its lists\n"
          "  --against LOG      show what grew and shrank since that boot\n"
          "  --json             print JSON instead of text\n"
          "  --html FILE        also write a page with charts\n"
          "  --trace FILE       also write the boot as a trace for bootproof replay\n"
          "  --boot N           use the Nth boot in LOG, not the last\n"
          "  --against-boot N   the same for the other log, which may be the same file\n"
          "\n"
          "These are inferred unless given. Numbers may be hex, or end in K, M or G.\n"
          "  --page-size SIZE\n"
          "  --direction top-down|bottom-up\n"
          "  --current-limit ADDRESS|none\n"
          "  --kernel-end ADDRESS   where a bottom-up search starts\n"
          "  --default-align SIZE   what align=0x0 stands for\n"
          "\n"
          "Exit status: 0 if all holds; 1 if the boot died, a placement does not match or\n"
          "--meminfo differs; 2 on bad input.\n",
          out);
}

bool complain(const char *subject, const char *problem)
{
    fputs("bootproof explain: ", stderr);
    bph_print_safely(stderr, subject, strlen(subject));
    fprintf(stderr, ": %s\n", problem);
    return false;
}

static bool parse_number(const char *text, uint64_t *value)
{
    static const char suffixes[] = "kKmMgG";
    char *end;
    errno = 0;
    *value = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    const char *suffix = *end ? strchr(suffixes, *end) : NULL;
    uint64_t unit = suffix ? (uint64_t)KIB << (suffix - suffixes) / 2 * 10 : 1;
    return text[0] >= '0' && text[0] <= '9' && errno == 0 && !end[suffix != NULL] &&
           !__builtin_mul_overflow(*value, unit, value);
}

static bool parse_boot(const char *text, size_t *boot)
{
    uint64_t number;
    if (!parse_number(text, &number) || number == 0 || number > UINT32_MAX)
        return complain(text, "a boot's number is 1 or more");
    *boot = (size_t)number;
    return true;
}

static bool parse_override(int option, const char *text, struct overrides *overrides)
{
    uint64_t number;
    bool is_number = parse_number(text, &number);
    switch (option) {
    case 'p':
        overrides->page_size = number;
        return (is_number && is_page_size(number)) ||
               complain(text, "--page-size takes a power of two from 256 to 1M");
    case 'd':
        overrides->direction = strcmp(text, "bottom-up") == 0 ? BOTTOM_UP : TOP_DOWN;
        return overrides->direction == BOTTOM_UP || strcmp(text, "top-down") == 0 ||
               complain(text, "--direction takes top-down or bottom-up");
    case 'l':
        overrides->current_limit = is_number ? number : UINT64_MAX;
        return (is_number ? number != 0 : strcmp(text, "none") == 0) ||
               complain(text, "--current-limit takes an address above 0, or none");
    case 'k':
        overrides->kernel_end = number;
        overrides->has_kernel_end = true;
        return is_number || complain(text, "--kernel-end takes an address");
    default:
        overrides->default_align = number;
        return (is_number && is_power_of_two(number)) ||
               complain(text, "--default-align takes a power of two");
    }
}

static bool parse_installed(const char *text, struct options *options)
{
    options->installed = parse_ram_size(text);
    options->dmidecode = options->installed ? NULL : text;
    return options->installed || strcmp(text, "-") == 0 || access(text, F_OK) == 0 ||
           complain(text, "--installed takes a size with its unit, such as 16G, or a file with the "
                          "output of dmidecode");
}

static bool take_output(const char *path, const char **output)
{
    *output = path;
    return (path[0] != '-' && path[0] != '\0') ||
           complain(
               path,
               "--html and --trace need the name of a file; put ./ before one that begins with -");
}

static bool take_option(int option, const char *value, struct options *options)
{
    switch (option) {
    case 1:
        if (options->log)
            return complain(value, "one log only; --against compares two");
        options->log = value;
        return true;
    case 'm':
        options->meminfo = value;
        return true;
    case 'a':
        options->against = value;
        return true;
    case 'H':
        return take_output(value, &options->html);
    case 't':
        return take_output(value, &options->trace);
    case 'I':
        return parse_installed(value, options);
    case 'o':
        options->iomem = value;
        return true;
    case 'M':
        if (options->memblock[1])
            return complain(value, "--memblock takes two lists at most");
        options->memblock[options->memblock[0] != NULL] = value;
        return true;
    case 'j':
        return options->json = true;
    case 'h':
        return options->help = true;
    case 'b':
        return parse_boot(value, &options->boot);
    case 'B':
        return parse_boot(value, &options->against_boot);
    default:
        return parse_override(option, value, &options->overrides);
    }
}

static int is_stdin(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

static int count_stdin(const struct options *options)
{
    return is_stdin(options->log) + is_stdin(options->meminfo) + is_stdin(options->against) +
           is_stdin(options->dmidecode) + is_stdin(options->iomem) +
           is_stdin(options->memblock[0]) + is_stdin(options->memblock[1]);
}

bool reads_stdin(const struct options *options)
{
    return count_stdin(options) != 0;
}

static bool check_options(const struct options *options)
{
    if (count_stdin(options) > 1)
        return complain("-", "only one file can come from standard input");
    if (options->against_boot && !options->against)
        return complain("--against-boot", "needs --against");
    return true;
}

bool parse_options(int argc, char **argv, struct options *options)
{
    static const struct option names[] = {
        {"meminfo", required_argument, NULL, 'm'},
        /* These stood for --meminfo before --memblock came. */
        {"m", required_argument, NULL, 'm'},
        {"me", required_argument, NULL, 'm'},
        {"mem", required_argument, NULL, 'm'},
        {"installed", required_argument, NULL, 'I'},
        {"iomem", required_argument, NULL, 'o'},
        {"memblock", required_argument, NULL, 'M'},
        {"against", required_argument, NULL, 'a'},
        {"json", no_argument, NULL, 'j'},
        {"html", required_argument, NULL, 'H'},
        {"trace", required_argument, NULL, 't'},
        {"boot", required_argument, NULL, 'b'},
        {"against-boot", required_argument, NULL, 'B'},
        {"page-size", required_argument, NULL, 'p'},
        {"direction", required_argument, NULL, 'd'},
        {"current-limit", required_argument, NULL, 'l'},
        {"kernel-end", required_argument, NULL, 'k'},
        {"default-align", required_argument, NULL, 'A'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    *options = (struct options){0};
    for (;;) {
        const char *word = argv[optind];
        int option = getopt_long(argc, argv, "-:h", names, NULL);
        if (option == -1)
            break;
        if (option == '?' || option == ':')
            return complain(word, option == ':' ? "needs a value" : "unknown option; see --help");
        if (!take_option(option, optarg, options))
            return false;
    }
    for (; optind < argc; optind++)
        if (!take_option(1, argv[optind], options))
            return false;
    return options->help || check_options(options);
}
