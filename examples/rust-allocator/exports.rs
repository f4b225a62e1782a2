//! Shows the heap to adapter.c. A panic ends the call with a finding.
#![no_std]

mod heap;

use core::alloc::Layout;
use core::panic::PanicInfo;
use core::ptr::null_mut;
use heap::Heap;

static mut HEAP: Heap = Heap::EMPTY;

#[no_mangle]
pub unsafe extern "C" fn heap_reset() {
    HEAP = Heap::EMPTY;
}

#[no_mangle]
pub unsafe extern "C" fn heap_give(base: usize, size: usize) {
    HEAP.give(base, size);
}

#[no_mangle]
pub unsafe extern "C" fn heap_allocate(size: usize, align: usize) -> *mut u8 {
    let layout = Layout::from_size_align(size, align).ok();
    layout.and_then(|layout| HEAP.allocate(layout)).unwrap_or(null_mut())
}

#[no_mangle]
pub unsafe extern "C" fn heap_deallocate(block: *mut u8, size: usize, align: usize) {
    HEAP.deallocate(block, Layout::from_size_align(size, align).unwrap());
}

extern "C" {
    fn bp_fail(invariant: *const u8, format: *const u8, ...) -> !;
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    let (file, line) = info.location().map_or(("", 0), |place| (place.file(), place.line()));
    let format = b"panic at %.*s:%u\0".as_ptr();
    unsafe { bp_fail(b"crash\0".as_ptr(), format, file.len() as i32, file.as_ptr(), line) }
}

/// The ready-built core library names this, though nothing unwinds.
#[no_mangle]
pub extern "C" fn rust_eh_personality() {}
