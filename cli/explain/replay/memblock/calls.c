#include "calls.h"

#include <bootproof/types.h>
#include <stdlib.h>

/* A real boot has one or two. Each costs a pass over the whole state. */
#define MOST_DUMPS 16

/* The kernel's flag for memory that a driver hands out. It is not allocated from either. */
#define DRIVER_MANAGED 0x8U

struct lister {
    const struct boot *boot;
    struct holdings *holdings;
    call_list calls;
    struct ranges memory; /* tagged by memory_tag */
    struct ranges no_map; /* in the last dump */
    size_t dumps;
};

static uint64_t memory_tag(int32_t nid, uint64_t kernel_flags)
{
    uint64_t flags = kernel_flags & (BP_HOTPLUG | BP_MIRROR | BP_NOMAP);
    return (uint64_t)(uint32_t)nid << 32 | flags | (kernel_flags & DRIVER_MANAGED ? BP_NOMAP : 0);
}

static void add_call(struct lister *lister, enum call_kind kind, struct range range,
                     const struct record *record)
{
    if (range.base < range.end)
        PUSH(lister->calls, (struct call){kind, (int32_t)(range.tag >> 32), (uint32_t)range.tag,
                                          range.base, range.end, record});
}

static struct range range_of(const struct record *record)
{
    return (struct range){record->base, record->end, 0};
}

/* Early lines name no node, so it comes from the node ranges. A kernel with none has one node. */
static void put_memory(struct ranges *memory, const struct boot *boot, struct range range,
                       int32_t nid, uint64_t flags)
{
    range.tag = memory_tag(nid == BP_NO_NODE ? 0 : nid, flags);
    ranges_set(memory, range);
    if (nid != BP_NO_NODE)
        return;
    for (EACH_PART(part, &boot->node_ram, range.base, range.end)) {
        part.tag = memory_tag((int32_t)part.tag, flags);
        ranges_set(memory, part);
    }
}

static void add_memory(struct lister *lister, struct range range, const struct record *record)
{
    for (EACH_GAP(gap, &lister->memory, range.base, range.end)) {
        put_memory(&lister->memory, lister->boot, gap, node_of(record), record->flags);
        for (EACH_PART(part, &lister->no_map, gap.base, gap.end))
            put_memory(&lister->memory, lister->boot, part, node_of(record),
                       record->flags | BP_NOMAP);
        for (EACH_PART(part, &lister->memory, gap.base, gap.end))
            add_call(lister, CALL_ADD, part, record);
    }
}

static void remove_memory(struct lister *lister, struct range range, const struct record *record)
{
    ranges_clear(&lister->memory, range.base, range.end);
    add_call(lister, CALL_REMOVE, range, record);
}

/* Gives a range of memory these tags, with no call if it has them. */
static void set_memory(struct lister *lister, struct range range)
{
    struct range now = ranges_next(&lister->memory, range.base, range.end);
    if (now.base == range.base && now.end == range.end && now.tag == range.tag)
        return;
    if (now.base < now.end)
        remove_memory(lister, range, NULL);
    ranges_set(&lister->memory, range);
    add_call(lister, CALL_ADD, range, NULL);
}

/* One half of a dump. */
struct dump {
    const struct record *heading; /* NULL if it was lost */
    const struct record *end;     /* the record after its rows */
    struct ranges rows;
    bool whole;
};

static bool is_dump_line(const struct record *record, enum kind heading)
{
    return kind_of(record) == heading || kind_of(record) == heading + 1;
}

static struct dump read_dump(const struct boot *boot, const struct record *start, enum kind heading)
{
    struct dump dump = {.heading = kind_of(start) == heading ? start : NULL};
    const struct record *row = start + (dump.heading != NULL);
    uint64_t count = 0;
    for (; row < boot->records + boot->early_count && kind_of(row) == heading + 1; row++, count++)
        if (heading == MEMORY_COUNT)
            put_memory(&dump.rows, boot, range_of(row), node_of(row), row->flags);
        else
            ranges_set(&dump.rows, range_of(row));
    dump.end = row;
    dump.whole = dump.heading && dump.heading->count == count;
    return dump;
}

