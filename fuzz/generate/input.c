/* An input is: the mark and a version, if it likes; three bytes of set-up; then moves to its end. */
#include "input.h"
#include "check/state/tables.h"
#include "emit.h"
#include "moves/moves.h"
#include "trace/syntax.h"

/* First bytes of the set-up, and of a move. */
#define SPELLED_SETUP 0xfdU
#define SPELLED_STEP 0xfdU
#define FIRST_BURST 0xe8U
#define LAST_BURST 0xf7U

/* What a spelled operation's byte is divided by, before version 3 and from then on. */
#define EARLY_OP_NUMBERS 64U
#define OP_NUMBERS 128U

#define SITE_PAGES 512U
#define MOVES_AFTER_RELEASE 4U
#define MAX_SPELLED_CAPACITY 4096U

/* Seven bits a byte, lowest first. */
static uint64_t next_number(struct bph_decoder *decoder)
{
    uint64_t value = 0;
    for (unsigned shift = 0, byte = 0x80; shift < 64 && byte & 0x80; shift += 7) {
        byte = bph_next_byte(decoder);
        value |= (uint64_t)(byte & 0x7f) << shift;
    }
    return value;
}

static void write_number(FILE *out, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        fputc((int)(value & 0x7f) | 0x80, out);
    fputc((int)value, out);
}

/* An operation, a bit for each field that is given, and those fields. Ram-wins is its bit alone. */
static void spelled_step(struct bph_decoder *decoder)
{
    static const struct bph_limits limits = {1U << 15, 1U << 14, BPH_MAX_MAP_RANGES};
    enum bph_allocator allocator = decoder->run->target->allocator;
    unsigned op = bph_next_byte(decoder);
    op %= decoder->version < BPH_LOADER_VERSION ? EARLY_OP_NUMBERS : OP_NUMBERS;
    uint64_t given = next_number(decoder);
    uint64_t values[BPH_RAM_WINS + 1] = {[BPH_RAM_WINS] = 1};
    for (unsigned field = 0; field < BPH_REPEAT; field++)
        values[field] = given >> field & 1 ? next_number(decoder) : 0;
    if (!bph_has_op(allocator, op) || op == BPH_OP_EXPECT ||
        decoder->version < bph_first_version_with(op))
        return;
    struct bph_step step = bph_plain_step(op);
    for (const struct bph_argument *const *each = bph_syntax_of(op)->arguments; *each; each++)
        if (given >> (*each)->field & 1 && bph_has_argument(allocator, *each) &&
            values[(*each)->field] <= (*each)->most)
            bph_set_field(&step, (*each)->field, values[(*each)->field]);
    bph_emit_exactly(decoder, &step, &limits);
}

static void write_step(FILE *out, const struct bph_step *step)
{
    struct bph_step plain = bph_plain_step(step->call.op);
    uint64_t given = (uint64_t)step->ram_wins << BPH_RAM_WINS;
    for (enum bph_field field = 0; field < BPH_REPEAT; field++)
        given |= (uint64_t)(bph_field(step, field) != bph_field(&plain, field)) << field;
    fputc(SPELLED_STEP, out);
    fputc((int)step->call.op, out);
    write_number(out, given);
    for (enum bph_field field = 0; field < BPH_REPEAT; field++)
        if (given >> field & 1)
            write_number(out, bph_field(step, field));
}

bool bph_input_write(FILE *out, const struct bph_trace *trace, bool is_for_later_subject)
{
    unsigned version = is_for_later_subject ? BPH_HEAP_VERSION : 1;
    for (size_t i = 0; i < trace->count; i++) {
        const struct bp_call *call = &trace->steps[i].call;
        version = (unsigned)bpm_max(version, bph_first_version_with(call->op));
        if (bph_op(call) == BPH_OP_E820_ENTRY && !bpm_e820_is_ram(call->flags))
            version = (unsigned)bpm_max(version, BPH_LOADER_VERSION);
    }
    fprintf(out, BPH_INPUT_MARK "%c%c%c%c", (int)version, SPELLED_SETUP,
            __builtin_ctzll(trace->setup.page_size / BP_MIN_PAGE_SIZE),
            __builtin_ctzll(trace->setup.default_align));
    write_number(out, (uint64_t)bpm_min(trace->setup.capacity, MAX_SPELLED_CAPACITY) - 1);
    size_t count = 0;
    for (size_t i = 0; i < trace->count; i++) {
        struct bph_step step = trace->steps[i];
        for (uint64_t round = 0; round < step.repeat && bph_op(&step.call) != BPH_OP_EXPECT;
             round++) {
            if (count++ == BPH_MAX_INPUT_STEPS)
                return false;
            write_step(out, &step);
            step.call.base += step.stride;
        }
    }
    return trace->setup.capacity <= MAX_SPELLED_CAPACITY;
}

/* Many moves from a few bytes. Each burst leaves out some kinds of move, so that others pile up. */
static void burst(struct bph_decoder *decoder, uint64_t seed, unsigned moves)
{
    decoder->random = seed * UINT64_C(0x9e3779b97f4a7c15) | 1;
    uint64_t allowed = bph_next_random(&decoder->random) >> 16;
    allowed |= bph_next_byte(decoder) & 1 ? bph_next_random(&decoder->random) >> 16 : 0;
    bph_allow_moves(decoder, allowed);
    for (; moves > 0 && decoder->calls_left > 0; moves--)
        bph_move(decoder, bph_next_byte(decoder));
    bph_allow_moves(decoder, UINT64_MAX);
    decoder->random = 0;
}

