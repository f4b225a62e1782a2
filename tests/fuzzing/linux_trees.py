"""Copies of Debian's 6.12, altered to differ from it as other versions do. The code is our own."""

import re

SOURCE, HEADER = "mm/memblock.c", "include/linux/memblock.h"


class Tree:
    def __init__(self, original):
        self.files = {name: (original / name).read_text() for name in (SOURCE, HEADER)}

    def replace(self, pattern, text, files=(SOURCE, HEADER), count=0):
        found = 0
        for name in files:
            self.files[name], times = re.subn(pattern, text, self.files[name], count=count)
            found += times
        assert found, f"nothing matches {pattern}"

    def rename(self, old, new):
        self.replace(rf"\b{old}\b", new)

    def begin(self, function, code):
        """Puts code at the start of a function."""
        self.replace(rf"(\b{function}\([^;{{]*\)\n\{{)", rf"\1 {code}", [SOURCE])

    def declare(self, code):
        self.replace(r"(?=#endif[^\n]*\n\Z)", f"{code}\n", [HEADER])

    def define(self, signature, body):
        self.declare(f"{signature};")
        self.files[SOURCE] += f"{signature}\n{{\n{body}\n}}\n"

    def altered(self, *differences):
        for difference in differences:
            difference(self)
        return self

    def write(self, folder):
        for name, text in self.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
        return folder


RANGE = "phys_addr_t at, phys_addr_t bytes"


def guarded_header(tree):
    tree.files[HEADER] = f"#ifdef __KERNEL__\n{tree.files[HEADER]}#endif\n"
    tree.replace(r"pageblock_align\(end\)", "ALIGN(end, pageblock_nr_pages)")


def physical_free(tree):
    tree.rename("memblock_free", "memblock_free_ptr")
    tree.rename("memblock_phys_free", "memblock_free")


def other_name_for_untraced(tree):
    tree.rename("MEMBLOCK_ALLOC_NOLEAKTRACE", "MEMBLOCK_ALLOC_KASAN")


def add_node_without_flags(tree):
    tree.replace(r"(memblock_add_node\(\w[^)]*nid),[^)]*", r"\1")
    tree.begin("memblock_add_node", "int flags = 0;")
    tree.rename("MEMBLOCK_DRIVER_MANAGED", "UNNAMED_FLAG")


def inclusive_max_order(tree):
    tree.rename("MAX_PAGE_ORDER", "MAX_ORDER")


def private_free_all(tree):
    tree.replace(r".*memblock_free_all.*", "", [HEADER])


def names_in_unused_code(tree):
    """New ones of each kind: a call, a constant, a type, a loop, and a macro between functions."""
    tree.declare("static inline struct new_type new_inline(new_integer_t n) { return NEW_VALUE; }")
    tree.declare("void defined_in_another_file(void);")
    tree.files[SOURCE] += """
static DEFINE_NEW_LOCK(new_lock);
static new_integer_t new_variable = NEW_CONSTANT;
int calls_new_names(void) { defined_in_another_file(); return new_call(NEW_ARGUMENT) / SZ_1M; }
int holds_new_lock(void) { new_guard(kind)(&new_lock); return unlikely(new_variable); }
int runs_new_loop(int n) { for_each_new_thing(n) { n += calls_new_names(); } return n; }
void misuses_the_shim(int n) { init_deferred_page(n, n); }
new_initcall(runs_new_loop);
"""
    tree.begin("memblock_phys_free", "if (slab_is_available()) runs_new_loop(new_call(0));")