static struct dump first_dump(const struct boot *boot, enum kind heading)
{
    for (EACH_EARLY_RECORD(record, boot))
        if (is_dump_line(record, heading))
            return read_dump(boot, record, heading);
    return (struct dump){0};
}

/* Most memory is added before logging begins, so we look ahead to where the log first shows it. */
static void preset_memory(struct lister *lister)
{
    const struct boot *boot = lister->boot;
    struct dump dump = first_dump(boot, MEMORY_COUNT);
    if (!dump.whole && (boot->node_ram.count != 0 || !boot->first[MEMBLOCK_ADD]))
        for (EACH_RANGE(range, boot->node_ram.count ? &boot->node_ram : &boot->firmware_ram))
            put_memory(&lister->memory, boot, range, BP_NO_NODE, 0);
    for (EACH_RANGE(row, &dump.rows))
        ranges_set(&lister->memory, row);
    for (EACH_RANGE(range, &lister->memory))
        add_call(lister, CALL_ADD, range, NULL);
    ranges_destroy(&dump.rows);
}

/* No line says that memory is marked no-map, as arm64 does with each part that EFI keeps. */
static void foresee_no_map(struct lister *lister)
{
    for (EACH_EARLY_RECORD(record, lister->boot)) {
        if (kind_of(record) == MEMORY_COUNT)
            ranges_clear(&lister->no_map, 0, UINT64_MAX);
        else if (kind_of(record) == MEMORY_ROW && record->flags & BP_NOMAP)
            ranges_set(&lister->no_map, range_of(record));
    }
}

static void reserve_unnamed(struct lister *lister, struct range range, uint32_t line)
{
    for (EACH_GAP(gap, &lister->holdings->taken, range.base, range.end)) {
        hold(lister->holdings, gap.base, gap.end,
             (struct holder){.owner = OWNER_UNNAMED, .line = line, .from_dump = true});
        add_call(lister, CALL_RESERVE, gap, NULL);
    }
}

/* What the first dump shows or an earlier line frees, and no line reserves, was reserved before
 * logging began. The kernel's answers are left out, so none of them is given away. */
static void preset_reserved(struct lister *lister)
{
    struct dump dump = first_dump(lister->boot, RESERVED_COUNT);
    if (!dump.end)
        return;
    for (const struct record *record = dump.end; record-- > lister->boot->records;) {
        if (kind_of(record) == MEMBLOCK_FREE)
            ranges_set(&dump.rows, range_of(record));
        else if (kind_of(record) == MEMBLOCK_RESERVE)
            ranges_clear(&dump.rows, record->base, record->end);
    }
    for (EACH_RANGE(row, &dump.rows))
        reserve_unnamed(lister, row, (dump.heading ? dump.heading : dump.end - 1)->line);
    ranges_destroy(&dump.rows);
}

static void free_range(struct lister *lister, struct range range, const struct record *record)
{
    let_go(lister->holdings, range.base, range.end);
    add_call(lister, CALL_FREE, range, record);
}

static void follow_memory_dump(struct lister *lister, const struct dump *dump)
{
    if (dump->whole)
        for (EACH_GAP(gap, &dump->rows, 0, UINT64_MAX))
            for (EACH_PART(stale, &lister->memory, gap.base, gap.end))
                remove_memory(lister, stale, NULL);
    for (EACH_RANGE(row, &dump->rows))
        set_memory(lister, row);
}

static void follow_reserved_dump(struct lister *lister, const struct dump *dump, uint32_t line)
{
    if (dump->whole)
        for (EACH_GAP(gap, &dump->rows, 0, UINT64_MAX))
            for (EACH_PART(stale, &lister->holdings->taken, gap.base, gap.end))
                free_range(lister, stale, NULL);
    for (EACH_RANGE(row, &dump->rows))
        reserve_unnamed(lister, row, line);
    lister->holdings->complete |= dump->whole;
}

