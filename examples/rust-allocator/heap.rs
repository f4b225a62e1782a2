//! A heap such as a small kernel has: free ranges in a sorted list that lives in them, first fit.
//! It has one planted fault. docs/own-allocator.md shows how the harness finds it.
use core::alloc::Layout;
use core::mem::size_of;
use core::ptr::null_mut;

struct Hole {
    size: usize,
    next: *mut Hole,
}

/// Every address and size is a multiple of this, so that whatever is left over can hold a hole.
const GRANULE: usize = size_of::<Hole>();

pub struct Heap {
    first: *mut Hole,
}

fn round_up(value: usize, unit: usize) -> Option<usize> {
    Some(value.checked_add(unit - 1)? & !(unit - 1))
}

impl Heap {
    pub const EMPTY: Heap = Heap { first: null_mut() };

    /// The range must be unused, and in whole granules.
    pub unsafe fn give(&mut self, base: usize, size: usize) {
        let mut before: *mut Hole = null_mut();
        let mut link: *mut *mut Hole = &mut self.first;
        while !(*link).is_null() && (*link as usize) < base {
            before = *link;
            link = &mut (*before).next;
        }
        let mut hole = Hole { size, next: *link };
        if base + size == hole.next as usize {
            hole.size += (*hole.next).size;
            hole.next = (*hole.next).next;
        }
        if !before.is_null() && before as usize + (*before).size == base {
            (*before).size += hole.size;
            (*before).next = hole.next;
        } else {
            *link = base as *mut Hole;
            (*link).write(hole);
        }
    }

    pub unsafe fn allocate(&mut self, layout: Layout) -> Option<*mut u8> {
        let size = round_up(layout.size(), GRANULE)?;
        let mut link: *mut *mut Hole = &mut self.first;
        while !(*link).is_null() {
            let base = *link as usize;
            let end = base + (**link).size;
            let start = round_up(base, layout.align())?;
            if start.checked_add(size)? <= end {
                *link = (**link).next;
                if start - base > GRANULE {
                    self.give(base, start - base);
                }
                if start + size < end {
                    self.give(start + size, end - (start + size));
                }
                return Some(start as *mut u8);
            }
            link = &mut (**link).next;
        }
        None
    }

    pub unsafe fn deallocate(&mut self, block: *mut u8, layout: Layout) {
        self.give(block as usize, round_up(layout.size(), GRANULE).unwrap());
    }
}