struct start {
    struct bph_decoder decoder;
    bool is_spelled;
};

static void drive(struct bph_run *run, const void *context)
{
    const struct start *start = context;
    struct bph_decoder decoder = start->decoder;
    decoder.run = run;
    decoder.view = run->checker;
    for (unsigned op = 0; op < BPH_OP_LIMIT; op++)
        decoder.has_op[op] = bph_target_has_op(run->target, op);
    decoder.page = (uint64_t)bpm_max(run->checker->setup.page_size, run->checker->granularity);
    uint64_t arena_size = run->target->subject->arena_size;
    if (arena_size) {
        decoder.site = BPH_ARENA_BASE;
        while (decoder.page > run->checker->granularity && decoder.page * SITE_PAGES > arena_size)
            decoder.page /= 2;
    }
    decoder.calls_left = 400 + 12 * (uint64_t)bpm_min(run->target->subject->sure_capacity, 512);
    bph_allow_moves(&decoder, UINT64_MAX);
    if (!start->is_spelled)
        bph_open(&decoder, bph_next_byte(&decoder));

    while (decoder.offset < decoder.size && decoder.calls_left > 0 && !run->checker->is_retired) {
        unsigned choice = bph_next_byte(&decoder);
        if (choice == SPELLED_STEP) {
            spelled_step(&decoder);
        } else if (choice >= FIRST_BURST && choice <= LAST_BURST) {
            unsigned low = bph_next_byte(&decoder);
            unsigned high = bph_next_byte(&decoder);
            burst(&decoder, choice << 16 | high << 8 | low, 6 * (choice - FIRST_BURST + 1));
        } else {
            bph_move(&decoder, choice);
        }
    }

    /* Every input ends in a release, and in a few calls that are then too late. */
    uint64_t hash = 0;
    for (size_t i = 0; i < decoder.size; i++)
        hash = hash * 31 + decoder.data[i];
    decoder.calls_left = 4 * MOVES_AFTER_RELEASE;
    decoder.random = hash | 1;
    if (!run->checker->is_retired)
        bph_close(&decoder);
    burst(&decoder, hash, MOVES_AFTER_RELEASE);
}

static struct bp_setup read_setup(struct start *start)
{
    static const uint64_t pages[] = {0x1000, 0x100, 0x1000, 0x100, 0x4000, 0x10000, 0x200, 0x1000};
    static const uint64_t aligns[] = {0x40, 1, 8, 0x40, 0x1000, 0x20, 0x100, 0x20000};
    static const uint32_t capacities[] = {4, 1, 2, 3, 4, 5, 6, 8, 8, 11, 16, 16, 16, 32, 32, 128};
    struct bph_decoder *decoder = &start->decoder;
    unsigned first = bph_next_byte(decoder);
    unsigned second = bph_next_byte(decoder);
    start->is_spelled = first == SPELLED_SETUP;
    uint64_t page = first % 8 == 7 && first >= 192 ? BP_MAX_PAGE_SIZE : pages[first % 8];
    if (!start->is_spelled)
        return (struct bp_setup){page, aligns[first / 8 % 8], capacities[second % 16]};
    uint64_t align = UINT64_C(1) << bph_next_byte(decoder) % 64;
    return (struct bp_setup){(uint64_t)BP_MIN_PAGE_SIZE << second % 13, align,
                             (uint32_t)(next_number(decoder) % MAX_SPELLED_CAPACITY) + 1};
}

static uint64_t site_of(unsigned choice, uint64_t page)
{
    switch (choice % 8) {
    case 3:
        return 37 * page;
    case 4:
        return (UINT64_C(1) << 32) - 100 * page;
    case 5:
        return (UINT64_C(1) << 63) - 64 * page;
    case 6:
    case 7:
        return 0 - 200 * page;
    default:
        return 0;
    }
}

enum bph_outcome bph_run_input(const struct bph_target *target, const uint8_t *data, size_t size,
                               FILE *log)
{
    struct start start = {.decoder = {.data = data, .size = size}};
    start.decoder.version = bph_is_later_subject(target->subject) ? BPH_HEAP_VERSION : 1;
    if (bph_calls_of(target->subject))
        start.decoder.version = BPH_PLAIN_VERSION;
    if (bph_has_input_mark(data, size)) {
        start.decoder.version = data[BPH_INPUT_MARK_SIZE];
        start.decoder.offset = BPH_INPUT_MARK_SIZE + 1;
    }
    unsigned site = size > start.decoder.offset + 1 ? data[start.decoder.offset + 1] / 16U : 0;
    struct bp_setup setup = read_setup(&start);
    const struct bp_subject *subject = target->subject;
    if (!(subject->traits & BP_CONFORMS)) {
        uint32_t capacity = setup.capacity;
        setup = BPH_DEFAULT_SETUP;
        setup.capacity = subject->traits & BP_TAKES_CAPACITY ? capacity : setup.capacity;
        setup.page_size = subject->page_size ? subject->page_size : setup.page_size;
    }
    start.decoder.site = site_of(site, (uint64_t)bpm_max(setup.page_size, subject->granularity));
    bph_progress->decoded =
        (struct bph_trace){target->allocator, setup, bph_progress->decoded_steps, 0};
    bph_counts->inputs++;
    return bph_run(target, setup, log, drive, &start);
}