static const struct record *follow_dump(struct lister *lister, const struct record *start)
{
    if (lister->dumps++ >= 2 * MOST_DUMPS)
        return start + 1;
    bool of_memory = is_dump_line(start, MEMORY_COUNT);
    struct dump dump = read_dump(lister->boot, start, of_memory ? MEMORY_COUNT : RESERVED_COUNT);
    if (of_memory)
        follow_memory_dump(lister, &dump);
    else
        follow_reserved_dump(lister, &dump, start->line);
    ranges_destroy(&dump.rows);
    return dump.end;
}

/* The next line of memblock's after this one, if it is of this kind. */
static const struct record *next_event(const struct boot *boot, const struct record *record,
                                       enum kind kind)
{
    while (++record < boot->records + boot->early_count)
        if (kind_of(record) >= MEMBLOCK_ADD || kind_of(record) == DAMAGED)
            return kind_of(record) == kind ? record : NULL;
    return NULL;
}

static const struct record *answer_to(const struct boot *boot, const struct record *request)
{
    const struct record *answer = next_event(boot, request, MEMBLOCK_RESERVE);
    bool fits = answer && answer->size != 0 &&
                (answer->size == request->size ||
                 answer->size == round_up(request->size, higher(request->align, 1)));
    return fits ? answer : NULL;
}

static const struct record *follow_request(struct lister *lister, const struct record *request)
{
    const struct record *answer = answer_to(lister->boot, request);
    if (!answer) {
        PUSH(lister->calls, (struct call){.kind = CALL_ALLOCATE, .record = request});
        return request + 1;
    }
    /* A block that is freed at once, and is no-map or gone in the dump, was taken out of plain
     * memory by this very call. */
    const struct record *undo = next_event(lister->boot, answer, MEMBLOCK_FREE);
    struct range later = ranges_next(&lister->memory, answer->base, answer->end);
    bool carved_out = undo && undo->base == answer->base && undo->end == answer->end &&
                      lister->memory.count != 0 && (later.end == 0 || later.tag & BP_NOMAP);
    if (carved_out)
        set_memory(lister, (struct range){answer->base, answer->end, later.tag & ~BP_NOMAP});
    add_call(lister, CALL_ALLOCATE, range_of(answer), request);
    hold(lister->holdings, answer->base, answer->end, holder_of(request));
    if (carved_out) {
        remove_memory(lister, range_of(answer), NULL);
        set_memory(lister, later);
    }
    return answer + 1;
}

/* Gives the next record to look at. */
static const struct record *follow(struct lister *lister, const struct record *record)
{
    switch (kind_of(record)) {
    case MEMBLOCK_REQUEST:
        return follow_request(lister, record);
    case MEMORY_COUNT:
    case MEMORY_ROW:
    case RESERVED_COUNT:
    case RESERVED_ROW:
        return follow_dump(lister, record);
    case MEMBLOCK_ADD:
        add_memory(lister, range_of(record), record);
        break;
    case MEMBLOCK_REMOVE:
        remove_memory(lister, range_of(record), record);
        break;
    case MEMBLOCK_RESERVE:
        hold(lister->holdings, record->base, record->end, holder_of(record));
        add_call(lister, CALL_RESERVE, range_of(record), record);
        break;
    case MEMBLOCK_FREE:
    case LATE_FREE:
        free_range(lister, range_of(record), record);
        break;
    default:
        break;
    }
    return record + 1;
}

static void hand_over(struct lister *lister)
{
    struct holdings *holdings = lister->holdings;
    uint64_t page = lister->boot->page_size;
    for (EACH_PART(range, &lister->memory, 0, RAM_TOP)) {
        ranges_set(&holdings->ram,
                   (struct range){round_up(range.base, page), round_down(range.end, page), 0});
        if (range.tag & BP_NOMAP)
            hold(holdings, range.base, range.end, (struct holder){.owner = OWNER_NO_MAP});
    }
}

call_list list_memblock_calls(const struct boot *boot, struct holdings *holdings)
{
    struct lister lister = {.boot = boot, .holdings = holdings};
    foresee_no_map(&lister);
    preset_memory(&lister);
    preset_reserved(&lister);
    for (const struct record *record = boot->records; record < boot->records + boot->early_count;)
        record = follow(&lister, record);
    hand_over(&lister);
    ranges_destroy(&lister.memory);
    ranges_destroy(&lister.no_map);
    return lister.calls;
}