def kern_flag(tree):
    tree.replace(r"(?=MEMBLOCK_RSRV_NOINIT\s*=)", "MEMBLOCK_RSRV_KERN = 0x20, ", [HEADER])
    tree.replace(r"\bmemblock_reserve(?=\((found|addr),)", "memblock_reserve_kern", [SOURCE])
    tree.replace(r"(?<=memblock_reserve\()(\w[^;{]*\)\n\{)",
                 r"\1 return __memblock_reserve(base, size, NO_NODE_HERE, 0);", [SOURCE])
    tree.declare("#define NO_NODE_HERE MAX_NUMNODES")
    tree.define(f"int __memblock_reserve({RANGE}, int node, enum memblock_flags tags)",
                "return memblock_add_range(&memblock.reserved, at, bytes, node, tags);")
    tree.define(f"int memblock_reserve_kern({RANGE})",
                "return __memblock_reserve(at, bytes, NO_NODE_HERE, MEMBLOCK_RSRV_KERN);")
    tree.define("phys_addr_t memblock_reserved_kern_size(phys_addr_t top, int node)", """
        phys_addr_t sum = 0;
        for (unsigned long n = 0; n < memblock.reserved.cnt; n++) {
            struct memblock_region one = memblock.reserved.regions[n];
            if (one.flags & MEMBLOCK_RSRV_KERN && one.base < top && (node < 0 || node == one.nid))
                sum += min(one.size, top - one.base);
        }
        return sum;""")


def marking_kern(tree):
    tree.define(f"int memblock_reserved_mark_kern({RANGE})", "return memblock_setclr_flag("
                "&memblock.reserved, at, bytes, true, MEMBLOCK_RSRV_KERN);")


def reservations_without_node(tree):
    tree.replace("NO_NODE_HERE MAX_NUMNODES", "NO_NODE_HERE NUMA_NO_NODE")


def blocks_record_node(tree):
    tree.replace(r"memblock_reserve_kern\(found, size", "__memblock_reserve(found, size, "
                 "nid < 0 ? NO_NODE_HERE : nid, MEMBLOCK_RSRV_KERN", [SOURCE], count=1)


def estimate_from_kern(tree):
    tree.replace(r"(?<=- )memblock_reserved_size\(\)", "memblock_reserved_kern_size(-1, -1)")


def scratch_memory(tree):
    tree.replace(r"(?=MEMBLOCK_RSRV_NOINIT\s*=)", "MEMBLOCK_KHO_SCRATCH = 0x40, ", [HEADER])
    tree.files[SOURCE] = "static bool keeps_to_scratch; " + tree.files[SOURCE]
    tree.begin("choose_memblock_flags", "if (keeps_to_scratch) return MEMBLOCK_KHO_SCRATCH;")
    tree.begin("should_skip_region",
               "if (type == memblock_memory && flags & ~m->flags & MEMBLOCK_KHO_SCRATCH) return 1;")
    for verb, switch, on in [("mark", "set", "true"), ("clear", "clear", "false")]:
        tree.define(f"int memblock_{verb}_kho_scratch({RANGE})", "return memblock_setclr_flag("
                    f"&memblock.memory, at, bytes, {on}, MEMBLOCK_KHO_SCRATCH);")
        tree.define(f"void memblock_{switch}_kho_scratch_only(void)", f"keeps_to_scratch = {on};")


def frames_without_pages(tree):
    tree.replace(r"(?<=memblock_free_pages\()pfn_to_page\(\w+\), ", "")


def marks_kept_frames(tree):
    tree.rename("reserve_bootmem_region", "memmap_init_reserved_range")
    tree.replace(r"(?=static .* memmap_init_reserved_pages)", """
static void memmap_init_reserved_range(phys_addr_t from, phys_addr_t end, int node)
{
    unsigned long frame;
    for_each_valid_pfn(frame, from / PAGE_SIZE, PFN_UP(end)) {
        init_deferred_page(frame, node);
        __SetPageReserved(pfn_to_page(frame));
    }
}
""")


def stamps_nodes_once(tree):
    """As before upstream's eac8ea8736cc."""
    tree.replace(r"max_reserved != memblock.reserved.max", "0")


LIKE_5_15 = [guarded_header, physical_free, other_name_for_untraced, add_node_without_flags]
LIKE_7_1 = [private_free_all, names_in_unused_code, kern_flag, marking_kern,
            reservations_without_node, blocks_record_node, estimate_from_kern, scratch_memory,
            frames_without_pages, marks_kept_frames]
